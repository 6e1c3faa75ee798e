using FactorCov.Kernels;

namespace FactorCov;

/// <summary>
/// The leading principal components over time of some series, from the smaller of their Gram matrices.
/// </summary>
internal ref struct PrincipalComponents
{
    // Eigenvalues below this share of the largest are rounding error.
    private const double Negligible = 1e-13;

    private readonly MatrixView _series;
    private readonly WorkerTeam _team;
    private readonly int _varying;
    private readonly int _regressors;
    private LeadingEigen _eigen;

    /// <summary>Starts the search, which lives in the caller's frame of the team's scratch.</summary>
    /// <param name="series">Weighted days by assets.</param>
    /// <param name="gram">Their <see cref="Gram.Smaller"/>.</param>
    /// <param name="varying">The number of series that are not zero.</param>
    /// <param name="regressors">The number of regressors that they are orthogonal to.</param>
    /// <param name="team">The threads.</param>
    public PrincipalComponents(MatrixView series, SymmetricMatrix gram, int varying, int regressors, WorkerTeam team)
    {
        int order = gram.Lower.Rows;
        _series = series;
        (_team, _varying, _regressors) = (team, varying, regressors);

        // A start that is fixed in time makes the whole iteration blind to the order of the assets.
        Span<double> overDays = team.Scratch.Take<double>(series.Rows), start = overDays;
        StartingVector.Fill(overDays, seed: 0);
        if (order != series.Rows)
        {
            start = team.Scratch.Take<double>(order);
            KernelSet.Widest.Project(series, overDays, start);
        }

        _eigen = new LeadingEigen(gram, start, team);
        double negligible = Negligible * _eigen.Value(0);
        int used = 0;
        for (int i = 0; i < order; i++)
        {
            used += gram.Lower[i, i] > negligible ? 1 : 0;
        }

        // A matrix of much lower rank than its shape allows ends the recurrence early, and is then reduced whole.
        Rank = !(negligible > 0) ? 0
            : _eigen.IsWhole ? _eigen.CountAbove(negligible, order)
            : Math.Min(varying, order == series.Rows ? used - regressors : Math.Min(used, series.Rows - regressors));
    }

    /// <summary>The number of eigenvalues that are not zero.</summary>
    public int Rank { get; }

    public double Value(int rank) => _eigen.Value(rank);

    public int CountAbove(double level, int most) => _eigen.CountAbove(level, most);

    /// <summary>How many stand out from noise, if the series have unit variance.</summary>
    public int CountFactors(double effectiveDays) =>
        FactorCount.Of(ref _eigen, Rank, _varying, effectiveDays, _regressors, _team.Scratch);

    /// <summary>Makes the first few the design's latent factors.</summary>
    /// <param name="count">How many.</param>
    /// <param name="tolerance">The relative residual of each eigenvector.</param>
    /// <param name="design">Receives the scores.</param>
    public void SetScores(int count, double tolerance, Design design)
    {
        Workspace scratch = _team.Scratch;
        using Workspace.Frame frame = scratch.Enter();
        design.AddLatent(count);
        if (_eigen.Order == _series.Rows)
        {
            _eigen.LeadingVectors(tolerance, design.Scores);
        }
        else
        {
            MatrixSpan directions = scratch.TakeMatrix(_eigen.Order, count);
            _eigen.LeadingVectors(tolerance, directions);
            KernelSet.Widest.Multiply(_series, directions, design.Scores, Update.Overwrite, scratch);
        }

        design.OrthonormalizeScores(scratch);
    }
}
