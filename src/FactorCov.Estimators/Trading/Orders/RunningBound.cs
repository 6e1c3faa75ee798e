using System.Numerics;
using System.Runtime.CompilerServices;

namespace FactorCov;

/// <summary>
/// A bound on the variance that a book can have, whichever of its working orders fill and by however much. It costs
/// O(K + the asset's residual partners) to try an order or to follow a change, however many orders there are.
/// </summary>
/// <remarks>
/// <para>
/// The bound. Every outcome is w = c + d with |d_i| &lt;= h_i, where c is the centre of each position's extent and h
/// its half-width. With |.| taken entry by entry, the triangle inequality gives |A' w| &lt;= |A' c| + |A|' h for each
/// factor, and w' S w = c' S c + 2 d' S c + d' S d &lt;= c' S c + 2 h' |S c| + h' |S| h. So
/// </para>
/// <code>w' Sigma w &lt;= sum_k (|A' c|_k + (|A|' h)_k)^2 + c' S c + 2 h' |S c| + h' |S| h.</code>
/// <para>
/// It is exact when no order works. An order of x moves c_i by x / 2 and h_i by |x| / 2, which lowers no term, so the
/// sizes that pass a limit form one range from 0. A fill or a cancellation only narrows an extent. Before
/// an order is refused, <see cref="PairwiseBound"/> gives a second opinion.
/// </para>
/// <para>
/// Rounding. Let G be the largest that sum_i sigma_i (|c_i| + h_i) has been since the last restart. As
/// |Sigma_ij| &lt;= sigma_i sigma_j, the vectors here have a length of at most G, each (S c)_i is at most sigma_i G,
/// and each sum at most G^2. So one rounded step, which changes one asset or visits one partner or factor, moves the
/// bound by at most some tens of units in the last place of G^2. An error in a stored (S c)_i is not counted again by
/// later steps: their changes of c_i and h_i add up to no more than its last ones. The steps are counted, and that much
/// for each is added to the bound.
/// </para>
/// <para>
/// The day so far. A <see cref="RiskScale"/> multiplies the first factor's term by one positive number and every other
/// term by another, so the inequality holds term by term as before. The sums that are kept are the model's own. They
/// are scaled as they are read, and the allowance for rounding with them.
/// </para>
/// </remarks>
internal sealed class RunningBound
{
    private const double RoundingOfStep = 1.0 / (1L << 47);

    // The share of the bound that the allowance for rounding may reach before it is worth a restart.
    private const double MostDrift = 1e-6;

    private readonly Inventory _inventory;
    private readonly PairwiseBound _pairwise;
    private Term[] _terms = [];

    // A' c, |A|' h and A' h.
    private double[] _centres = [], _widths = [], _signedWidths = [];
    private double _residual;
    private double _size, _peakSize;
    private long _steps, _stepsOfRestart;
    private int _assetsWithOrders;

    public RunningBound(Inventory inventory)
    {
        (_inventory, _pairwise) = (inventory, new PairwiseBound(inventory, this));
        Restart();
    }

    private ModelSnapshot Model => _inventory.Model;

    private bool HasSecondOpinion => _assetsWithOrders <= PairwiseBound.MostAssets;

    /// <summary>The tightest bound that a decision can use.</summary>
    public double Value()
    {
        Refresh();
        return HasSecondOpinion ? _pairwise.Value() : ByFactor();
    }

    /// <summary>This bound, as the book stands.</summary>
    public double ByFactor()
    {
        double sum = _residual;
        for (int k = 0; k < Model.Width; k++)
        {
            double worst = Math.Abs(_centres[k]) + _widths[k];
            sum += worst * worst;
        }

        return Scaled(sum, 0) + Rounding(0, 0);
    }

    /// <summary>Follows a change of the inventory's scale. |Sigma| does not scale by parts.</summary>
    public void Rescale() => _pairwise.Forget();

    public double HalfOf(int number) => _terms[number].Half;

    /// <summary>(Sigma c)_i.</summary>
    public double CovarianceOf(int number)
    {
        ref readonly AssetRisk risk = ref _inventory.RiskOf(number);
        double covariance = (risk.Scale * Padded.Dot(Model.Loadings(risk.Row), _centres)) + _terms[number].Product;
        return _inventory.Scale.Apply(covariance, _inventory.MarketLoadingOf(number), First(_centres));
    }

    /// <summary>c' Sigma c.</summary>
    public double CentreVariance()
    {
        double variance = Padded.Dot(_centres.AsSpan(0, Model.Width), _centres);
        foreach (Term term in _terms.AsSpan(0, _inventory.Count))
        {
            variance += term.Centre * term.Product;
        }

        return _inventory.Scale.Apply(variance, First(_centres), First(_centres));
    }

    /// <summary>The allowance for rounding, given what a calculation adds to G and to the steps.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public double Rounding(double size, long steps)
    {
        double peak = double.MaxNative(_peakSize, _size + size);
        return RoundingOfStep * (_steps + steps) * peak * peak * _inventory.Scale.Magnification;
    }

    /// <summary>Makes room for an asset that is new to the inventory.</summary>
    public void Admit(int number)
    {
        Array.Resize(ref _terms, _inventory.Capacity);
        _pairwise.Reserve();
        int row = _inventory.RowOf(number);
        foreach ((int partner, double covariance) in row < 0 ? [] : Model.Partners(row))
        {
            int other = _inventory.NumberAt(partner);
            _terms[number].Product += other < 0 ? 0 : _terms[other].Centre * covariance;
            _steps++;
        }
    }

    /// <summary>Starts again from the inventory.</summary>
    /// <param name="fresh">
    /// The book's variance, if that has just been restarted. Its sums are the bound's before any order is counted.
    /// </param>
    public void Restart(RunningVariance? fresh = null)
    {
        Array.Resize(ref _terms, _inventory.Capacity);
        Array.Clear(_terms);
        _pairwise.Reserve();
        _pairwise.Forget();
        Padded.Clear(ref _centres, Model.Width);
        Padded.Clear(ref _widths, Model.Width);
        Padded.Clear(ref _signedWidths, Model.Width);

        // The steps start with those of turning the loadings, and of summing over the factors.
        (_residual, _size, _peakSize, _assetsWithOrders, _steps) = (0, 0, 0, 0, 1 + (2 * Model.Width));
        if (fresh is not null)
        {
            TakePositions(fresh);
        }

        for (int number = 0; number < _inventory.Count; number++)
        {
            ref readonly Line line = ref _inventory.LineOf(number);
            if (fresh is null ? line.IsOpen : line.Orders > 0)
            {
                Set(number, line.Extent);
            }
        }

        _stepsOfRestart = _steps;
    }

    /// <summary>
    /// Restarts if that would take a noticeable allowance for rounding off the bound. Until then the bound is only
    /// higher than it need be, so no order that passes has to wait for this.
    /// </summary>
    public void Refresh()
    {
        double value = ByFactor();
        double fresh = RoundingOfStep * _stepsOfRestart * _size * _size * _inventory.Scale.Magnification;
        if (double.IsFinite(value) && Rounding(0, 0) <= (MostDrift * value) + (4 * fresh))
        {
            return;
        }

        Restart();
    }

    public void Set(int number, Extent extent)
    {
        (ModelSnapshot model, AssetRisk risk) = (Model, _inventory.RiskOf(number));
        ref Term own = ref _terms[number];
        double centre = extent.Centre, half = extent.HalfWidth, shift = centre - own.Centre, growth = half - own.Half;
        ReadOnlySpan<Vector<double>> loadings = Padded.Read(model.Loadings(risk.Row));
        Span<Vector<double>> centres = Padded.Write(_centres)[..loadings.Length];
        Span<Vector<double>> widths = Padded.Write(_widths)[..loadings.Length];
        Span<Vector<double>> signed = Padded.Write(_signedWidths)[..loadings.Length];
        for (int v = 0; v < loadings.Length; v++)
        {
            Vector<double> loading = loadings[v] * risk.Scale;
            centres[v] += loading * shift;
            widths[v] += Vector.Abs(loading) * growth;
            signed[v] += loading * growth;
        }

        _residual += ResidualChange(number, risk, shift, growth, keeps: true, out int steps);
        _size += Math.Sqrt(risk.Variance) * (Math.Abs(centre) + half - Math.Abs(own.Centre) - own.Half);
        _peakSize = double.MaxNative(_peakSize, _size);
        _steps += steps;
        _assetsWithOrders += (half > 0 ? 1 : 0) - (own.Half > 0 ? 1 : 0);
        own = new Term(centre, half, own.Product + (shift * risk.Diagonal));
    }

    /// <summary>
    /// The most of an order that keeps the bound within a variance, or else that cannot add to the variance whatever
    /// fills.
    /// </summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public double Room(int number, double side, double size, double mostVariance) =>
        After(number, side, size) <= mostVariance ? size : ShortRoom(number, side, size, mostVariance);

    private void TakePositions(RunningVariance fresh)
    {
        fresh.Exposures.CopyTo(_centres);
        for (int number = 0; number < _inventory.Count; number++)
        {
            double position = _inventory.PositionOf(number);
            _terms[number] = new Term(position, 0, fresh.ProductOf(number));
            if (position != 0)
            {
                ref readonly AssetRisk risk = ref _inventory.RiskOf(number);
                _size += Math.Sqrt(risk.Variance) * Math.Abs(position);
                _steps += 1 + Model.Partners(risk.Row).Length;
            }
        }

        (_residual, _peakSize) = (fresh.Residual, _size);
    }

    private double ShortRoom(int number, double side, double size, double mostVariance)
    {
        Refresh();
        double variance = _inventory.VarianceOf(number);
        double fitting = SizeSearch.Largest(new WithOrder(this, number, side), size, variance, mostVariance);
        if (fitting < size && HasSecondOpinion)
        {
            fitting = Math.Max(fitting, _pairwise.Largest(number, side, size, mostVariance));
        }

        return fitting == size ? size : Math.Min(size, Math.Max(fitting, Harmless(number, side, fitting, size)));
    }

    /// <summary>The bound with one more order.</summary>
    private double After(int number, double side, double size)
    {
        (ModelSnapshot model, AssetRisk risk) = (Model, _inventory.RiskOf(number));
        double growth = 0.5 * size, shift = side * growth;
        ReadOnlySpan<Vector<double>> loadings = Padded.Read(model.Loadings(risk.Row));
        ReadOnlySpan<Vector<double>> centres = Padded.Read(_centres)[..loadings.Length];
        ReadOnlySpan<Vector<double>> widths = Padded.Read(_widths)[..loadings.Length];
        Vector<double> sum = default, scale = new(risk.Scale * shift);
        for (int v = 0; v < loadings.Length; v++)
        {
            Vector<double> move = loadings[v] * scale;
            Vector<double> worst = Vector.Abs(centres[v] + move) + (widths[v] + Vector.Abs(move));
            sum = Vector.MultiplyAddEstimate(worst, worst, sum);
        }

        double residual = _residual + ResidualChange(number, risk, shift, growth, keeps: false, out int steps);
        double bound = Vector.Sum(sum) + residual;
        bound = _inventory.IsScaled ? Scaled(bound, shift * _inventory.MarketLoadingOf(number)) : bound;
        return bound + Rounding(Math.Sqrt(risk.Variance) * size, steps);
    }

    /// <summary>Scales the bound with an order that moves the centre so far along the first factor.</summary>
    private double Scaled(double bound, double move)
    {
        double worst = Math.Abs(First(_centres) + move) + (First(_widths) + Math.Abs(move));
        return _inventory.Scale.Apply(bound, worst, worst);
    }

    private double First(double[] byFactor) => Padded.First(byFactor.AsSpan(0, Model.Width));

    /// <summary>The change in c' S c + 2 h' |S c| + h' |S| h. If it is kept, the partners' (S c)_j follow it.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private double ResidualChange(int number, in AssetRisk risk, double shift, double growth, bool keeps, out int steps)
    {
        (Inventory inventory, Term[] terms) = (_inventory, _terms);
        ReadOnlySpan<ModelSnapshot.Partner> partners = Model.Partners(risk.Row);
        double change = 0;
        steps = 1 + partners.Length;
        foreach ((int row, double covariance) in partners)
        {
            if (inventory.NumberAt(row) is >= 0 and int partner)
            {
                ref Term other = ref terms[partner];
                double moved = other.Product + (shift * covariance);
                change += other.Half * (Math.Abs(moved) - Math.Abs(other.Product) + (growth * Math.Abs(covariance)));
                if (keeps)
                {
                    other.Product = moved;
                }
            }
        }

        (_, double half, double before) = terms[number];
        double after = before + (shift * risk.Diagonal);
        change += ((half + growth) * Math.Abs(after)) - (half * Math.Abs(before));
        return (2 * change) + (shift * (before + after)) + (growth * risk.Diagonal * ((2 * half) + growth));
    }

    /// <summary>
    /// The largest size that cannot add to the variance, or at least as good an answer where that matters: from
    /// <paramref name="least"/> to <paramref name="most"/>.
    /// </summary>
    /// <remarks>
    /// Filling x adds x (2 (Sigma w)_i + x Sigma_ii). That is at most 0 for every outcome w, and every part of the
    /// order, while |x| Sigma_ii / 2 &lt;= -side (Sigma c)_i - sum_j |Sigma_ij| h_j. Such an order leaves the true
    /// worst case where it was, though the bound may rise. The sum lies between two figures that cost O(K), and is
    /// worked out only if they disagree about the order.
    /// </remarks>
    private double Harmless(int number, double side, double least, double most)
    {
        AssetRisk risk = _inventory.RiskOf(number);
        if (risk.Variance == 0)
        {
            return most;
        }

        ReadOnlySpan<double> loadings = Model.Loadings(risk.Row);
        double rounding = Math.Sqrt(risk.Variance) * RoundingOfStep * (_steps + _inventory.Count) * _peakSize;
        RiskScale scale = _inventory.Scale;
        double relief = (-side * CovarianceOf(number)) - (scale.Magnification * rounding);
        double factors = 0, residual = risk.Diagonal * _terms[number].Half;
        for (int k = 0; k < loadings.Length; k++)
        {
            factors += Math.Abs(risk.Scale * loadings[k]) * _widths[k];
        }

        foreach ((int row, double covariance) in Model.Partners(risk.Row))
        {
            residual += _inventory.NumberAt(row) is >= 0 and int other ? Math.Abs(covariance) * HalfOf(other) : 0;
        }

        double along = _inventory.MarketLoadingOf(number), variance = _inventory.VarianceOf(number);
        double signed = scale.Apply(risk.Scale * Padded.Dot(loadings, _signedWidths), along, First(_signedWidths));
        double leastSpread = Math.Max(0, Math.Abs(signed) - (scale.Rest * residual));
        double sure = 2 * (relief - scale.Apply(factors + residual, Math.Abs(along), First(_widths))) / variance;
        double possible = 2 * (relief - leastSpread) / variance;
        double size = sure >= most || possible <= Math.Max(least, sure)
            ? sure
            : Math.Max(sure, 2 * (relief - _pairwise.Spread(number)) / variance);
        return size > 0 ? size : 0;
    }

    /// <summary>c_i, h_i and (S c)_i.</summary>
    private record struct Term(double Centre, double Half, double Product);

    private readonly struct WithOrder(RunningBound bound, int number, double side) : IBoundBySize
    {
        public double At(double size) => bound.After(number, side, size);
    }
}
