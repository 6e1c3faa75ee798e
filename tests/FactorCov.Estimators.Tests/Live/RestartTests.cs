using System.Buffers.Binary;
using System.IO.Hashing;
using static FactorCov.Estimators.Tests.Fixture;

namespace FactorCov.Estimators.Tests;

public class RestartTests
{
    private readonly FactorModel _model = FactorModel.Load(Path("version1.fcov"));

    [Fact]
    public void A_version_1_estimator_opens_whole()
    {
        using RollingEstimator rolling = RollingEstimator.Load(Path("version1.fces"), new() { LatentFactors = 0 });
        Assert.Equal(["Alpha", "Bêta", "Halted", "Listed", "Market"], rolling.Assets.Concat(rolling.Factors));
        Assert.Equal((20, new DateTime(2024, 1, 20), 0), (rolling.Days, rolling.LastDate, rolling.Version));
        rolling.Refit();
        using (ModelLease lease = rolling.Acquire())
        {
            Assert.Equal(17, lease.Model.BasisOf(2).Returns);
            Close.To(0.00022053967364337254, lease.Model.AssetVariances[0], 1e-12);
        }

        for (int day = 1; day < 9; day++)
        {
            rolling.PushByName([], [], [0], new DateTime(2024, 2, day));
        }

        Assert.Equal(24, rolling.Days);
    }

    [Fact]
    public void A_version_1_book_opens_whole()
    {
        Book book = Book.Load(Path("version1.fcbk"), _model);
        Assert.Equal([0, 0.1 + 0.2, 0, -250_000, 0, 0, 0], book.Positions);
        Assert.Equal(("Gone", 1_000), (book.Carried[0].Name, book.PositionOf(book.Carried[0])));
        Close.To(39820521.95208518, book.Variance, 1e-12);
        book.Fill(1, -0.3);
        Assert.Equal(0, book.Positions[1]);
    }

    [Fact]
    public void A_version_2_book_opens_with_its_orders()
    {
        Book book = Book.Load(Path("version2.fcbk"), _model);
        Close.To(39820521.95208518, book.Variance, 1e-12);
        Assert.Equal(
            [(7, "Bêta", -40), (1L << 40, "New", 500)],
            OrderOutcomes.OrdersOf(book).Select(order => (order.Id, order.Asset.Name, order.Remaining)).Order());
        Assert.Equal([AssetStatus.Halted, AssetStatus.Trading], book.Carried.ToArray().Select(book.StatusOf));
    }

    [Fact]
    public void A_version_2_estimator_opens_with_its_statuses()
    {
        using RollingEstimator rolling = RollingEstimator.Load(Path("version2.fces"), new() { ForecastHorizon = 1 });
        rolling.Refit();
        using ModelLease lease = rolling.Acquire();
        Assert.Equal(["Alpha", "Bêta", "Halted", "Listed", "New"], lease.Model.Assets);
        Assert.Equal(
            "Trading Halted Halted Trading Trading",
            string.Join(' ', Enumerable.Range(0, 5).Select(lease.Model.StatusOf)));
    }

    [Fact]
    public void A_book_opens_on_a_model_that_has_none_of_its_assets()
    {
        Book book = Book.Load(Path("version1.fcbk"), Model());
        Assert.Equal(3, book.Carried.Length);
        book.SetPosition(book.HandleOf("Bêta"), 0);
        book.SetPosition(book.HandleOf("Gone"), 0);
        Close.To(_model.Variance([3], [-250_000]), book.Variance, 1e-12);
    }

    [Fact]
    public void An_empty_window_an_undated_one_and_a_flat_book_share_a_stream()
    {
        using RollingEstimator rolling = new(["A"], [], window: 5);
        using MemoryStream stream = new();
        rolling.Save(stream);
        new Book(_model).Save(stream);
        rolling.Push([double.NaN], []);
        rolling.Save(stream);
        stream.Position = 0;
        using RollingEstimator empty = RollingEstimator.Load(stream, FitOptions.Default);
        Assert.Equal(0, Book.Load(stream, _model).Variance);
        using RollingEstimator undated = RollingEstimator.Load(stream, FitOptions.Default);
        Assert.Equal((0, 1, null, stream.Length), (empty.Days, undated.Days, undated.LastDate, stream.Position));
    }

    [Fact]
    public void A_file_of_another_kind_is_named()
    {
        Refuses<InvalidDataException>(() => FactorModel.Load(Path("version1.fcbk")), "it holds a saved book");
        Refuses<InvalidDataException>(() => Book.Load(Path("version1.fces"), _model), "it holds a saved estimator");
    }

    [Theory]
    [InlineData("version1.fces")]
    [InlineData("version1.fcbk")]
    [InlineData("version2.fces")]
    [InlineData("version2.fcbk")]
    public void Damage_is_refused_and_nonsense_under_a_valid_checksum_never_crashes(string fixture)
    {
        object Load(byte[] bytes) => fixture.EndsWith('k')
            ? Book.Load(new MemoryStream(bytes), _model)
            : RollingEstimator.Load(new MemoryStream(bytes), FitOptions.Default);
        byte[] whole = File.ReadAllBytes(Path(fixture));
        for (int at = 0; at < whole.Length; at++)
        {
            byte[] bytes = [.. whole];
            bytes[at] ^= 0x60;
            Refuses<InvalidDataException>(() => Load(whole[..at]), "truncated");
            Assert.Throws<InvalidDataException>(() => Load(bytes));
            BinaryPrimitives.WriteUInt64LittleEndian(bytes.AsSpan(36), XxHash64.HashToUInt64(bytes.AsSpan(..36)));
            BinaryPrimitives.WriteUInt64LittleEndian(bytes.AsSpan(^8), XxHash64.HashToUInt64(bytes.AsSpan(..^8)));
            Exception? outcome = Record.Exception(() => Load(bytes));
            Assert.True(outcome is null or InvalidDataException, $"Byte {at}: {outcome}");
        }
    }
}
