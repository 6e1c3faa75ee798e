using System.Text;

namespace FactorCov.Cli.Tests;

public sealed class ExportTests : ModelTest
{
    private const int Assets = SampleFiles.Assets;

    [Fact]
    public void Covariance_and_precision_keep_every_digit()
    {
        FactorModel loaded = FactorModel.Load("model.fcov");
        double[] covariance = new double[Assets * Assets], precision = new double[Assets * Assets];
        loaded.CopyCovarianceTo(covariance);
        loaded.CopyPrecisionTo(precision);

        Outcome outcome = Succeed("export model.fcov covariance");

        Assert.Equal(covariance, outcome.Cells);
        Assert.Equal(precision, Succeed("export model.fcov precision --threads 1").Cells);
        Assert.Equal(["asset", .. Model.Assets], outcome.Lines[0].Split(','));
        Assert.Equal(["asset", .. Model.Assets], outcome.Lines.Select(line => line.Split(',')[0]));
    }

    [Fact]
    public void Loadings_and_residual_rebuild_the_covariance()
    {
        Outcome loadings = Succeed("export model.fcov loadings");
        double[] b = loadings.Cells, rebuilt = Succeed("export model.fcov residual").Cells;
        int factors = Model.Factors.Count;
        for (int entry = 0; entry < rebuilt.Length; entry++)
        {
            (int i, int j) = Math.DivRem(entry, Assets);
            rebuilt[entry] += Model.FactorCovariance.ToArray()
                .Select((f, k) => b[(i * factors) + (k / factors)] * f * b[(j * factors) + (k % factors)]).Sum();
        }

        Assert.Equal("asset,Market,Size,Value,latent1", loadings.Lines[0]);
        AssertClose(Succeed("export model.fcov covariance").Cells, rebuilt);
    }

    [Theory]
    [InlineData("covariance", 7)]
    [InlineData("precision", 7)]
    [InlineData("precision", 1)]
    public void A_matrix_too_large_to_hold_is_streamed_and_still_exactly_symmetric(string matrix, int rowsHeld)
    {
        using MemoryStream stream = new();
        CsvWriter csv = new(stream);
        MatrixExport export = new(Model, CancellationToken.None, rowsHeld * Assets);
        Action<CsvWriter> write = matrix == "covariance" ? export.Covariance : export.Precision;

        write(csv);
        csv.Flush();

        double[] cells = new Outcome(0, Encoding.UTF8.GetString(stream.ToArray()), "").Cells;
        AssertClose(Succeed($"export model.fcov {matrix}").Cells, cells);
        Assert.Equal(cells, cells.Select((_, entry) => cells[(entry % Assets * Assets) + (entry / Assets)]));
    }

    [Fact]
    public void A_file_gets_what_would_be_printed()
    {
        Assert.Empty(Succeed("export model.fcov residual --out s.csv").Output);
        Assert.Equal(Succeed("export model.fcov residual").Output, File.ReadAllText("s.csv"));
    }

    [Fact]
    public void A_failed_or_stopped_export_leaves_the_old_file_and_nothing_else()
    {
        FitWithCash();
        File.WriteAllText("old.csv", "old");
        string[] before = Directory.GetFiles(".");

        Assert.Contains("'cash'", Fail("export model.fcov precision"));
        Assert.Contains("'cash'", Fail("export model.fcov precision --out old.csv"));
        Assert.Equal(130, Run(Split("export model.fcov covariance --out old.csv"), new CancellationToken(true)).Code);

        Assert.Equal("old", File.ReadAllText("old.csv"));
        Assert.Equal(before.Order(), Directory.GetFiles(".").Order());
    }

    [Theory]
    [InlineData("export absent.fcov covariance", "no model file 'absent.fcov'")]
    [InlineData("export returns.csv covariance", "returns.csv")]
    [InlineData("export model.fcov correlation", "'loadings'")]
    [InlineData("export model.fcov loadings --out model.fcov", "an input")]
    public void Bad_arguments_are_refused(string line, string message) => Assert.Contains(message, Fail(line));
}
