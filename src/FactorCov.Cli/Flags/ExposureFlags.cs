using FactorCov.Data;

namespace FactorCov.Cli;

/// <summary>The file of the user's own exposures, shared by every command that takes one.</summary>
/// <param name="purpose">What the command does with them, as the end of a sentence: "to split risk by".</param>
internal sealed class ExposureFlags(string purpose)
{
    private readonly Option<string?> _file = Flag.Text(
        "--exposures", "FILE", $"A row for each asset, with labels such as sector, or numbers, {purpose}.");

    private readonly Option<string?> _columns = Flag.Text(
        "--exposure-columns", "A,B", "The columns of that file to use. Default: all.");

    public IEnumerable<Option> All => [_file, _columns];

    public string? Path(ParseResult arguments) => arguments.GetValue(_file);

    /// <summary>
    /// The exposures, or null if none were given. Warns of those <paramref name="assets"/> with none.
    /// </summary>
    public Exposures? Read(ParseResult arguments, FileFormat format, IEnumerable<string> assets, Terminal terminal)
    {
        string[]? columns = arguments.GetValue(_columns)?.Split(',', StringSplitOptions.TrimEntries);
        if (Path(arguments) is not string path)
        {
            return columns is null ? null : throw new ArgumentException("--exposure-columns needs --exposures.");
        }

        string[] wanted = [.. assets];
        Exposures exposures =
            ExposuresFile.Read(path, columns, format with { Assets = wanted }, text => terminal.Warn(text));
        string file = StandardInput.NameOf(path);
        if (wanted.Length > 0 && !exposures.Assets.Intersect(wanted).Any())
        {
            throw new DataFileException(
                $"{file}: it has names such as '{exposures.Assets[0]}', and none such as '{wanted[0]}'. "
                + "Name the assets alike in both, or give their column as --name-column. Case matters.");
        }

        terminal.Warn(exposures.FindGaps(wanted).Select(gap => $"{file}: {gap}"));
        return exposures;
    }
}
