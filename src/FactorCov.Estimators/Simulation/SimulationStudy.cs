using FactorCov.Kernels;

namespace FactorCov;

/// <summary>The simulation of Fan, Liao and Mincheva (2011): estimators against a covariance that is known.</summary>
public static class SimulationStudy
{
    /// <summary>
    /// Draws markets from <see cref="SimulatedMarket.Paper"/> and measures four estimators on each: <c>factorcov</c>
    /// (the options given), <c>paper</c> (as printed), <c>strict</c> (no residual covariances) and <c>sample</c>
    /// (divisor T - 1). The results do not depend on the number of threads. This allocates.
    /// </summary>
    /// <param name="options">The options, or null for the paper's grid.</param>
    /// <param name="progress">Told the share of the work that is done, from 0 to 1, by one thread at a time.</param>
    /// <param name="cancellation">Stops the study.</param>
    /// <returns>Four rows for each number of assets, in the order given.</returns>
    /// <exception cref="ArgumentException">The options cannot be fitted to markets of this shape.</exception>
    public static IReadOnlyList<StudyRow> Run(
        StudyOptions? options = null, IProgress<double>? progress = null, CancellationToken cancellation = default)
    {
        options ??= new StudyOptions();
        using WorkerTeam team = new(Math.Min(options.Fit.Threads, options.Draws)) { Cancellation = cancellation };
        using ThreadLocal<StudyScorer> scorer = new(() => new StudyScorer(options.Fit, cancellation));
        List<StudyRow> rows = [];

        // A draw counts as p^2 units of work, which follows its cost far better than counting draws.
        long total = options.Draws * options.Assets.Sum(assets => (long)assets * assets), done = 0;
        Lock reporting = new();
        foreach (int assets in options.Assets)
        {
            Score[][] scores = new Score[options.Draws][];
            team.Run(new Job(Draw), options.Draws);
            rows.AddRange(StudyScorer.Estimators.Select(
                (name, index) => Summarize(assets, name, Array.ConvertAll(scores, draw => draw[index]))));

            void Draw(int draw)
            {
                scores[draw] = scorer.Value!.Judge(Market(options, assets, draw));
                lock (reporting)
                {
                    done += (long)assets * assets;
                    progress?.Report((double)done / total);
                }
            }
        }

        return rows.AsReadOnly();
    }

    internal static SimulatedMarket Market(StudyOptions options, int assets, int draw)
    {
        ulong ofSize = RandomStream.Mix(RandomStream.Mix((ulong)options.Seed) + (ulong)assets);
        return SimulatedMarket.Paper(assets, options.Days, (long)(ofSize + (ulong)draw));
    }

    private static StudyRow Summarize(int assets, string estimator, Score[] scores) => new()
    {
        Assets = assets,
        Estimator = estimator,
        SigmaNorm = StudyError.Of(Array.ConvertAll(scores, score => score.SigmaNorm)),
        MaxNorm = StudyError.Of(Array.ConvertAll(scores, score => score.MaxNorm)),
        InverseNorm = scores.All(score => score.InverseNorm is not null)
            ? StudyError.Of(Array.ConvertAll(scores, score => score.InverseNorm!.Value))
            : null,
        DefiniteShare = scores.Count(score => score.IsDefinite) / (double)scores.Length,
    };

    private readonly struct Job(Action<int> run) : IJob
    {
        public void Run(int task, Workspace scratch) => run(task);
    }
}
