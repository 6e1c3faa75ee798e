using System.Text.RegularExpressions;
using static System.FormattableString;

namespace FactorCov.Data.Tests;

/// <summary>One random long-short book, written in every mix of the ways in which brokers write one.</summary>
public sealed class BookPropertyTests : FileTest
{
    private static readonly (string Code, double Rate)[] Currencies = [("USD", 1), ("EUR", 1.25), ("JPY", 0.008)];

    private enum Sign { Signed, Side, SharesOnly, Both }

    private enum Money { One, RateToBase, Rate, InverseRate, Converted, BesideLocal, NoRate }

    [Fact]
    public void It_reads_back_or_is_refused_with_advice_that_works()
    {
        Random random = new(Reading.Seed);
        Position[] book = [.. Enumerable.Range(0, 7).Select(i => new Position(
            $"S{i}", random.Next(2, 400) * 2 * (i % 2 == 0 ? 1 : -1), random.Next(200, 9000) / 8.0, i % 3))];
        int refusals = 0;
        foreach ((Sign sign, Money money, int mix) in
            from sign in Enum.GetValues<Sign>()
            from money in Enum.GetValues<Money>()
            from mix in Enumerable.Range(0, 32)
            select (sign, money, mix))
        {
            // Without the yen, a rate's size does not show its direction.
            Position[] held = Array.FindAll(book, position => (mix & 16) == 0 || position.Currency < 2);
            Style style = new(sign, money, (mix & 1) > 0, (mix & 2) > 0, (mix & 4) > 0, (mix & 8) > 0);
            string text = style.Write(held, random);
            IReadOnlyList<KeyValuePair<string, double>> read;
            try
            {
                read = WeightsFile.Read(Write(text, "book.csv"));
            }
            catch (DataFileException refusal)
            {
                refusals++;
                read = Follow(refusal.Message, style, held, text, random);
            }

            Assert.True(
                read.Select(pair => pair.Key).SequenceEqual(held.Select(position => position.Name))
                    && read.Zip(held).All(pair => Math.Abs((pair.First.Value / style.Amount(pair.Second)) - 1) <= 1e-9),
                $"{text}\nwas read as {string.Join(' ', read)}");
        }

        // Those with no rate, and those whose rate could be either way round.
        Assert.Equal(4 * (32 + 16 + 16), refusals);
    }

    private IReadOnlyList<KeyValuePair<string, double>> Follow(
        string advice, Style style, Position[] held, string text, Random random)
    {
        if (style.Money == Money.NoRate)
        {
            Assert.Contains("Add a column 'rate to base'", advice, StringComparison.Ordinal);
            return WeightsFile.Read(Write((style with { Money = Money.RateToBase }).Write(held, random), "book.csv"));
        }

        RateQuote quote = style.Money == Money.InverseRate ? RateQuote.PerBase : RateQuote.InBase;
        Assert.Matches(Regex.Escape($"RateQuote.{quote}"), advice);
        return WeightsFile.Read(Write(text, "book.csv"), new FileFormat { RateQuote = quote });
    }

    private sealed record Position(string Name, int Shares, double Price, int Currency);

    private sealed record Style(Sign Sign, Money Money, bool Multiplies, bool Accounts, bool Cash, bool Values)
    {
        public double Amount(Position held) => held.Shares * held.Price * Multiplier(held) * Unit(held).Rate;

        public string Write(Position[] book, Random random)
        {
            List<Dictionary<string, object>> rows =
            [
                .. book.SelectMany(held => Accounts && held.Name is "S0" or "S1"
                    ? [Row(held with { Shares = held.Shares * 2 }, "A"), Row(held with { Shares = -held.Shares }, "B")]
                    : new[] { Row(held, "A") }),
            ];
            if (Cash)
            {
                rows.Insert(random.Next(rows.Count), Row(new Position("MMF", 1234, 1, 0), "A"));
            }

            string[] header = [.. rows[0].Keys];
            random.Shuffle(header);
            return string.Join('\n', [
                string.Join(',', header),
                .. rows.Select(row => string.Join(',', header.Select(name => Invariant($"{row[name]}"))))]);
        }

        private int Multiplier(Position held) => Multiplies && held.Name is "S3" or "S4" ? 50 : 1;

        private (string Code, double Rate) Unit(Position held) => Currencies[Money == Money.One ? 0 : held.Currency];

        private Dictionary<string, object> Row(Position held, string account)
        {
            (string code, double rate) = Unit(held);
            double local = (Sign is Sign.Signed or Sign.Both ? held.Shares : Math.Abs(held.Shares)) * held.Price
                * Multiplier(held);
            (bool Has, string Name, object Cell)[] cells =
            [
                (true, "Symbol", held.Name),
                (true, "Quantity", Sign == Sign.Side ? Math.Abs(held.Shares) : held.Shares),
                (true, "Price", held.Price),
                (Sign is Sign.Side or Sign.Both, "Side", held.Shares < 0 ? "Short" : "Long"),
                (Multiplies, "Multiplier", Multiplier(held)),
                (Accounts, "Account", account),
                (Cash, "Asset Class", held.Name == "MMF" ? "Money Market" : "Equity"),
                (Money != Money.One, "Currency", code),
                (Money == Money.RateToBase, "rate to base", rate),
                (Money is Money.Rate or Money.InverseRate, "FX Rate", Money == Money.Rate ? rate : 1 / rate),
                (Values || Money == Money.Converted, "Market Value", Money == Money.Converted ? local * rate : local),
                (Money == Money.BesideLocal, "Value in USD", local * rate),
            ];
            return cells.Where(cell => cell.Has).ToDictionary(cell => cell.Name, cell => cell.Cell);
        }
    }
}
