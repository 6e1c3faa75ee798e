namespace FactorCov.Cli;

/// <summary>A command of the tool. It fails by throwing; <see cref="Tool"/> words the message.</summary>
/// <param name="name">The word that selects it.</param>
/// <param name="description">One sentence for the help.</param>
/// <param name="examples">Whole command lines, at least one. The tests run them.</param>
internal abstract class ToolCommand(string name, string description, params string[] examples)
    : Command(name, description)
{
    public IReadOnlyList<string> Examples { get; } = examples;

    public abstract void Run(ParseResult arguments, Terminal terminal, CancellationToken cancellation);

    /// <summary>Adds flags, in the order in which the help lists them.</summary>
    protected void Accept(params IEnumerable<Option> flags)
    {
        foreach (Option flag in flags)
        {
            Add(flag);
        }
    }
}
