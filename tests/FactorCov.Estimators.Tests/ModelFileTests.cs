using System.Buffers.Binary;
using System.IO.Compression;
using System.IO.Hashing;
using FactorCov.Kernels;
using static FactorCov.Estimators.Tests.Fixture;

namespace FactorCov.Estimators.Tests;

public sealed class ModelFileTests : IDisposable
{
    private readonly TemporaryFolder _folder = new();
    private readonly byte[] _version1 = File.ReadAllBytes(Path("version1.fcov"));

    private string Target => _folder.File("model.fcov");

    public void Dispose() => _folder.Dispose();

    [Fact]
    public void A_version_1_file_opens_whole_on_every_back_end()
    {
        foreach (DenseBackend backend in Backends.Available)
        {
            FactorModel model = FactorModel.Load(Path("version1.fcov"), backend);
            FitDiagnostics fit = model.Diagnostics;
            double[] weights = [1, -2, 3, -4, 5, -6, 7];
            Assert.Equal(["Alpha", "Bêta", "=1+1", "Delta", "Twin", "Late", "Index"], model.Assets);
            Assert.Equal(["Market", "Size", "Value", "latent1"], model.Factors);
            Assert.Equal(
                [
                    FitWarningKind.ShortHistory,
                    FitWarningKind.IdenticalAssets,
                    FitWarningKind.Shrunk,
                    FitWarningKind.NoResidual,
                ],
                model.Warnings.Select(warning => warning.Kind));
            Assert.Equal(
                (80, new DateTime(2024, 1, 1), new DateTime(2024, 3, 20)),
                (fit.Observations, fit.FirstDate, fit.LastDate));
            Assert.Equal(
                (ThresholdRule.Scad, RepairMethod.Shrink, 1.25, "managed"),
                (fit.Rule, fit.Repair, fit.Constant, fit.Backend));
            Close.To(0.006848949794166616, model.Variance(weights), 1e-12);
            Close.To(-24751295.90117615, model.LogLikelihood(weights), 1e-10);
            Close.To(0.0016425701752532974, model.Intercepts[5], 1e-15);
            Close.To(0.9823625367327349, fit.Shrinkage, 1e-15);
        }
    }

    [Fact]
    public void A_version_2_file_opens_whole_on_every_back_end()
    {
        foreach (DenseBackend backend in Backends.Available)
        {
            FactorModel model = FactorModel.Load(Path("version2.fcov"), backend);
            FitWarning warning = Assert.Single(model.Warnings);
            double[] weights = [1, -2, 3, -4, 5, -6, 7];
            Assert.Equal(["Alpha", "Bêta", "Gamma", "Fund", "Halted", "Late", "Unborn"], model.Assets);
            Assert.Equal((21, 5), (model.Diagnostics.ForecastHorizon, model.Tail().DegreesOfFreedom));
            Assert.Equal(
                [
                    new() { Returns = 130 },
                    new() { Returns = 130, IsLinked = true },
                    new() { Returns = 110, HasStopped = true },
                    new() { Returns = 5, PeerShare = 0.26190476190476186 },
                    new() { Returns = 0, PeerShare = 1, HasStopped = true },
                ],
                Enumerable.Range(2, 5).Select(model.BasisOf));
            Assert.Equal(
                (FitWarningKind.StoppedTrading, "Halted", 110, 129),
                (warning.Kind, warning.Asset, warning.FirstDay, warning.LastDay));
            Assert.Equal((new DateTime(2024, 6, 3), new DateTime(2024, 6, 28)), (warning.FirstDate, warning.LastDate));
            Close.To(0.08562453772025241, model.Variance(weights), 1e-12);
            Close.To(-32951719.063237455, model.LogLikelihood(weights), 1e-10);
        }
    }

    [Fact]
    public void A_version_3_file_opens_with_its_statuses()
    {
        FactorModel model = FactorModel.Load(Path("version3.fcov"));
        Assert.Equal(
            "Trading Cash Halted Trading Halted Trading Trading",
            string.Join(' ', Enumerable.Range(0, 7).Select(model.StatusOf)));
        Close.To(0.08562453772025241, model.Variance([1, -2, 3, -4, 5, -6, 7]), 1e-12);
    }

    [Fact]
    public void Saving_what_was_loaded_gives_the_same_bytes()
    {
        FactorModel.Load(Path("version3.fcov")).Save(Target);
        Assert.Equal(File.ReadAllBytes(Path("version3.fcov")), File.ReadAllBytes(Target));
    }

    [Fact]
    public void A_model_that_records_no_basis_is_saved_with_none()
    {
        FactorModel old = FactorModel.Load(Path("version1.fcov"));
        old.Save(Target);
        FactorModel again = FactorModel.Load(Target);
        Assert.Equal((old.Diagnostics, default), (again.Diagnostics, again.BasisOf(6)));
        Assert.Equal(old.Warnings, again.Warnings);
    }

    [Theory]
    [InlineData(true)]
    [InlineData(false)]
    public void Models_follow_each_other_in_a_stream(bool seeks)
    {
        using MemoryStream bytes = new();
        using (GZipStream packer = new(bytes, CompressionLevel.Fastest, leaveOpen: true))
        {
            Model().Save(packer);
            packer.Write([.. _version1, 42]);
        }

        bytes.Position = 0;
        using GZipStream unpacker = new(bytes, CompressionMode.Decompress);
        using Stream stream = seeks ? new MemoryStream(new BinaryReader(unpacker).ReadBytes(1 << 20)) : unpacker;
        Assert.Equal(Model().LogDeterminant(), FactorModel.Load(stream).LogDeterminant());
        Assert.Equal("Bêta", FactorModel.Load(stream).Assets[1]);
        Assert.Equal(42, stream.ReadByte());
    }

    [Fact]
    public void Models_without_factors_or_without_an_inverse_survive()
    {
        Matrix<double> returns = Market(assets: 60, days: 20).Returns;
        Dense.Fit(returns, null, FitOptions.Paper(3)).Save(Target);
        Refuses<InvalidOperationException>(() => FactorModel.Load(Target).LogDeterminant(), "not positive definite");
        returns.ClearColumn(5);
        Dense.Fit(returns, null).Save(Target);
        Refuses<InvalidOperationException>(() => FactorModel.Load(Target).LogDeterminant(), "'A5' is constant");
    }

    [Fact]
    public void Every_truncation_is_refused()
    {
        for (int length = 0; length < _version1.Length; length++)
        {
            AssertRefused(_version1[..length], "truncated");
        }

        AssertRefused([.. _version1, 0], "damaged");
    }

    [Fact]
    public void Every_changed_byte_is_refused()
    {
        for (int at = 0; at < _version1.Length; at++)
        {
            byte[] bytes = [.. _version1];
            bytes[at] ^= (byte)(1 << (at % 8));
            AssertRefused(bytes, at < 8 ? "not a FactorCov model" : "damaged");
        }
    }

    [Theory]
    [InlineData("version1.fcov")]
    [InlineData("version2.fcov")]
    public void Nonsense_under_a_valid_checksum_is_refused_or_loads_but_never_crashes(string fixture)
    {
        byte[] whole = File.ReadAllBytes(Path(fixture));
        int refused = 0;
        for (int at = FileHeader.Bytes; at < whole.Length - 8; at++)
        {
            byte[] bytes = [.. whole];
            bytes[at] ^= 0xC0;
            File.WriteAllBytes(Target, Reseal(bytes));
            Exception? outcome = Record.Exception(() => FactorModel.Load(Target));
            Assert.True(outcome is null or InvalidDataException, $"Byte {at}: {outcome}");
            refused += outcome is null ? 0 : 1;
        }

        Assert.InRange(refused, 100, whole.Length);
    }

    [Theory]
    [InlineData(12)]
    [InlineData(16)]
    [InlineData(20)]
    [InlineData(24)]
    [InlineData(32)]
    public void A_header_that_claims_a_huge_size_is_refused_before_anything_is_allocated(int field)
    {
        BinaryPrimitives.WriteInt32LittleEndian(_version1.AsSpan(field), int.MaxValue);
        byte[] bytes = Reseal(_version1);
        Assert.InRange(Allocations.OnThisThread(() => AssertRefused(bytes, "its header describes")), 0, 300_000);
    }

    [Fact]
    public void A_newer_version_is_refused_by_name()
    {
        _version1[8] = 4;
        AssertRefused(Reseal(_version1), "format version 4");
    }

    [Fact]
    public void The_old_file_is_whole_all_through_a_save_that_fails()
    {
        File.WriteAllBytes(Target, _version1);
        Assert.Throws<IOException>(() => AtomicFile.Write(Target, file =>
        {
            file.Write(new byte[100_000]);
            file.Flush();

            // What a process killed at this moment would leave.
            Assert.Equal(_version1, File.ReadAllBytes(Target));
            throw new IOException("The disk is full.");
        }));
        Assert.Equal(_version1, File.ReadAllBytes(Target));
        Assert.Equal([Target], Directory.GetFiles(_folder.Path));
        Refuses<IOException>(() => Model().Save(_folder.File("absent/model.fcov")), "folder does not exist");
    }

    private static byte[] Reseal(byte[] bytes)
    {
        BinaryPrimitives.WriteUInt64LittleEndian(bytes.AsSpan(36), XxHash64.HashToUInt64(bytes.AsSpan(..36)));
        BinaryPrimitives.WriteUInt64LittleEndian(bytes.AsSpan(^8), XxHash64.HashToUInt64(bytes.AsSpan(..^8)));
        return bytes;
    }

    private void AssertRefused(byte[] bytes, string cause)
    {
        File.WriteAllBytes(Target, bytes);
        Refuses<InvalidDataException>(() => FactorModel.Load(Target), Target, cause);
        if (bytes.Length <= _version1.Length)
        {
            Refuses<InvalidDataException>(() => FactorModel.Load(new OneWayStream(bytes)), "The stream", cause);
        }
    }

    private sealed class OneWayStream(byte[] bytes) : MemoryStream(bytes)
    {
        public override bool CanSeek => false;
    }
}
