namespace FactorCov.Cli;

/// <summary>Shocks by name, as <c>Market=-5%</c> or <c>sector=Energy=-0.1</c>.</summary>
internal sealed class ShockFlags
{
    private readonly Option<string[]> _shocks = new("--shock")
    {
        HelpName = "NAME=MOVE",
        Description = "A move of a factor, a named exposure or an asset, as Market=-5%. It may be repeated.",
    };

    private readonly Option<StressKind?> _kind = Flag.Choice<StressKind>(
        "--kind", "Whether the rest follows the shocks or stands still. Default: show both.");

    public ShockFlags() => _shocks.Validators.Add(result =>
    {
        foreach (string text in result.Tokens.Select(token => token.Value).Where(text => Split(text) is null))
        {
            result.AddError($"--shock takes a name and a move, such as Market=-5% or Market=-0.05, not '{text}'.");
        }
    });

    public IEnumerable<Option> All => [_shocks, _kind];

    public bool AreGiven(ParseResult arguments) => arguments.GetValue(_shocks) is [_, ..];

    /// <summary>The meanings to show: none without shocks.</summary>
    public StressKind[] Kinds(ParseResult arguments) => (AreGiven(arguments), arguments.GetValue(_kind)) switch
    {
        (true, StressKind kind) => [kind],
        (true, null) => Enum.GetValues<StressKind>(),
        (false, null) => [],
        _ => throw new ArgumentException("--kind needs --shock."),
    };

    public Shock[] Read(ParseResult arguments, FactorModel model, Exposures? exposures, Terminal terminal) =>
    [
        .. (arguments.GetValue(_shocks) ?? []).Select(text =>
        {
            (string name, double move) = Split(text)!.Value;
            if (Math.Abs(move) >= 1 && !text.EndsWith('%'))
            {
                terminal.Warn($"'{text}' is a move of {Figure.Percent(move, 0)}. For percent, write {text}%.");
            }

            return Resolve(name, move, model, exposures);
        }),
    ];

    /// <summary>
    /// The shocks for one kind of stress. Where all else stands still, what is priced in a currency moves with it.
    /// </summary>
    public static Shock[] For(StressKind kind, Shock[] shocks, Holdings holdings, Terminal terminal)
    {
        if (kind != StressKind.Isolated)
        {
            return shocks;
        }

        Shock[] isolated = Array.ConvertAll(shocks, shock =>
            shock.Target == ShockTarget.Asset && CurrencySummary.ExposureTo(shock.Name, holdings) is string exposure
                ? new Shock(ShockTarget.Exposure, exposure, shock.Move)
                : shock);
        if (isolated.Any(shock => shock.Target == ShockTarget.Asset && !IsLinked(holdings.Model.IndexOf(shock.Name)))
            && holdings.Held.Any(IsLinked))
        {
            terminal.Warn("In an isolated shock to an asset, those that are linked to it stand still. To move what is "
                + "priced in a currency with it, give the file of currencies as --exposures.");
        }

        return isolated;

        bool IsLinked(int asset) => holdings.Model.BasisOf(asset).IsLinked;
    }

    private static (string Name, double Move)? Split(string text)
    {
        int equals = text.LastIndexOf('=');
        bool isPercent = text.EndsWith('%');
        return equals > 0 && Flag.ToNumber(text[(equals + 1)..^(isPercent ? 1 : 0)]) is double move
            ? (text[..equals].Trim(), isPercent ? move / 100 : move)
            : null;
    }

    // SPY may well be both an asset and a factor, and then it must be written asset:SPY or factor:SPY.
    private static Shock Resolve(string name, double move, FactorModel model, Exposures? exposures)
    {
        Shock[] meanings =
        [
            .. from target in Enum.GetValues<ShockTarget>()
               let prefix = $"{Flag.Word(target)}:"
               let bare = name.StartsWith(prefix, StringComparison.Ordinal) ? name[prefix.Length..] : name
               where IndexOf(target, bare) >= 0
               select new Shock(target, bare, move),
        ];
        return meanings switch
        {
            [Shock only] => only,
            [] => throw new ArgumentException(
                $"'{name}' is no asset, exposure or factor of this model, and case matters. "
                + $"The factors are {(model.Factors.Count == 0 ? "none" : string.Join(", ", model.Factors.Take(8)))}"
                + (model.Factors.Count > 8 ? " and more. " : ". ")
                + (exposures is null
                    ? "An exposure needs --exposures."
                    : $"An exposure is written as '{exposures.Names[0]}'.")),
            _ => throw new ArgumentException($"'{name}' has more than one meaning. Write "
                + $"{string.Join(" or ", meanings.Select(shock => $"{Flag.Word(shock.Target)}:{name}"))}."),
        };

        int IndexOf(ShockTarget target, string bare) => target switch
        {
            ShockTarget.Factor => model.IndexOfFactor(bare),
            ShockTarget.Asset => model.IndexOf(bare),
            _ => exposures?.IndexOf(bare) ?? -1,
        };
    }
}
