using System.Numerics.Tensors;
using System.Runtime.CompilerServices;
using FactorCov.Kernels;

namespace FactorCov;

/// <summary>
/// w' Sigma w = |A' w|^2 + w' S w, kept up to date with A' w and S w as positions change. A row must be one of the
/// model's, and a number that of an asset with a risk. What is kept is the model's own; what is given out is under the
/// inventory's scale.
/// </summary>
internal sealed class RunningVariance(Inventory inventory)
{
    // The updates lose about 1e-16 sqrt(peak / variance) of the variance, so this keeps eleven digits.
    private const double HeavyCancellation = 1e-10;

    private double[] _exposures = [];
    private Term[] _terms = [];
    private double[]? _byRow;

    // w' S w as the sum of its terms w_i (S w)_i.
    private CompensatedSum _residual;
    private double _variance;

    // The largest variance of the book, or of one change to it, since the last recomputation.
    private double _peak;
    private int _openPositions;

    /// <summary>By the model's rows. Only a book that has been asked for them keeps them.</summary>
    public ReadOnlySpan<double> Positions => (_byRow ?? StartByRow()).AsSpan(0, Model.MarketRow);

    public double Value => Checked(Scaled(_variance, 0));

    public int OpenPositions => _openPositions;

    /// <summary>A' w.</summary>
    public ReadOnlySpan<double> Exposures => _exposures.AsSpan(0, Model.Width);

    /// <summary>w' S w.</summary>
    public double Residual => _residual.Value;

    private ModelSnapshot Model => inventory.Model;

    /// <summary>The book's loading on the first principal factor.</summary>
    private double MarketExposure => Padded.First(Exposures);

    /// <summary>(S w)_i.</summary>
    public double ProductOf(int number) => _terms[number].Product;

    /// <summary>Makes room for an asset that is new to the inventory.</summary>
    public void Admit(int number)
    {
        Array.Resize(ref _terms, inventory.Capacity);
        _terms[number].Product = inventory.RowOf(number) is >= 0 and int row ? ProductOfUnheld(row) : 0;
    }

    /// <summary>Starts again from the inventory's positions.</summary>
    public void Restart()
    {
        Padded.Clear(ref _exposures, Model.Width);
        Array.Clear(_terms);
        if (_byRow is not null)
        {
            Padded.Clear(ref _byRow, Model.MarketRow);
        }

        (ModelSnapshot model, Term[] terms, CompensatedSum residual, int open) = (Model, _terms, default, 0);
        ReadOnlySpan<long> order = inventory.InOrder();
        foreach (long entry in order)
        {
            if (inventory.PositionOf((int)entry) is not 0 and double position)
            {
                AssetRisk risk = inventory.RiskOf((int)entry);
                ref Term own = ref terms[(int)entry];
                (own.Position, own.Product) = (position, own.Product + (position * risk.Diagonal));
                Padded.Add(model.Loadings(risk.Row), risk.Scale * position, _exposures);
                foreach ((int row, double covariance) in model.Partners(risk.Row))
                {
                    if (inventory.NumberAt(row) is >= 0 and int partner)
                    {
                        terms[partner].Product += position * covariance;
                    }
                }

                KeepByRow(risk.Row, position);
                open++;
            }
        }

        foreach (long entry in order)
        {
            residual = residual.Plus(terms[(int)entry].Position * terms[(int)entry].Product);
        }

        (_residual, _openPositions) = (residual, open);
        _peak = _variance = Total();
    }

    /// <summary>The covariance of one unit of an asset with the book.</summary>
    public double CovarianceOf(int number) =>
        inventory.Scale.Apply(ModelCovarianceOf(number), inventory.MarketLoadingOf(number), MarketExposure);

    /// <summary>The same for any of the model's assets.</summary>
    public double CovarianceAt(int row) => inventory.NumberAt(row) is >= 0 and int number
        ? CovarianceOf(number)
        : inventory.Scale.Apply(
            Padded.Dot(Model.Loadings(row), _exposures) + ProductOfUnheld(row),
            Padded.First(Model.Loadings(row)),
            MarketExposure);

    /// <summary>The variance after a trade, refused if an indefinite model makes it negative.</summary>
    /// <remarks>The loadings are read by the row, so that their wait on memory overlaps that for the number.</remarks>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public double WhatIf(int row, double amount)
    {
        ReadOnlySpan<double> loadings = Model.Loadings(row);
        double factors = Padded.Dot(loadings, _exposures);
        int number = inventory.NumberAt(row);
        double variance = number >= 0
            ? Traded(amount, factors + _terms[number].Product, inventory.RiskOf(number).Variance)
            : Traded(amount, factors + ProductOfUnheld(row), Model.Variances[row]);
        variance = inventory.IsScaled ? Scaled(variance, amount * Padded.First(loadings)) : variance;
        return double.IsFinite(variance) ? Checked(variance) : throw NotFinite(~row, amount);
    }

    public double WhatIf(ReadOnlySpan<int> rows, ReadOnlySpan<double> amounts)
    {
        using Workspace.Frame scratch = Workspace.Borrow();
        Span<int> legs = scratch.Take<int>(rows.Length);
        for (int k = 0; k < legs.Length; k++)
        {
            legs[k] = inventory.NumberAt(rows[k]) is >= 0 and int number ? number : ~rows[k];
        }

        return Checked(After(legs, amounts));
    }

    /// <summary>The variance after a trade, of either sign. It throws only if the result is not finite.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public double After(int number, double amount)
    {
        double variance = Traded(amount, ModelCovarianceOf(number), inventory.RiskOf(number).Variance);
        variance = inventory.IsScaled ? Scaled(variance, amount * inventory.MarketLoadingOf(number)) : variance;
        return double.IsFinite(variance) ? variance : throw NotFinite(number, amount);
    }

    /// <summary>The same for a basket. A leg is a number, or the complement of a row that has none.</summary>
    public double After(ReadOnlySpan<int> legs, ReadOnlySpan<double> amounts)
    {
        using Workspace.Frame scratch = Workspace.Borrow();
        Span<double> exposures = scratch.Take<double>(Model.Width), modelled = scratch.Take<double>(legs.Length);
        Span<int> rows = scratch.Take<int>(legs.Length);
        _exposures.AsSpan(0, exposures.Length).CopyTo(exposures);
        (double residual, int count) = (_residual.Value, 0);
        for (int k = 0; k < legs.Length; k++)
        {
            int leg = legs[k];
            AssetRisk risk = leg < 0 ? AssetRisk.Of(Model, ~leg) : inventory.RiskOf(leg);
            Padded.Add(Model.Loadings(risk.Row), risk.Scale * amounts[k], exposures);
            residual += 2 * amounts[k] * (leg < 0 ? ProductOfUnheld(~leg) : _terms[leg].Product);
            double beyondModel = risk.Diagonal;
            if (risk.Row < Model.MarketRow)
            {
                (rows[count], modelled[count]) = (risk.Row, amounts[k]);
                beyondModel -= Model.Residual.Diagonal[risk.Row];
                count++;
            }

            for (int other = 0; beyondModel != 0 && other < legs.Length; other++)
            {
                residual += legs[other] == leg ? amounts[k] * beyondModel * amounts[other] : 0;
            }
        }

        residual += Basket.ResidualVariance(Model.Residual, rows[..count], modelled[..count]);
        double along = Padded.First(exposures);
        double variance = inventory.Scale.Apply(Padded.Dot(exposures, exposures) + residual, along, along);
        if (double.IsFinite(variance))
        {
            return variance;
        }

        int worst = TensorPrimitives.IndexOfMaxMagnitude(amounts);
        throw NotFinite(legs[worst], amounts[worst]);
    }

    /// <summary>Changes a position. <see cref="Settle"/> must follow the last change.</summary>
    public void Set(int number, double after)
    {
        (ModelSnapshot model, AssetRisk risk, Term[] terms) = (Model, inventory.RiskOf(number), _terms);
        ref Term own = ref terms[number];
        double before = own.Position, change = after - before;
        _openPositions += (after != 0 ? 1 : 0) - (before != 0 ? 1 : 0);
        _peak = double.MaxNative(_peak, change * risk.Variance * change);
        Padded.Add(model.Loadings(risk.Row), risk.Scale * change, _exposures);
        CompensatedSum residual = _residual.Plus(-before * own.Product);
        (own.Position, own.Product) = (after, own.Product + (change * risk.Diagonal));
        residual = residual.Plus(after * own.Product);

        foreach ((int row, double covariance) in model.Partners(risk.Row))
        {
            if (inventory.NumberAt(row) is >= 0 and int partner)
            {
                ref Term other = ref terms[partner];
                residual = residual.Plus(-other.Position * other.Product);
                other.Product += change * covariance;
                residual = residual.Plus(other.Position * other.Product);
            }
        }

        _residual = residual;
        KeepByRow(risk.Row, after);
    }

    /// <summary>Brings the variance up to date, and tells whether it needs a <see cref="Restart"/>.</summary>
    public bool Settle()
    {
        _variance = Total();
        _peak = double.MaxNative(_peak, _variance);
        return !(_openPositions > 0 && Math.Abs(_variance) >= HeavyCancellation * _peak);
    }

    /// <summary>Passes on a variance, unless an indefinite model has made it negative.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public double Checked(double variance) => variance >= 0 ? variance : Check.Variance(variance, Model.IsSemidefinite);

    private double Total() => Padded.Dot(Exposures, _exposures) + _residual.Value;

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private double Traded(double amount, double covariance, double variance) =>
        _variance + (amount * ((2 * covariance) + (amount * variance)));

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private double ModelCovarianceOf(int number)
    {
        ref readonly AssetRisk risk = ref inventory.RiskOf(number);
        return (risk.Scale * Padded.Dot(Model.Loadings(risk.Row), _exposures)) + _terms[number].Product;
    }

    /// <summary>Scales the variance after a trade that adds so much to the market's exposure.</summary>
    private double Scaled(double variance, double added)
    {
        double along = MarketExposure + added;
        return inventory.Scale.Apply(variance, along, along);
    }

    private double ProductOfUnheld(int row)
    {
        double product = 0;
        foreach ((int partner, double covariance) in Model.Partners(row))
        {
            product += inventory.NumberAt(partner) is >= 0 and int held ? _terms[held].Position * covariance : 0;
        }

        return product;
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private void KeepByRow(int row, double position)
    {
        if (_byRow is not null && row < Model.MarketRow)
        {
            _byRow[row] = position;
        }
    }

    private double[] StartByRow()
    {
        double[] positions = [];
        Padded.Clear(ref positions, Model.MarketRow);
        for (int row = 0; row < Model.MarketRow; row++)
        {
            positions[row] = inventory.NumberAt(row) is >= 0 and int number ? _terms[number].Position : 0;
        }

        // Several readers may have come at once.
        return Interlocked.CompareExchange(ref _byRow, positions, null) ?? positions;
    }

    private ArgumentException NotFinite(int leg, double amount) =>
        Check.NotFinite(amount, leg < 0 ? Model.Assets[~leg] : inventory.NameOf(leg), nameof(amount));

    /// <summary>w_i and (S w)_i.</summary>
    private record struct Term(double Position, double Product);
}
