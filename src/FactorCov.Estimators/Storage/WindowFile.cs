using FactorCov.Kernels;

namespace FactorCov;

/// <summary>
/// A rolling estimator's file. See docs/model-format.md. It has room for the whole window, however few days are in it,
/// so that a small file can never ask for much memory.
/// </summary>
internal static class WindowFile
{
    public static void Write(Stream stream, RollingWindow window, StatusBoard statuses) => SavedFile.Write(
        stream,
        FileKind.Estimator,
        [window.Assets.Count, window.Factors.Count, window.Length, window.Days],
        (file =>
        {
            file.WriteTexts(window.Assets.Concat(window.Factors));
            for (int day = 0; day < window.Days; day++)
            {
                file.WriteOptional(window.Sample.Dates.IsEmpty ? null : window.Sample.Dates[day]);
            }

            foreach (RollingWindow.Past past in window.Pasts)
            {
                file.Write(past.IsListing);
                file.WriteOptional(past.LargestMove);
            }
        }) + StatusFields.Writer(statuses),
        file =>
        {
            Sample sample = window.Sample;
            for (int day = 0; day < window.Length; day++)
            {
                WriteDay(file, sample.Returns, day);
                WriteDay(file, sample.Factors, day);
            }
        });

    /// <summary>The days are pushed again, so a file is held to the same rules as a feed.</summary>
    public static (RollingWindow Window, StatusBoard Statuses) Read(FieldReader file)
    {
        int[] counts = file.Header.Counts;
        (int assets, int factors, int length, int days) = (counts[0], counts[1], counts[2], counts[3]);
        FieldReader.Require(days <= length, "it has more days than its window");
        RollingWindow window = new(file.ReadNames(assets), file.ReadNames(factors), length);
        DateTime?[] dates = [.. Enumerable.Range(0, days).Select(_ => file.ReadDate())];
        StatusBoard statuses = new();
        if (file.Header.Version >= 2)
        {
            foreach (ref RollingWindow.Past past in window.Pasts)
            {
                past = new RollingWindow.Past(file.ReadBoolean(), file.ReadOptionalNumber());
            }

            StatusFields.Read(file, statuses);
        }

        file.EndDescription();
        double[] row = new double[assets + factors];
        for (int day = 0; day < length; day++)
        {
            foreach (ref double value in row.AsSpan())
            {
                value = file.ReadDouble();
            }

            if (day < days)
            {
                window.Push(row.AsSpan(..assets), row.AsSpan(assets..), dates[day]);
            }
        }

        return (window, statuses);
    }

    private static void WriteDay(FieldWriter file, MatrixView series, int day)
    {
        for (int column = 0; column < series.Columns; column++)
        {
            file.WriteNumbers(day < series.Rows ? series[day, column] : 0);
        }
    }
}
