namespace FactorCov.Cli;

/// <summary>The level and distribution of value at risk, shared by every command that gives one.</summary>
internal sealed class TailFlags
{
    private readonly Option<double?> _level = Flag.Number(
        "--level", "X", "The confidence of value at risk and expected shortfall. Default: 0.99.");

    private readonly Option<double?> _studentT = Flag.Number(
        "--student-t", "DOF", "Take losses as Student-t. Default: 5 degrees for a forecast, else normal.");

    private readonly Option<bool> _normal = Flag.Switch("--normal", "Take losses as normal, even for a forecast.");

    public IEnumerable<Option> All => [_level, _studentT, _normal];

    /// <summary>A tail as tables name it: <c>99%, 1 period, Student-t(5)</c>.</summary>
    public static string Describe(LossTail tail) =>
        Invariant($"{100 * tail.Level:G10}%, {tail.Horizon} period{(tail.Horizon == 1 ? "" : "s")}, ")
        + (tail.DegreesOfFreedom is double freedom ? Invariant($"Student-t({freedom})") : "normal");

    /// <summary>
    /// The tail that was asked for, or else that of <paramref name="usual"/>, given level and horizon.
    /// </summary>
    public LossTail Read(ParseResult arguments, Func<double, double, LossTail> usual, double horizon = 1)
    {
        double level = arguments.GetValue(_level) ?? 0.99;
        return (arguments.GetValue(_studentT), arguments.GetValue(_normal)) switch
        {
            (null, false) => usual(level, horizon),
            (null, true) => LossTail.Normal(level, horizon),
            (double freedom, false) => LossTail.StudentT(freedom, level, horizon),
            _ => throw new ArgumentException("--student-t and --normal both set the tail. Give one of them."),
        };
    }
}
