using System.Text;
using System.Text.Encodings.Web;
using System.Text.Json;
using System.Text.Json.Nodes;
using Spectre.Console;

namespace FactorCov.Cli;

/// <summary>Where a command speaks: results on standard output, everything else on standard error.</summary>
/// <param name="output">Standard output.</param>
/// <param name="errors">Standard error.</param>
/// <param name="outputScreen">Standard output if a person is watching it, or null for plain text.</param>
/// <param name="errorScreen">The same for standard error.</param>
internal sealed class Terminal(
    Stream output, TextWriter errors, IAnsiConsole? outputScreen = null, IAnsiConsole? errorScreen = null) : IDisposable
{
    private static readonly JsonSerializerOptions JsonForm =
        new() { WriteIndented = true, NewLine = "\n", Encoder = JavaScriptEncoder.UnsafeRelaxedJsonEscaping };

    private bool _hasPrinted;

    /// <summary>Standard output, for bulk results.</summary>
    public Stream Output => output;

    /// <summary>Plain results. They are held until <see cref="Flush"/>, so a failed command prints none.</summary>
    public StringWriter Text { get; } = new(System.Globalization.CultureInfo.InvariantCulture) { NewLine = "\n" };

    public void Print(JsonObject result) => Text.WriteLine(result.ToJsonString(JsonForm));

    public void Print(TextTable table)
    {
        Separate();
        if (outputScreen is null)
        {
            table.WriteTo(Text);
        }
        else
        {
            table.WriteTo(outputScreen);
        }
    }

    public void Print(string paragraph)
    {
        Separate();
        WriteLine(Printable.Lines(paragraph));
    }

    public void Note(params IEnumerable<string> notes) => Tell("note: ", Color.Grey, notes);

    public void Warn(params IEnumerable<string> warnings) => Tell("warning: ", Color.Yellow, warnings);

    public void Error(string message) => Tell("error: ", Color.Red, [message]);

    public void Status(string message) => Tell("", Color.Default, [message]);

    /// <summary>Shows a spinner during work of unknown length. The work must not print.</summary>
    public T Busy<T>(string activity, Func<T> work) =>
        errorScreen is null ? work() : errorScreen.Status().Start(Markup.Escape(activity), _ => work());

    /// <summary>Shows the progress of work that reports its share done, from 0 to 1. The work must not print.</summary>
    public T Track<T>(string activity, Func<IProgress<double>, T> work) => errorScreen is null
        ? work(new PlainProgress(activity, errors))
        : errorScreen.Progress()
            .AutoClear(true)
            .Columns(
                new TaskDescriptionColumn(), new ProgressBarColumn(), new PercentageColumn(), new RemainingTimeColumn())
            .Start(context => work(context.AddTask(Markup.Escape(activity), maxValue: 1)));

    public void RestoreCursor() => errorScreen?.Cursor.Show();

    public void Flush()
    {
        output.Write(Encoding.UTF8.GetBytes(Text.ToString()));
        output.Flush();
        Text.GetStringBuilder().Clear();
    }

    public void Dispose() => Text.Dispose();

    private void Separate()
    {
        if (_hasPrinted)
        {
            WriteLine("");
        }

        _hasPrinted = true;
    }

    private void WriteLine(string line)
    {
        if (outputScreen is null)
        {
            Text.WriteLine(line);
        }
        else
        {
            outputScreen.WriteLine(line);
        }
    }

    private void Tell(string label, Color color, IEnumerable<string> messages)
    {
        foreach (string message in messages)
        {
            if (errorScreen is null)
            {
                errors.Write(label);
            }
            else
            {
                errorScreen.Write(new Text(label, new Style(color)));
            }

            errors.WriteLine(Printable.Lines(Failures.ShowFlags(message)));
        }
    }
}
