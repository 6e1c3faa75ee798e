namespace FactorCov.Data;

/// <summary>Reads the parts of a model from three tables, as <c>factorcov export</c> writes them.</summary>
public static class PartsFiles
{
    /// <summary>
    /// Matches the tables by name, whatever their order. <see cref="FactorModel.FromParts"/> checks the numbers.
    /// </summary>
    /// <param name="loadingsPath">B: a row for each asset, and a column for each factor.</param>
    /// <param name="factorCovariancePath">F: a row and a column for each factor.</param>
    /// <param name="pairsPath">S, as rows of <c>asset,other,covariance</c>: its diagonal and any other entries.</param>
    /// <param name="format">What to assume where a file could be read two ways.</param>
    /// <param name="warn">Receives warnings, such as that the text was read as Windows-1252.</param>
    /// <exception cref="DataFileException">
    /// A name is in one table only, a number is missing, or reading fails.
    /// </exception>
    public static ModelParts Read(
        string loadingsPath,
        string factorCovariancePath,
        string pairsPath,
        FileFormat? format = null,
        Action<string>? warn = null)
    {
        (string[] factors, OrderedDictionary<string, double[]> loadings) =
            KeyedRows.Read(loadingsPath, format, warn, "asset,Market,Size", ReadLoadings);
        double[][] covariance = KeyedRows.Read(
            factorCovariancePath,
            format,
            warn,
            "factor,Market,Size",
            rows => ReadCovariance(rows, factors),
            rowsAreOptional: true);
        (double[] variances, List<(int, int, double)> pairs) = KeyedRows.Read(
            pairsPath,
            format,
            warn,
            "asset,other,covariance",
            rows => ReadPairs(rows, loadings),
            headerIsOptional: true);
        return new ModelParts
        {
            Assets = [.. loadings.Keys],
            Factors = factors,
            Loadings = [.. loadings.Values],
            FactorCovariance = covariance,
            ResidualVariances = variances,
            ResidualCovariances = pairs,
        };
    }

    private static Loadings ReadLoadings(KeyedRows rows)
    {
        string[] factors = rows.Header[1..];
        if (factors.Any(name => name.Length == 0 || (NumberText.IsNumber(name) && !name.All(char.IsAsciiDigit))))
        {
            throw rows.HeaderError("each column after the first needs a factor's name, as in asset,Market,Size.");
        }

        return new Loadings(factors, ReadMatrix(rows, [.. Enumerable.Range(1, factors.Length)]));
    }

    private static double[][] ReadCovariance(KeyedRows rows, string[] factors)
    {
        RequireSame(rows, "columns", rows.Header[1..], factors);
        OrderedDictionary<string, double[]> matrix =
            ReadMatrix(rows, [.. factors.Select(factor => Array.IndexOf(rows.Header, factor, 1))]);
        RequireSame(rows, "rows", [.. matrix.Keys], factors);
        return [.. factors.Select(factor => matrix[factor])];
    }

    private static OrderedDictionary<string, double[]> ReadMatrix(KeyedRows rows, int[] columns)
    {
        OrderedDictionary<string, double[]> matrix = [];
        while (rows.Read())
        {
            rows.CheckUnique(rows.Name(0));
            matrix.Add(rows.Name(0), Array.ConvertAll(columns, rows.Number));
        }

        return matrix;
    }

    private static void RequireSame(KeyedRows rows, string side, string[] names, string[] factors)
    {
        string[] absent = [.. factors.Except(names)], extra = [.. names.Except(factors)];
        if (absent.Length + extra.Length > 0)
        {
            throw rows.FileError($"the {side} must be the factors of the loadings, but "
                + (absent.Length > 0 ? $"lack {Wording.Names(absent)}." : $"also have {Wording.Names(extra)}."));
        }
    }

    private static Residuals ReadPairs(KeyedRows rows, OrderedDictionary<string, double[]> assets)
    {
        (int first, int second, int value) = (rows.Require("asset"), rows.Require("other"), rows.Require("covariance"));
        double?[] variances = new double?[assets.Count];
        List<(int, int, double)> pairs = [];
        while (rows.Read())
        {
            (int asset, int other) = (Locate(first), Locate(second));
            rows.CheckUnique(rows.Name(first), rows.Name(second));
            if (asset == other)
            {
                variances[asset] = rows.Number(value);
            }
            else
            {
                pairs.Add((asset, other, rows.Number(value)));
            }
        }

        string[] absent = [.. assets.Keys.Where((_, asset) => variances[asset] is null)];
        return absent.Length == 0 ? new Residuals([.. variances.OfType<double>()], pairs) : throw rows.FileError(
            $"there is no residual variance for {Wording.Names(absent)}. Add a row that pairs each with itself.");

        int Locate(int column) => assets.IndexOf(rows.Name(column)) is >= 0 and int asset ? asset : throw rows.Error(
            $"{Wording.Quote(rows.Name(column))} has no loadings. Add them, or delete the row.", column);
    }

    private sealed record Loadings(string[] Factors, OrderedDictionary<string, double[]> Rows);

    private sealed record Residuals(double[] Variances, List<(int, int, double)> Pairs);
}
