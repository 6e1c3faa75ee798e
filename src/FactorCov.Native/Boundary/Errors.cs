using System.Text;
using System.Text.Json;

namespace FactorCov.Native;

/// <summary>Turns an exception into a status, and a message in the words of C and Python.</summary>
internal static class Errors
{
    private static readonly (string InCSharp, string Here)[] Phrases =
    [
        ("takes Exposures. Set ForecastHorizon too.", "takes exposures. Give forecast a horizon too."),
        ("takes Links. Set ForecastHorizon too.", "takes links. Give forecast a horizon too."),
        ("leave out ForecastHorizon.", "set forecast to None in Python, or 0 in C."),
        ("is recorded with Fill.", "is recorded as a trade."),
        ("Call SetLimits first, with a new BookLimits if", "Set its limits first, to the defaults if"),
        ("Ask CoverageOf first, or give it one with AssumeRisk.", "Give it one with assume_risk."),
        ("Set Options without", "Set the options without"),
    ];

    public static Status Report(Exception exception)
    {
        try
        {
            Engine.Tell(Encoding.UTF8.GetBytes(Describe(exception)));
        }
        catch (OutOfMemoryException)
        {
            Engine.Tell("There is not enough memory."u8);
        }

        return StatusOf(exception);
    }

    private static Status StatusOf(Exception exception) => exception switch
    {
        StatusException own => own.Status,
        ArgumentException or OverflowException => Status.BadArgument,
        InvalidOperationException => Status.BadState,
        FileNotFoundException or DirectoryNotFoundException => Status.NoFile,
        InvalidDataException => Status.BadFile,
        IOException or UnauthorizedAccessException => Status.IoError,
        OutOfMemoryException => Status.NoMemory,
        _ => Status.InternalError,
    };

    private static string Describe(Exception exception) => exception switch
    {
        ArgumentException { ParamName: string name } =>
            $"{SnakeCase(name)}: {Reword(exception.Message.Replace($" (Parameter '{name}')", ""))}"
                .Replace($": {name} must", " must"),
        _ when StatusOf(exception) == Status.InternalError => $"This is a fault in FactorCov. {exception}",
        _ => Reword(exception.Message),
    };

    private static string Reword(string message)
    {
        int end = message.IndexOf(" is an option of ", StringComparison.Ordinal);
        message = end < 0 ? message : SnakeCase(message[..end]) + message[end..];
        return Phrases.Aggregate(message, (text, phrase) => text.Replace(phrase.InCSharp, phrase.Here));
    }

    private static string SnakeCase(string name) => JsonNamingPolicy.SnakeCaseLower.ConvertName(name);
}
