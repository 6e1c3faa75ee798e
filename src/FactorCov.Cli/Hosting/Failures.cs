using System.Text.Json;
using System.Text.RegularExpressions;
using FactorCov.Data;

namespace FactorCov.Cli;

/// <summary>Words the libraries' exceptions for someone who has flags, not properties.</summary>
internal static partial class Failures
{
    private static readonly Dictionary<string, string> FlagOfProperty = new()
    {
        [nameof(FitOptions.LatentFactors)] = "--latent",
        [nameof(FitOptions.HalfLife)] = "--half-life",
        [nameof(FitOptions.Constant)] = "--constant",
        [nameof(FitOptions.Omega)] = "--omega",
        [nameof(FitOptions.EigenvalueFloor)] = "--floor",
        [nameof(FitOptions.MinimumHistory)] = "--min-history",
        [nameof(FitOptions.Threads)] = "--threads",
        [nameof(BacktestOptions.Window)] = "--window",
        [nameof(BacktestOptions.Step)] = "--step",
        [nameof(BacktestOptions.Elapsed)] = "--elapsed",
        [nameof(SurOptions.MaxIterations)] = "--max-iterations",
        [nameof(SurOptions.Tolerance)] = "--tolerance",
        [nameof(StudyOptions.Assets)] = "--assets",
        [nameof(StudyOptions.Draws)] = "--draws",
        [nameof(StudyOptions.Days)] = "--days",
    };

    private static readonly (string Phrase, string Flags)[] FlagsOfPhrase =
    [
        ("latent factors", "--latent"),
        ("a repair", "--repair"),
        ("Repair by", "--repair"),
        ("the constant", "--constant"),
        ("higher constant", "--constant"),
        ("or omega", "--omega"),
        ("memory budget", "--memory-budget"),
        ("minimum history", "--min-history"),
        ("too short", "--min-history"),
        ("its eigenvalue floor", "--floor"),
        ("library's path", "--lapack and --backend"),
        ("A window of", "--window and --step"),
        ("The limits must", "--max-weight"),
        ("share of the day", "--elapsed"),
        ("The level must", "--level"),
        ("The horizon must", "--horizon"),
        ("degrees of freedom must", "--student-t"),
    ];

    // The file reader's options, where the flag is not just the option's name in small letters.
    private static readonly Dictionary<string, string> FlagOfOption = new()
    {
        ["DataOptions.ReturnsPath"] = "--returns",
        ["DataOptions.PricesPath"] = "--prices",
        ["DataOptions.OpensPath"] = "--opens",
        ["DataOptions.FactorsPath"] = "--factors",
        ["DataOptions.ValueColumn"] = "--column",
        ["DataOptions.CurrenciesPath"] = "--currencies",
        ["DataOptions.RatesPath"] = "--rates",
        ["DataOptions.BaseCurrency"] = "--base",
        ["RateQuote.InBase"] = "--rate-quote in-base",
        ["RateQuote.PerBase"] = "--rate-quote per-base",
        ["BlankPrices.Holiday"] = "--blank-prices holiday",
        ["BlankPrices.Missing"] = "--blank-prices missing",
        ["DateOrder.DayFirst or MonthFirst"] = "--date-order dmy or mdy",
        ["DecimalMark.Point or Comma"] = "--decimal-mark point or comma",
        ["the argument columns"] = "--exposure-columns",
    };

    /// <summary>Puts flags in place of the options that a message of the file reader names.</summary>
    public static string ShowFlags(string message) => FileOption().Replace(message, option =>
        FlagOfOption.GetValueOrDefault(option.Value)
        ?? $"--{JsonNamingPolicy.KebabCaseLower.ConvertName(option.Groups["name"].Value)}");

    /// <summary>Whether the user can cause and cure it. Anything else is a bug, and keeps its stack trace.</summary>
    public static bool IsExpected(Exception problem) => problem is DataFileException or ArgumentException
        or InvalidOperationException or InvalidDataException or IOException or UnauthorizedAccessException
        or DllNotFoundException or OutOfMemoryException;

    public static string Describe(Exception problem)
    {
        string message = ParameterSuffix().Replace(problem.Message, "");
        return problem switch
        {
            OutOfMemoryException => "There is not enough memory. Use fewer assets or days.",
            ArgumentOutOfRangeException { ParamName: string name }
                when FlagOfProperty.TryGetValue(name, out string? flag) =>
                message.Replace(name, flag, StringComparison.Ordinal),
            DataFileException => message,
            _ => WithFlags(message),
        };
    }

    /// <summary>Adds the flags of the options that a message speaks of in words.</summary>
    public static string WithFlags(string message)
    {
        string flags = string.Join(", ", FlagsOfPhrase
            .Where(entry => message.Contains(entry.Phrase, StringComparison.Ordinal))
            .Select(entry => entry.Flags)
            .Distinct());
        return flags.Length == 0 ? message : $"{message}{(message.Contains('\n') ? '\n' : ' ')}See {flags}.";
    }

    [GeneratedRegex(@"(DataOptions|FileFormat)\.(?<name>[A-Z]\w+)|BlankPrices\.(Holiday|Missing)"
        + @"|DateOrder\.DayFirst or MonthFirst|DecimalMark\.Point or Comma|RateQuote\.(InBase|PerBase)"
        + "|the argument (?<name>columns|equation|time|response|regressors)")]
    private static partial Regex FileOption();

    [GeneratedRegex(@" \(Parameter '[^']*'\)(\r?\nActual value was .*)?")]
    private static partial Regex ParameterSuffix();
}
