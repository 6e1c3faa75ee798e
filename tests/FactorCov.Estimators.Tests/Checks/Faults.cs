using static FactorCov.FitWarningKind;

namespace FactorCov.Estimators.Tests;

/// <summary>
/// Each kind of bad market, with what the checks must find in it; and look-alikes in which they must not.
/// </summary>
internal static class Faults
{
    public static readonly Dictionary<string, Func<FaultyMarket, Finding[]>> All = new()
    {
        ["clean"] = _ => [],
        ["bad tick"] = market => Tick(market, 100),
        ["low tick"] = market => Tick(market, 0.001),
        ["threefold tick"] = market => Tick(market, 3),
        ["wrong for three rows"] = market =>
        {
            Array.ForEach([25, 26, 27], row => market.Misprice("S003", row, 10));
            return [new(BadTick, "S003", 25, 28)];
        },
        ["bad row"] = market =>
            [.. market.Returns.Keys.Select(asset => Tick(market, 100, asset)[0])],
        ["impossible last day"] = market => Jump(market, market.Rows - 1, 99, ImpossibleReturn),
        ["loss beyond ruin"] = market => Jump(market, 9, -1.5, ImpossibleReturn),
        ["bankruptcy"] = market => Jump(market, market.Rows - 1, -1, null),
        ["tenfold split"] = market => Jump(market, 30, -0.9, UnadjustedSplit),
        ["crash"] = market => Jump(market, 30, -0.59, null),
        ["frozen to the end"] = market => Frozen(market, market.Rows / 2, market.Rows),
        ["frozen for a while"] = market => Frozen(market, 20, 34),
        ["frozen nearly throughout"] = market => Frozen(market, market.Rows / 8, market.Rows),
        ["flat"] = market =>
        {
            Array.Clear(market.Returns["S003"]);
            return [new(ConstantAsset, "S003")];
        },
        ["delisted"] = market =>
        {
            market.Returns["S003"].AsSpan(^12).Fill(double.NaN);
            return [new(StoppedTrading, "S003", market.Rows - 12, market.Rows - 1)];
        },
        ["listed late"] = market =>
        {
            market.Returns["S003"].AsSpan(..(market.Rows / 3)).Fill(double.NaN);
            return [];
        },
        ["thin"] = market => Thin(market, _ => market.Uniform() < 0.6),
        ["trades every other day"] = market => Thin(market, row => row % 2 == 0),
        ["decimals among percent"] = market => Rescale(market, 0.01),
        ["percent among decimals"] = market => Rescale(market, 100),
        ["a fund of bills"] = market =>
        {
            market.Returns["S003"] = [.. market.Noise(1e-4).Zip(market.Rate(), (noise, rate) => noise + (1.5 * rate))];
            return [];
        },
        ["collinear"] = market =>
        {
            (market.Factors["B"], market.Factors["Other"]) = (market.Noise(0.005), market.Noise(0.005));
            market.Factors["C"] = [.. market.Factors["Mkt"].Zip(market.Factors["B"], (m, b) => Math.Round(m + b, 4))];
            return [new(CollinearFactor, "Mkt"), new(CollinearFactor, "B"), new(CollinearFactor, "C")];
        },
        ["factors late"] = market => Shift(market, [0, .. market.Factors["Mkt"][..^1]]),
        ["factors early"] = market => Shift(market, [.. market.Factors["Mkt"][1..], 0]),
        ["no overlap"] = market =>
        {
            int half = market.Rows / 2;
            foreach ((int asset, double[] returns) in market.Returns.Values.Index())
            {
                returns.AsSpan(asset < 4 ? half.. : ..half).Fill(double.NaN);
            }

            return
            [
                new(NoCommonDays, "S000", 0, half - 1),
                .. market.Returns.Keys.Take(4).Select(name => new Finding(StoppedTrading, name, half, market.Rows - 1)),
            ];
        },
    };

    /// <summary>What the checks found, without the warnings about how the model was made.</summary>
    public static FitWarning[] Found(FactorModel model) =>
        [.. model.Warnings.Where(
            warning => warning.Kind is ConstantAsset or (>= ImpossibleReturn and <= NoCommonDays))];

    private static Finding[] Tick(FaultyMarket market, double times, string asset = "S003")
    {
        market.Misprice(asset, 25, times);
        return [new(BadTick, asset, 25, 26)];
    }

    private static Finding[] Jump(FaultyMarket market, int row, double move, FitWarningKind? kind)
    {
        market.Returns["S003"][row] = move;
        return kind is null ? [] : [new(kind.Value, "S003", row, row)];
    }

    private static Finding[] Frozen(FaultyMarket market, int first, int end)
    {
        market.Returns["S003"].AsSpan(first..end).Clear();

        // Beside a rate that changes, a small true loss cannot be told from an idle day.
        market.Returns["S003"][first - 1] = 0.02;
        if (end < market.Rows)
        {
            market.Returns["S003"][end] = 0.03;
        }

        return [new(FrozenPrice, "S003", first, end - 1)];
    }

    private static Finding[] Thin(FaultyMarket market, Func<int, bool> isIdle)
    {
        market.Idle("S003", isIdle);
        return [new(ThinTrading, "S003")];
    }

    private static Finding[] Rescale(FaultyMarket market, double times)
    {
        string[] names = ["S001", "S002", "S007"];
        foreach (string name in names)
        {
            market.Returns[name] = [.. market.Returns[name].Select(value => value * times)];
        }

        return [.. names.Select(name => new Finding(OtherUnit, name))];
    }

    private static Finding[] Shift(FaultyMarket market, double[] shifted)
    {
        market.Factors["Mkt"] = shifted;
        return [new(ShiftedFactor, "Mkt")];
    }

    /// <summary>A warning that is due. Days that are null are not compared.</summary>
    public sealed record Finding(FitWarningKind Kind, string Name, int? FirstDay = null, int? LastDay = null)
    {
        public bool Matches(FitWarning warning) => (Kind, Name) == (warning.Kind, warning.Asset ?? warning.Factor)
            && (FirstDay is null || (FirstDay, LastDay) == (warning.FirstDay, warning.LastDay));
    }
}
