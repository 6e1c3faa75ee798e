using System.Globalization;
using System.Text.Json;

namespace FactorCov.Cli.Tests;

/// <summary>What one run of the tool gave.</summary>
public sealed record Outcome(int Code, string Output, string Errors)
{
    /// <summary>Standard output as JSON, which fails unless it is exactly one value.</summary>
    public JsonElement Json => JsonSerializer.Deserialize<JsonElement>(Output);

    public string[] Lines => Output.TrimEnd('\n').Split('\n');

    /// <summary>The numbers of CSV output whose names have no commas, row by row.</summary>
    public double[] Cells =>
    [
        .. Lines.Skip(1).SelectMany(line => line.Split(',').Skip(1))
            .Select(cell => double.Parse(cell, CultureInfo.InvariantCulture)),
    ];

    public double Number(string key) => Json.GetProperty(key).GetDouble();
}
