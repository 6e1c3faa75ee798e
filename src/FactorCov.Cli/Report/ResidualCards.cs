namespace FactorCov.Cli;

/// <summary>The report's part on what the factors leave: the map, the strongest pairs and the clusters.</summary>
internal static class ResidualCards
{
    private const string MapTitle = "Residual correlations";
    private const int PairsShown = 20, ClustersShown = 6, MembersShown = 24;

    public static string Render(FactorModel model)
    {
        if (model.Diagnostics.KeptPairs == 0)
        {
            return Html.Card(MapTitle, "No pair of assets was kept, so the residuals are taken as uncorrelated.", "");
        }

        ResidualGraph graph = new(model);
        Clustering clustering = new(graph);
        int[][] clusters = [.. clustering.Clusters.Take(ClustersShown)];
        return $"""
            <div class="row wide-left">{Map(graph, clustering.Order, clusters)}{Pairs(graph)}</div>
            {Clusters(graph, clusters)}
            """;
    }

    private static string Map(ResidualGraph graph, int[] order, int[][] clusters)
    {
        int perCell = CorrelationMap.AssetsPerCell(order.Length);
        int alone = graph.Names.Count - order.Length;
        string explanation = $"{Figure.Count(order.Length, "asset")}, ordered so that clusters lie along the diagonal."
            + (alone == 0 ? "" : $" Not drawn: {Figure.Count(alone, "asset")} in no kept pair.")
            + (perCell == 1 ? "" : Invariant($" A cell shows the strongest of {perCell} × {perCell} pairs."));
        string picture = CorrelationMap.Overview(graph, order, clusters) + CorrelationMap.Legend();
        return Html.Card(MapTitle, explanation, picture);
    }

    private static string Pairs(ResidualGraph graph)
    {
        TextTable table = new("Strongest pairs", "Asset", "With", "Correlation") { NameColumns = 2 };
        foreach (Link link in graph.StrongLinks.Take(PairsShown))
        {
            table.Add(graph.Names[link.From], graph.Names[link.To], Figure.Fixed(link.Correlation, 3));
        }

        return Html.Card(table.Title, "After the threshold and any repair.", Html.Table(table));
    }

    private static string Clusters(ResidualGraph graph, int[][] clusters)
    {
        IEnumerable<string> figures = clusters.Select((members, index) =>
        {
            string part = members.Length > MembersShown ? Invariant($", the {MembersShown} most linked shown") : "";
            return Invariant($"<figure><figcaption><b>{index + 1}</b> {Figure.Count(members.Length, "asset")}{part}")
                + $"</figcaption>{CorrelationMap.Magnified(graph, MostLinked(graph, members))}</figure>\n";
        });
        return Html.Card(
            "Largest clusters",
            "Assets that still move together once the factors are taken out. The numbers are those on the map.",
            $"""<div class="clusters">{string.Concat(figures)}</div>""");
    }

    private static int[] MostLinked(ResidualGraph graph, int[] members)
    {
        HashSet<int> inside = [.. members];
        return [.. members.Intersect(members.OrderByDescending(Ties).Take(MembersShown))];

        double Ties(int asset) => graph.Links(asset).Where(link => inside.Contains(link.To)).Sum(link => link.Strength);
    }
}
