using MathNet.Numerics.Distributions;
using MathNet.Numerics.LinearAlgebra;
using M = MathNet.Numerics.LinearAlgebra.Matrix<double>;
using V = MathNet.Numerics.LinearAlgebra.Vector<double>;

namespace FactorCov.Testing;

/// <summary>
/// The forecast of daily data in dense algebra, a method for each step of docs/forecast-method.md and in its symbols.
/// Matrices are days by assets, and NaN is a gap. It takes no exposures or declared links.
/// </summary>
public sealed class PlainForecast
{
    private readonly int _days, _assets, _horizon, _enough;
    private readonly int[] _established;
    private readonly V _size, _attendance, _w, _sigma, _calmed, _moves;
    private readonly M _y;

    private PlainForecast(M returns, int horizon)
    {
        (_days, _assets, _horizon, _y) = (returns.RowCount, returns.ColumnCount, horizon, returns.Clone());
        V variances = MeanSquares(_y, Ones(_days));
        int[] counted = Where(i => variances[i] > 0 && Count(_y, i) >= 8);
        _attendance = ByDay(t => Math.Max(1e-8, counted.Count(i => Has(_y, t, i))));
        _size = Sizes(_y, variances, counted, 25 * Ones(_days));
        _calmed = ByAsset(FollowChange);
        _w = ByDay(t => Math.Pow(0.5, (_days - 1 - t) / 252.0) / Math.Sqrt(_size[t])).Normalize(1);
        _sigma = MeanSquares(_y, _w).PointwiseSqrt();
        _moves = ByAsset(i => Moves(_y, i));
        _enough = Math.Clamp(Where(i => _sigma[i] > 0).Max(i => Count(_y, i)) / 2, 8, 60);
        _established = Where(i => _sigma[i] > 0 && Count(_y, i) >= _enough);
    }

    private double EffectiveDays => 1 / (_w * _w);

    private int MostColumns => Math.Max(1, _established.Length / 4);

    /// <param name="returns">Days by assets.</param>
    /// <param name="factors">Days by observed factors.</param>
    /// <param name="horizon">The days ahead.</param>
    public static M Covariance(M returns, M factors, int horizon) => new PlainForecast(returns, horizon).Run(factors);

    private static V Ones(int count) => V.Build.Dense(count, 1);

    private static bool Has(M y, int day, int asset) => !double.IsNaN(y[day, asset]);

    private static int Count(M y, int asset) => y.Column(asset).Count(double.IsFinite);

    private static int Silent(M y, int asset) => y.Column(asset).Reverse().TakeWhile(double.IsNaN).Count();

    private static V Known(V x) => x.Map(value => double.IsNaN(value) ? 0 : value);

    private static V Present(V x) => x.Map(value => double.IsNaN(value) ? 0 : 1.0, Zeros.Include);

    private static M Rows(M x, V scales) => x.MapIndexed((t, _, value) => value * scales[t]);

    private static V MeanSquares(M y, V w) => V.Build.DenseOfEnumerable(y.EnumerateColumns().Select(
        x => w * Present(x) > 0 ? w * Known(x).PointwisePower(2) / (w * Present(x)) : 0));

    private static double Lower(IEnumerable<double> values) => values.Order().ElementAt((values.Count() - 1) / 2);

    private static M Columns(IEnumerable<V> columns) => M.Build.DenseOfColumnVectors(columns);

    private static double Blend(double own, double peers, int n, double share) =>
        Math.Pow(peers, share) * Math.Pow(own + (peers / Math.Pow(4, n)), 1 - share);

    private V ByDay(Func<int, double> value) => V.Build.Dense(_days, value);

    private V ByAsset(Func<int, double> value) => V.Build.Dense(_assets, value);

    private int[] Where(Func<int, bool> holds) => [.. Enumerable.Range(0, _assets).Where(holds)];

    private double Coverage(M y, int asset) => _w * Present(y.Column(asset));

    private int Moves(M y, int asset) => y.Column(asset).Count(x => Math.Abs(x) > 0.02 * _sigma[asset]);

    private double Typical(V x) => Math.Exp(_established.Where(i => x[i] > 0).Average(i => Math.Log(x[i])));

    private V Decay(double halfLife) =>
        ByDay(t => _attendance[t] * Math.Pow(0.5, (_days - 1 - t) / halfLife)).Normalize(1);

    private V Fast(int count) => Enumerable.Range(0, count)
        .Select(k => Decay(5 * Math.Pow(_horizon, 0.228) * Math.Pow(4, k)) / count).Aggregate((a, b) => a + b);

    private V Sizes(M y, V variances, int[] counted, V limits) => ByDay(t => counted.Any(i => Has(y, t, i))
        ? Math.Max(
            0.1, counted.Where(i => Has(y, t, i)).Average(i => Math.Min(y[t, i] * y[t, i] / variances[i], limits[t])))
        : 1);

    /// <summary>Weighted least squares of a series on scores of unit mean square, over its own days.</summary>
    private V Regress(V y, M g, double pull = 1e-8, V? towards = null)
    {
        M weighted = Rows(g, _w.PointwiseMultiply(Present(y)));
        V products = weighted.TransposeThisAndMultiply(Known(y));
        return (weighted.TransposeThisAndMultiply(g) + (pull * Dense.Identity(g.ColumnCount)))
            .Solve(towards is null ? products : products + (pull * towards));
    }

    /// <summary>A series held to 2.5 deviations, with zeros in its gaps, and its deviation after that.</summary>
    private (V Series, double Deviation) Clip(V u)
    {
        double limit = 2.5 * Math.Sqrt(MeanSquares(u.ToColumnMatrix(), _w)[0]);
        u = u.Map(x => Math.Clamp(x, -limit, limit));
        return (Known(u), Math.Sqrt(MeanSquares(u.ToColumnMatrix(), _w)[0]));
    }

    /// <summary>Series that are orthonormal under the weights, each against those before it.</summary>
    private M Orthonormal(IEnumerable<V> series) =>
        Rows(Rows(Columns(series), _w.PointwiseSqrt()).QR().Q, 1 / _w.PointwiseSqrt());

    private M Run(M factors)
    {
        M leading = LeadingMoves();
        Array.ForEach(_horizon > 1 ? _established : [], i => _y.SetColumn(i, Synchronized(i, leading)));
        M g = Scores(factors, leading.Column(0)), b = Loadings(g);

        // The spreads are y L', and so is everything else that is linear in the assets.
        M searched = _established.Length < 10 ? _y : _y - (g * b), links = Links(searched), y = _y.Clone();
        bool[] isChild = [.. links.EnumerateRows().Select(row => row.Count(x => x != 0) > 1)];
        foreach (int child in Where(i => isChild[i]))
        {
            y.SetColumn(child, Where(i => links[child, i] != 0)
                .Select(i => links[child, i] * _y.Column(i)).Aggregate((one, other) => one + other));
            b.SetColumn(child, Regress(y.Column(child), g));
        }

        M correlation = Correlation(y - (g * b));
        (M design, M solver, M returns, M residuals, V d, int styles) = CrossFit(y, g, b, searched, links);
        V specific = Specific(y, residuals, d, (design * solver).Diagonal(), isChild);
        M s = correlation.PointwiseMultiply(specific.OuterProduct(specific).PointwiseSqrt());
        M common = Common(design, returns, solver * s.TransposeAndMultiply(solver), styles);

        (V commonNow, V specificNow) = Listings(y, common.Diagonal(), specific);
        V scales = OwnVolatility(y, commonNow, specificNow);
        (commonNow, specificNow) = (commonNow.PointwiseMultiply(scales), specificNow.PointwiseMultiply(scales));
        V ratios = ByAsset(i => common[i, i] > 0 ? Math.Sqrt(commonNow[i] / common[i, i]) : 0);
        M sigma = common.PointwiseMultiply(ratios.OuterProduct(ratios))
            + correlation.PointwiseMultiply(specificNow.OuterProduct(specificNow).PointwiseSqrt())
            + M.Build.DenseOfDiagonalVector(Doubt(y, commonNow + specificNow, isChild));
        return links.Inverse() * sigma.TransposeAndMultiply(links.Inverse());
    }

    /// <summary>Rescales the days before a plain change, and returns their mean size if the asset has calmed.</summary>
    private double FollowChange(int i)
    {
        static bool IsPlain(double ratio) => ratio is > 4 or < 1.0 / 8;
        (int Day, double[] Sizes)[] runs =
        [
            .. from k in Enumerable.Range(1, _days / 4)
               let sizes = Enumerable.Range(_days - (4 * k), 4).Select(t => Math.Abs(_y[t, i]) / Math.Sqrt(_size[t]))
               where sizes.Any(size => size > 0)
               select (_days - (4 * k), sizes.Where(size => size > 0).ToArray()),
        ];
        var likeliest = (
            from k in Enumerable.Range(3, Math.Max(0, runs.Length - 3))
            let now = runs[..k].SelectMany(run => run.Sizes).ToArray()
            let then = runs[k..].SelectMany(run => run.Sizes).ToArray()
            let mean = now.Concat(then).Average()
            let evidence = (now.Length * Math.Log(mean / now.Average()))
                + (then.Length * Math.Log(mean / then.Average()))
            where then.Length >= 60 && evidence > 20 && IsPlain(now.Average() / then.Average())
            orderby evidence descending
            select new { Runs = k, Then = then.Average(), Ratio = now.Average() / then.Average() }).FirstOrDefault();
        if (likeliest is null)
        {
            return 0;
        }

        double[] means = [.. runs.Select(run => run.Sizes.Average())];
        double medians = Lower(means[..likeliest.Runs]) / Lower(means[likeliest.Runs..]);
        double ratio = likeliest.Ratio > 1 ? Math.Min(likeliest.Ratio, medians) : Math.Max(likeliest.Ratio, medians);
        for (int t = 0; IsPlain(ratio) && t < runs[likeliest.Runs - 1].Day; t++)
        {
            _y[t, i] *= ratio;
        }

        return IsPlain(ratio) && ratio < 1 ? likeliest.Then : 0;
    }

    private M LeadingMoves()
    {
        M z = Columns(_established.Select(i => Known(_y.Column(i)) / _sigma[i]));
        V coverages = V.Build.DenseOfEnumerable(_established.Select(i => Coverage(_y, i)));
        M moves = M.Build.Dense(_days, Math.Min(_horizon > 1 ? 3 : 1, z.ColumnCount));
        for (int k = 1; k < moves.ColumnCount; k++)
        {
            double[] start = new double[_days];
            Kernels.StartingVector.Fill(start, seed: k);
            moves.SetColumn(k, Dense.Vector(start).PointwiseDivide(_w.PointwiseSqrt()));
        }

        for (int step = 0; step < 3; step++)
        {
            M along = Rows(z.TransposeThisAndMultiply(Rows(moves, _w)), 1 / coverages);
            along.SetColumn(0, step == 0 ? Ones(z.ColumnCount) : along.Column(0));
            moves = Orthonormal(Rows(z * along, 1 / _attendance).EnumerateColumns());
        }

        return moves;
    }

    private V Synchronized(int i, M moves)
    {
        V y = _y.Column(i), m = moves.Column(0), missed = ByDay(_ => 0);
        bool IsIdle(int t) => Math.Abs(_y[t, i]) <= 0.02 * _sigma[i];
        for (int t = 1; t < _days; t++)
        {
            missed[t] = IsIdle(t - 1) ? missed[t - 1] + m[t - 1] : 0;
        }

        V traded = ByDay(t => Has(_y, t, i) && !IsIdle(t) ? _w[t] : 0);
        V late = traded.PointwiseMultiply(missed).PointwiseMultiply(Known(y));
        double beta = traded * (missed + m).PointwiseMultiply(Known(y)) / (traded * (missed + m).PointwisePower(2));
        double idle = 1 - (_moves[i] / Count(_y, i));
        if (idle >= 0.15 && late.Sum() * beta > 0 && Math.Pow(late.Sum(), 2) >= 4 * (late * late))
        {
            beta *= 1 - ((1 - Math.Pow(idle, _horizon)) / (1 - idle) / _horizon);
            y += ByDay(t => beta * (IsIdle(t) ? m[t] : -missed[t]));
        }

        M lagged = moves.MapIndexed((t, k, _) => t == 0 ? 0 : moves[t - 1, k]);
        M terms = Rows(lagged, _w.PointwiseMultiply(Known(y)));
        double evidence = terms.EnumerateColumns().Sum(x => x.Sum() * x.Sum() / (x * x));
        double needed = 4 * moves.ColumnCount;
        if (evidence <= needed || terms.Column(0).Sum() * (_w * m.PointwiseMultiply(Known(y))) <= 0)
        {
            return y;
        }

        V slopes = terms.ColumnSums().PointwiseDivide(_w.PointwiseMultiply(Present(y)) * lagged.PointwisePower(2));
        return y + ((1 - (1.0 / _horizon)) * (1 - Math.Pow(needed / evidence, 2)) * ((moves - lagged) * slopes));
    }

    private M Scores(M factors, V market)
    {
        V[] observed = factors.ColumnCount < MostColumns ? [.. factors.EnumerateColumns()] : [];
        M basis = Orthonormal([.. observed, market]);
        M z = Columns(_established.Select(i =>
        {
            V along = Regress(_y.Column(i), basis);
            (V left, double deviation) = Clip(_y.Column(i) - (basis * along));
            return (left + (along.Last() * basis.Column(observed.Length))) / Math.Max(deviation, 0.05 * _sigma[i]);
        }));
        var svd = Rows(z, _w.PointwiseSqrt()).Svd();
        double[] values = [.. svd.S.Select(s => s * s).Where(value => value > 1e-13 * svd.S[0] * svd.S[0])];
        int count = Math.Max(CountFactors(values, z.ColumnCount, observed.Length), observed.Length == 0 ? 1 : 0);
        return Orthonormal([.. observed, .. Rows(svd.U, 1 / _w.PointwiseSqrt()).EnumerateColumns().Take(count)]);
    }

    /// <summary>The latent factors among some eigenvalues, by the three tests of docs/method.md.</summary>
    private int CountFactors(double[] values, double assets, int regressors)
    {
        double freedom = EffectiveDays - regressors, roots = Math.Sqrt(freedom) + Math.Sqrt(assets);
        double margin = 1 + (2.02 * Math.Cbrt(roots / Math.Sqrt(freedom * assets)) / roots);
        double edge = Math.Pow(1 + Math.Sqrt(assets / EffectiveDays), 2);
        int count = values[0] <= margin * roots * roots / freedom
            ? 0
            : Math.Min(values.Count(value => value > edge), values.Length / 3);
        for (; count > 0; count--)
        {
            double mean = values[count..].Average();
            double Moment(int power) => values[count..].Average(value => Math.Pow(value - mean, power));
            if (values[count - 1] > margin * (mean + (Moment(3) / Moment(2)) + (2 * Math.Sqrt(Moment(2)))))
            {
                break;
            }
        }

        return count;
    }

    private M Loadings(M g)
    {
        double best = _established.Max(i => Coverage(_y, i));
        int[] peers = [.. _established.Where(i => Coverage(_y, i) >= 0.8 * best)];
        V usual = peers.Select(i => Regress(_y.Column(i), g) / _sigma[i]).Aggregate((a, b) => a + b) / peers.Length;
        double variance = Math.Exp(peers.Average(i => 2 * Math.Log(_sigma[i])));
        return Columns(Where(_ => true).Select(i => peers.Contains(i) ? Regress(_y.Column(i), g) : Regress(
            _y.Column(i),
            g,
            50 * (1 - Coverage(_y, i)) / EffectiveDays,
            usual * Math.Sqrt(Blend(_sigma[i] * _sigma[i], variance, Count(_y, i), 3.0 / (3 + Count(_y, i)))))));
    }

    /// <summary>The weighted correlation of two clipped residuals under some weights, and its spread.</summary>
    private static (double Value, double Spread) Correlate(M z, int i, int j, V w)
    {
        V x = z.Column(i).PointwiseMultiply(z.Column(j));
        double scale = Math.Sqrt(w * z.Column(i).PointwisePower(2) * (w * z.Column(j).PointwisePower(2)));
        return scale > 0 ? (w * x / scale, Math.Sqrt((w * x.PointwisePower(2)) - Math.Pow(w * x, 2)) / scale) : (0, 1);
    }

    private M Links(M u)
    {
        M links = Dense.Identity(_assets), z = Columns(u.EnumerateColumns().Select(x => Clip(x).Series));
        foreach (int child in _established)
        {
            V own = _w.PointwiseMultiply(Present(u.Column(child)));
            double days = Math.Max(1, (Math.Pow(own.Sum(), 2) / (own * own)) - 3);
            double needed =
                Math.Max(0.7, Math.Tanh((Math.Sqrt(4 * Math.Log(_established.Length)) + 1) / Math.Sqrt(days)));
            foreach (int parent in (
                from other in _established
                where (-Count(u, other), _sigma[other]).CompareTo((-Count(u, child), _sigma[child])) < 0
                let strength = Math.Abs(
                    Correlate(z, child, other, own.PointwiseMultiply(Present(u.Column(other)))).Value)
                where strength > needed && own * Present(u.Column(other)) >= 0.9 * own.Sum()
                orderby strength descending
                select other).Take(1))
            {
                V x = Known(u.Column(parent));
                links[child, parent] =
                    -(own * x.PointwiseMultiply(Known(u.Column(child)))) / (own * x.PointwisePower(2));
            }
        }

        return links;
    }

    private M Correlation(M u)
    {
        M z = Columns(u.EnumerateColumns().Select(x => Clip(x).Series));
        int p = _established.Length;
        double low = 0.7 * Math.Sqrt(Math.Log(p) / EffectiveDays);
        double high = Math.Max(low, -Normal.InvCDF(0, 1, Math.Min(0.5, 1.0 / p)) / Math.Sqrt(EffectiveDays));
        M kept = M.Build.Dense(_assets, _assets, (i, j) => i == j ? 1
            : _established.Contains(i) && _established.Contains(j) && Correlate(z, i, j, _w) is var (value, spread)
                && Math.Abs(value) >= high * spread ? Plain.Rule(ThresholdRule.Soft, value, low * spread) : 0);
        while (kept.Evd(Symmetricity.Symmetric) is var evd && evd.D[0, 0] < 0.02)
        {
            V d = Ones(_assets);
            foreach (int k in Where(k => evd.D[k, k] < 0.02))
            {
                V v = evd.EigenVectors.Column(k).PointwiseAbs();
                v = v.Map(x => x < 0.1 * v.Maximum() ? 0 : x);
                double gain = (0.02 + (0.03 * 0.98) - evd.D[k, k]) / (1 - evd.D[k, k]);
                d = d.PointwiseMinimum(1 - (Math.Min(gain / (2 * v.PointwisePower(3).Sum()), 0.5 / v.Maximum()) * v));
            }

            kept = kept.MapIndexed((i, j, value) => i == j ? 1 : d[i] * d[j] * value);
        }

        return kept;
    }

    private V Style(int day, int style)
    {
        (int youngest, int oldest) = style == 0 ? (21, 252) : (0, 21);
        V window = ByDay(t => day - 1 - t is >= 0 and int age
            ? Math.Pow(0.5, 2.0 * age / oldest) + (age >= youngest && age < oldest ? 1 : 0)
            : 0);
        V x = ByAsset(i => window * Known(_y.Column(i)));
        x -= _established.Average(i => x[i]);
        double scale = _established.Average(i => Math.Abs(x[i]));
        return x.Map(value => scale == 0 ? 0 : value / Math.Sqrt((2 * scale * scale) + (value * value)));
    }

    private (M Design, M Solver, M Returns, M Residuals, V D, int Styles) CrossFit(M y, M g, M b, M searched, M links)
    {
        V variances = MeanSquares(y, _w), left = MeanSquares(y - (g * b), _w);
        V d = ByAsset(i => _established.Contains(i) ? 1 / Math.Max(left[i], 1e-4 * variances[i]) : 0);
        V deviations = ByAsset(i => Clip(searched.Column(i)).Deviation);
        V kind = (2 * _sigma / Typical(_sigma)).PointwisePower(2).PointwiseMinimum(1);
        V[] steady = [Ones(_assets), deviations / Typical(deviations), kind];
        int room = Math.Max(0, MostColumns - g.ColumnCount);
        steady = [.. steady.Take(Math.Min(room, _established.Count(i => kind[i] < 0.5) >= 3 ? 3 : 2))
            .Select(x => ByAsset(i => _established.Contains(i) ? x[i] : _established.Average(j => x[j])))];
        int styles = Math.Min(room - steady.Length, 2);
        V kept = ByAsset(i => Count(_y, i) >= _enough && variances[i] <= 0.1 * _sigma[i] * _sigma[i] ? 0 : 1);
        (M X, M Solver) Design(M loadings, int day, V weights)
        {
            static M Solver(M x, V d) =>
                x.TransposeThisAndMultiply(Rows(x, d)).PseudoInverse() * Rows(x, d).Transpose();
            M x = Columns(
                [.. loadings.EnumerateRows(), .. steady.Select(each => (links * each).PointwiseMultiply(kept))]);
            for (int style = 0; style < styles; style++)
            {
                V whole = (links * Style(day, style)).PointwiseMultiply(kept);
                V rest = whole - (x * (Solver(x, weights) * whole));
                double length = Math.Sqrt(weights * rest.PointwisePower(2));
                x = x.Append((length > 1e-6 * Math.Sqrt(weights * whole.PointwisePower(2))
                    ? rest / length : 0 * rest).ToColumnMatrix());
            }

            return (x, Solver(x, weights));
        }

        (M design, M solver) = Design(b, _days, d);
        M returns = M.Build.Dense(_days, design.ColumnCount), residuals = y.Clone();
        M u = (y - (g * b)).Map(x => double.IsNaN(x) ? 0 : x);
        for (int end = _days, start; end > 0; end = start)
        {
            start = Math.Max(0, end - Math.Clamp(_days / 12, 1, 32));
            M Block(M x) => x.SubMatrix(start, end - start, 0, x.ColumnCount);
            M weighted = Block(Rows(g, _w)).Transpose(), filled = Block((g * b) + u);
            M without = b - ((1.01 * Dense.Identity(g.ColumnCount)) - (weighted * Block(g))).Solve(weighted * Block(u));
            (M then, M solverThen) = Design(without, start, ByAsset(i => d[i] * Count(Block(y), i) / (end - start)));
            M slopes = filled.TransposeAndMultiply(solverThen), fitted = slopes.TransposeAndMultiply(then);
            returns.SetSubMatrix(start, 0, fitted.TransposeAndMultiply(solver).MapIndexed(
                (t, k, x) => k < design.ColumnCount - styles ? x : slopes[t, k]));
            residuals.SetSubMatrix(start, 0, Block(y) - fitted);
        }

        return (design, solver, returns, residuals, d, styles);
    }

    private V Specific(M y, M residuals, V d, V leverages, bool[] isChild)
    {
        V level = Sizes(residuals, 1 / d, _established, 25 * _size);
        V s = MeanSquares(Rows(residuals, 1 / level.PointwiseSqrt()), Decay(252)) * (Fast(2) * level);
        s = s.PointwiseDivide(1 - leverages.PointwiseMinimum(0.85)).PointwiseMaximum(1e-8 * MeanSquares(y, _w));
        V own = ByAsset(i => _established.Contains(i) && !isChild[i] ? s[i] : 0);
        return ByAsset(i => own[i] > 0 ? s[i] * Math.Pow(Math.Clamp(s[i] / Typical(own), 0.25, 4), -0.15) : s[i]);
    }

    private M Common(M design, M returns, M noise, int styles)
    {
        M common = M.Build.Dense(_assets, _assets);
        int columns = design.ColumnCount;
        foreach ((int from, int count)
            in new[] { (0, columns - styles), (columns - styles, styles) }.Where(part => part.Item2 > 0))
        {
            var whole = noise.SubMatrix(from, count, from, count).Evd(Symmetricity.Symmetric);
            V deviations = whole.D.Diagonal().Map(value => value > 1e-15 * whole.D.Trace() ? Math.Sqrt(value) : 0);
            M root = whole.EigenVectors * M.Build.DiagonalOfDiagonalVector(deviations);
            M x = returns.SubMatrix(0, _days, from, count).TransposeAndMultiply(root.PseudoInverse());
            M directions = x.TransposeThisAndMultiply(Rows(x, _w)).Evd(Symmetricity.Symmetric).EigenVectors;
            x *= directions;
            var recent = x.TransposeThisAndMultiply(Rows(x, Fast(3)))
                .MapIndexed((i, j, value) => i == j ? value : 0.4 * value).Evd(Symmetricity.Symmetric);
            V variances =
                (1 + (5 * (Fast(3) * Fast(3)))) * (recent.D.Diagonal() - (0.25 + (0.75 / columns))).PointwiseMaximum(0);
            M a = design.SubMatrix(0, _assets, from, count) * root * directions * recent.EigenVectors;
            common += a * M.Build.DiagonalOfDiagonalVector(variances).TransposeAndMultiply(a);
        }

        return common;
    }

    private (V Common, V Specific) Listings(M y, V common, V specific)
    {
        double listing = 1.8 * 1.8 * Typical(common + specific);
        V variances = MeanSquares(y, _w);
        V held =
            ByAsset(i => Count(_y, i) < _enough ? Math.Min(common[i], Math.Max(listing, variances[i])) : common[i]);
        return (held, ByAsset(i =>
        {
            double share = 3.0 / (3 + Count(_y, i)) * (1 - ((double)Count(_y, i) / _enough));
            double prior = Math.Max(Typical(specific), listing - held[i]);
            return share > 0 ? Blend((1 - share) * specific[i], prior, Count(_y, i), share) : specific[i];
        }));
    }

    private V OwnVolatility(M y, V common, V specific)
    {
        V variances = MeanSquares(y, _w), recent = Decay(42), total = common + specific;
        V Own(int i) => recent.PointwiseMultiply(Present(y.Column(i)));
        V ratios = ByAsset(i =>
        {
            V limited = Known(y.Column(i)).PointwisePower(2).PointwiseMinimum(6 * variances[i] * _size);
            double kept = _w * limited / Coverage(y, i) / variances[i];
            return Count(y, i) < 8 || variances[i] == 0
                ? 0
                : recent * limited / (Own(i) * _size) / Math.Sqrt(kept) / total[i];
        });
        return ByAsset(i =>
        {
            double stale = 1 - Math.Pow(0.5, Silent(y, i) / 42.0);
            double pull = _established.Contains(i) ? 0.44 * specific[i] / (specific[i] + (0.05 * total[i])) : 0;
            double wilderThen = Math.Max(1, Own(i) * _size / Own(i).Sum() / (recent * _size));
            double ratio = ratios[i] / Typical(ratios);
            ratio = double.Lerp(ratio, Math.Max(variances[i] / total[i] / Typical(ratios), ratio * wilderThen), stale);
            return ratios[i] > 0 ? Math.Pow(Math.Clamp(ratio, 1.0 / 30, 30), double.Lerp(pull, 1, stale)) : 1;
        });
    }

    private V Doubt(M y, V total, bool[] isChild) => ByAsset(i =>
    {
        static double Ignorance(double moves) => 60 / (60 + moves);
        double least = isChild[i] ? _sigma[i] * Math.Max(0.05, 0.125 * Ignorance(Moves(y, i))) : 0;
        return !_established.Contains(i) ? 0
            : Math.Max(0, (least * least) - total[i])
                + (Math.Pow(Ignorance(_moves[i]) - Ignorance(_days - Silent(_y, i)), 2)
                    * (isChild[i] ? _sigma[i] * _sigma[i] : total[i]))
                + (Math.Pow(0.47 * _calmed[i], 2) * (Decay(42) * _size));
    });
}
