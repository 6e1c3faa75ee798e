using System.Runtime.CompilerServices;
using FactorCov.Kernels;

namespace FactorCov;

/// <summary>
/// Positions whose risk is kept up to date, for checking orders before they go out. A what-if costs O(K), and a fill or
/// each leg of a basket O(K + that asset's residual partners), however many assets there are.
/// </summary>
/// <remarks>
/// Positions are amounts of money or fractions of capital, not numbers of shares. Nothing allocates once warm. Several
/// threads may read a book and ask what-ifs at once, but not while one changes it. A call that throws leaves it as it
/// was. A book holds no lease: it copies what it needs from a model whose storage may be reused.
/// </remarks>
public sealed class Book
{
    private readonly Inventory _inventory = new();
    private readonly RunningVariance _variance = new();
    private readonly RunningBook _running;

    /// <summary>Starts a flat book.</summary>
    public Book(FactorModel model)
    {
        _running = new RunningBook(_inventory, _variance);
        Coverage = new BookCoverage(_inventory, _running);
        MoveTo(model);
    }

    /// <summary>The current model's assets, in its order. Any others that are held are <see cref="Carried"/>.</summary>
    public IReadOnlyList<string> Assets => Coverage.Assets;

    /// <summary>The position in each of <see cref="Assets"/>.</summary>
    public ReadOnlySpan<double> Positions => _variance.Positions[.._inventory.ModelledRows];

    /// <summary>The variance of all the positions, per period.</summary>
    public double Variance => _variance.Value;

    /// <summary>Its square root.</summary>
    public double Volatility => Math.Sqrt(Variance);

    internal BookCoverage Coverage { get; }

    /// <summary>
    /// An asset's index, or -1 if it is not in the model. Once the book moves, an index may mean another asset: keep
    /// the result of <see cref="HandleOf"/> instead.
    /// </summary>
    public int IndexOf(ReadOnlySpan<char> asset) => Coverage.Assets.IndexOf(asset);

    /// <summary>
    /// An asset's handle, which stays valid as the book moves. The asset need not be in the model yet. A name that the
    /// book has never met changes the book, and may allocate.
    /// </summary>
    public AssetHandle HandleOf(string asset)
    {
        ArgumentException.ThrowIfNullOrWhiteSpace(asset);
        return new AssetHandle(_inventory, _inventory.Enrol(asset));
    }

    /// <summary>The position in an asset, whether or not the model has it.</summary>
    public double PositionOf(AssetHandle asset) => _inventory.PositionOf(asset);

    /// <summary>
    /// Whether a trade would make a position smaller or close it, without going through zero. Its variance can then
    /// always be asked for.
    /// </summary>
    public bool Reduces(AssetHandle asset, double amount) =>
        _inventory.HoldingOf(_inventory.NumberOf(asset)).IsReducedBy(amount);

    /// <summary>What the variance would be after a trade. The book does not change.</summary>
    /// <exception cref="ArgumentException">The book has no risk for the asset, or the amount is not finite.</exception>
    public double VarianceAfter(AssetHandle asset, double amount) => _variance.WhatIf(_inventory.RowOf(asset), amount);

    /// <inheritdoc cref="VarianceAfter(AssetHandle, double)"/>
    public double VarianceAfter(int asset, double amount) =>
        _variance.WhatIf(Check.Index(asset, _inventory.ModelledRows), amount);

    /// <summary>What the variance would be after all the trades of a basket. The book does not change.</summary>
    /// <exception cref="ArgumentException">The book has no risk for an asset, or an amount is not finite.</exception>
    [OverloadResolutionPriority(-1)]
    public double VarianceAfter(ReadOnlySpan<AssetHandle> assets, ReadOnlySpan<double> amounts)
    {
        using Workspace.Frame frame = Workspace.Borrow();
        return _variance.WhatIf(_running.RowsOf(assets, amounts), amounts);
    }

    /// <inheritdoc cref="VarianceAfter(ReadOnlySpan{AssetHandle}, ReadOnlySpan{double})"/>
    public double VarianceAfter(ReadOnlySpan<int> assets, ReadOnlySpan<double> amounts)
    {
        Check.Sparse(assets, amounts, Coverage.Assets);
        return _variance.WhatIf(assets, amounts);
    }

    /// <summary>
    /// Adds an amount to a position. A remainder that only rounding explains is 0. A fill that leaves the book flat,
    /// or cancels all but 1e-10 of its variance, recomputes the risk, at the cost of a move.
    /// </summary>
    /// <exception cref="ArgumentException">The book has no risk for the asset, or the amount is not finite.</exception>
    public void Fill(AssetHandle asset, double amount) => _running.Fill(_inventory.RowOf(asset), amount);

    /// <inheritdoc cref="Fill(AssetHandle, double)"/>
    public void Fill(int asset, double amount) => _running.Fill(Check.Index(asset, _inventory.ModelledRows), amount);

    /// <summary>Applies all the trades of a basket, or none if any is refused.</summary>
    /// <exception cref="ArgumentException">The book has no risk for an asset, or an amount is not finite.</exception>
    [OverloadResolutionPriority(-1)]
    public void Fill(ReadOnlySpan<AssetHandle> assets, ReadOnlySpan<double> amounts)
    {
        using Workspace.Frame frame = Workspace.Borrow();
        _running.Fill(_running.RowsOf(assets, amounts), amounts);
    }

    /// <inheritdoc cref="Fill(ReadOnlySpan{AssetHandle}, ReadOnlySpan{double})"/>
    public void Fill(ReadOnlySpan<int> assets, ReadOnlySpan<double> amounts)
    {
        Check.Sparse(assets, amounts, Coverage.Assets);
        _running.Fill(assets, amounts);
    }

    /// <summary>Makes a position exactly this amount. Any asset can be set to 0.</summary>
    /// <exception cref="ArgumentException">The book has no risk for the asset, or the amount is not finite.</exception>
    public void SetPosition(AssetHandle asset, double amount) => _running.SetPosition(asset, amount);

    /// <summary>Multiplies positions by 1 + their assets' returns, all or none, and gives the profit.</summary>
    /// <param name="assets">Each at most once. Those that are not held are passed over.</param>
    /// <param name="returns">Price changes as fractions, since the last mark. NaN leaves a position as it is.</param>
    /// <exception cref="ArgumentException">An asset is repeated, or a return is infinite or below -1.</exception>
    public double MarkToMarket(ReadOnlySpan<AssetHandle> assets, ReadOnlySpan<double> returns) =>
        _running.MarkToMarket(assets, returns);

    /// <summary>
    /// E' w over all the positions, in the order of the <see cref="Exposures.Names"/> given to
    /// <see cref="SetExposures"/>.
    /// </summary>
    /// <exception cref="InvalidOperationException">The book has been given no exposures.</exception>
    public ReadOnlySpan<double> NamedExposures => _running.Exposures.Values;

    /// <summary>
    /// Keeps these exposures up to date from now on, in place of any earlier ones. This allocates. An asset that they
    /// do not describe counts under <see cref="Exposures.NoLabel"/>, and as 0 in a column of numbers.
    /// </summary>
    /// <param name="exposures">By asset name.</param>
    /// <param name="limits">What <see cref="BreachAfter(AssetHandle, double)"/> tests. No fill is held to them.</param>
    /// <exception cref="ArgumentException">A limit names no exposure, or no value meets it.</exception>
    public void SetExposures(Exposures exposures, params IEnumerable<ExposureLimit> limits) =>
        _running.SetExposures(exposures, limits);

    /// <summary>
    /// A limit that a trade would take its exposure past, or further past; or null. A trade back towards a limit that
    /// is already broken passes. It costs O(columns), and the book does not change.
    /// </summary>
    /// <exception cref="ArgumentException">The book has no risk for the asset, or the amount is not finite.</exception>
    /// <exception cref="InvalidOperationException">The book has been given no exposures.</exception>
    public ExposureLimit? BreachAfter(AssetHandle asset, double amount)
    {
        _inventory.RowOf(asset);
        return _running.Exposures.BreachAfter(asset.Number, asset.Finite(amount));
    }

    /// <summary>The same for all the trades of a basket together. It costs O(exposures + legs x columns).</summary>
    /// <inheritdoc cref="BreachAfter(AssetHandle, double)" path="/exception"/>
    public ExposureLimit? BreachAfter(ReadOnlySpan<AssetHandle> assets, ReadOnlySpan<double> amounts)
    {
        using Workspace.Frame frame = Workspace.Borrow();
        _running.RowsOf(assets, amounts);
        return _running.Exposures.BreachAfter(assets, amounts);
    }

    /// <summary>
    /// The assets whose risk is the book's own record, not the model's: held ones that the model lacks, those that have
    /// been silent for so long that it is forgetting them, and those given to <see cref="AssumeRisk"/>. They count in
    /// <see cref="Variance"/>, and can be traded by handle. One that is flat is dropped at the next move.
    /// </summary>
    public ReadOnlySpan<AssetHandle> Carried => Coverage.Carried;

    /// <summary>Where an asset's risk comes from. It is never <see cref="AssetCoverage.None"/> while held.</summary>
    public AssetCoverage CoverageOf(AssetHandle asset) => Coverage.CoverageOf(asset);

    /// <summary>
    /// Takes the positions to another model by asset name, and recomputes their risk from that model alone.
    /// </summary>
    /// <exception cref="ArgumentException">The book holds an asset that the model lacks.</exception>
    public void MoveTo(FactorModel model) => Coverage.MoveTo(StateOf(model));

    /// <summary>
    /// Takes the positions to another model as <see cref="MoveTo"/> does, but refuses none. A held asset that the model
    /// lacks keeps the volatility and the correlation with the market that a model last gave it.
    /// </summary>
    /// <returns>The number of assets that are now <see cref="Carried"/>.</returns>
    public int CarryTo(FactorModel model) => Coverage.CarryTo(StateOf(model));

    /// <summary>
    /// Gives a risk to an asset that the model lacks, so that it can be checked and filled. It is then
    /// <see cref="Carried"/> until a model has it, or until a move finds it flat. This costs as much as a move.
    /// </summary>
    /// <param name="asset">The asset.</param>
    /// <param name="volatility">Per period, in the units of the model's returns.</param>
    /// <param name="marketCorrelation">With the factor part of the model's average asset, from -1 to 1.</param>
    /// <exception cref="ArgumentException">The model has the asset, or a figure is out of range.</exception>
    public void AssumeRisk(AssetHandle asset, double volatility, double marketCorrelation) =>
        Coverage.AssumeRisk(asset, volatility, marketCorrelation);

    /// <summary>
    /// Replaces the positions by the sum of other books', by name, as a firm's are the sum of its desks'. The desks may
    /// be on other models: an asset that this one's lacks is carried at the highest risk that a desk has for it.
    /// </summary>
    /// <param name="desks">None may change during the call.</param>
    /// <exception cref="ArgumentException">This book is among them.</exception>
    public void SetToSum(params ReadOnlySpan<Book> desks)
    {
        foreach (Book desk in desks)
        {
            ArgumentNullException.ThrowIfNull(desk, nameof(desks));
            if (desk == this)
            {
                throw new ArgumentException("A book cannot be one of its own desks.", nameof(desks));
            }
        }

        _inventory.Holdings.Clear();
        _inventory.LastRisks.Clear();
        foreach (Book desk in desks)
        {
            Coverage.Add(desk.Coverage);
        }

        Coverage.Rebuild();
    }

    /// <summary>
    /// Opens a saved book on a model, as <see cref="CarryTo"/> would take it there. It has no exposures yet, and its
    /// handles are its own.
    /// </summary>
    /// <exception cref="InvalidDataException">The file is damaged, is no book, or is from a newer release.</exception>
    public static Book Load(string path, FactorModel model) =>
        SavedFile.Read(path, FileKind.Book, new Book(model).Read);

    /// <summary>The same from a stream, which need not seek. It is left open, just after the book.</summary>
    /// <exception cref="InvalidDataException">The data is damaged, is no book, or is from a newer release.</exception>
    public static Book Load(Stream stream, FactorModel model) =>
        SavedFile.Read(stream, FileKind.Book, new Book(model).Read);

    /// <summary>
    /// Saves the positions by name, each with its last risk. A file that was at <paramref name="path"/> stays whole
    /// unless the new one is.
    /// </summary>
    public void Save(string path) => AtomicFile.Write(path, Save);

    /// <summary>The same to a stream, which need not seek. It is flushed and left open.</summary>
    public void Save(Stream stream) => BookFile.Write(stream, Coverage);

    private static ModelState StateOf(FactorModel model) =>
        (model ?? throw new ArgumentNullException(nameof(model))).State;

    private Book Read(FieldReader file)
    {
        BookFile.Read(file, Coverage);
        return this;
    }
}
