using Sirocco.Reporting.Figures;
using Sirocco.Sweeps;

namespace Sirocco.Reporting;

/// <summary>Heat maps of a measure over two parameters, and above all the threshold map.</summary>
internal static class MapFigure
{
    private const double ThresholdMapWidth = 420;

    // Dark enough to be seen on the map's blue and on its red.
    private static readonly Color[] RegionColors = [new(0x00614A), new(0x6A2C91), new(0x8A5A00), new(0xB0206A), new(0x4D4D4D)];
    private static readonly Hatch[] Hatches = [Hatch.Rising, Hatch.Falling, Hatch.Vertical, Hatch.Horizontal];

    public static SweepFigure Plain(Sweep sweep, int index, int across, int up)
    {
        var (measure, grid) = (sweep.Plan.Measures[index], GridOf(Surface.Of(sweep, index, across, up)));
        var (name, level) = (SweepAxes.LabelOf(measure), SweepAxes.Threshold(measure));
        Layer[] contour = level is { } value ? [new Contour(name + $" = {Numbers.Short(value)}", grid, value) { Color = Palette.Ink, Dash = value == 0 ? Dash.Solid : Dash.Dashed }] : [];
        return new SweepFigure(
            new Figure(new Panel(SweepAxes.Of(sweep.Axes[across]), SweepAxes.Of(sweep.Axes[up]), [new HeatMap(name, grid) { Center = level }, .. contour])),
            grid.Values.Cast<double>().Any(double.IsNaN) ? [$"Where it is grey, {measure.Name} has no value."] : [],
            []);
    }

    /// <param name="largestError">Of the rates; 0 if they are exact.</param>
    public static SweepFigure Threshold(ThresholdMap map, double largestError)
    {
        var (rates, r0) = (GridOf(map.Rate), GridOf(map.R0));
        var regions = map.Regions.GroupBy(region => string.Concat(region.Holds.Select(holds => holds ? '1' : '0'))).ToList();
        var bounded = regions.Where(alike => alike.Key.Contains('0') && alike.Key.Contains('1')).OrderBy(alike => !alike.Any(IsDeciding));
        ImmutableArray<Layer> layers =
        [
            new HeatMap("invasion rate", rates) { Center = 0 },
            .. bounded.Select((alike, i) => new Region(Names(alike), GridOf(alike.First().Margin), alike.Any(IsDeciding) ? Hatches[i % Hatches.Length] : Hatch.None)
            {
                Color = RegionColors[i % RegionColors.Length],
                Width = 0.9,
                Dash = alike.Any(IsDeciding) ? Dash.Solid : i % 2 == 0 ? Dash.Dotted : Dash.DashDot,
            }),
            new Contour("invasion rate = 0", rates, 0) { Color = Palette.Ink, Width = 1.5, InLegend = Crosses(rates, 0) },
            new Contour(Label.Math("R0 = 1"), r0, 1) { Color = Palette.Ink, Dash = Dash.Dashed, InLegend = Crosses(r0, 1) },
        ];
        string?[] notes =
        [
            "A rare infection dies out where the map is blue, and grows where it is red.",
            rates.Values.Cast<double>().Any(double.IsNaN) ? "Where it is grey there is no rate." : null,
            largestError > 0 ? $"The rate is simulated, with a standard error of at most {Numbers.Short(largestError, 2)}." : null,
            bounded.Any() ? "Each outline bounds the points at which a claim's hypotheses hold; it is hatched if the claim concludes extinction or persistence." : null,
            Coverage(map),
            .. map.Regions.Select(region =>
                map.IsAtOdds(region, isExtinct: true, 3 * largestError) ? $"\"{region.Claim.Name}\" concludes extinction on part of the red area."
                : map.IsAtOdds(region, isExtinct: false, 3 * largestError) ? $"\"{region.Claim.Name}\" concludes persistence on part of the blue area."
                : null),
            Unbounded('0', "everywhere"),
            Unbounded('1', "nowhere"),
        ];
        return new SweepFigure(new Figure(new Panel(SweepAxes.Of(map.X), SweepAxes.Of(map.Y), layers)) { Width = ThresholdMapWidth }, [.. notes.OfType<string>()], []);

        string? Unbounded(char absent, string where) => regions.Find(alike => !alike.Key.Contains(absent)) is { } claims
            ? $"Hypotheses that hold {where} on this map: {string.Join("; ", claims.Select(region => region.Claim.Name))}."
            : null;
    }

    private static bool IsDeciding(ClaimRegion region) => region.IsDeciding;

    // "Theorem 3, as printed" and "Theorem 3, repaired" become one entry that names the theorem once.
    private static string Names(IEnumerable<ClaimRegion> alike) => string.Join("; ", alike.Select(region => region.Claim.Name.Split(", ", 2)).GroupBy(parts => parts[0])
        .Select(theorem => theorem.All(parts => parts.Length == 2) ? $"{theorem.Key}, {string.Join(" and ", theorem.Select(parts => parts[1]))}" : string.Join("; ", theorem.Select(parts => string.Join(", ", parts)))));

    private static string? Coverage(ThresholdMap map)
    {
        var parts = new[] { (Share: map.ShareDecided(isExtinct: true), Words: "extinction on {0} of the blue area"), (Share: map.ShareDecided(isExtinct: false), Words: "persistence on {0} of the red area") }
            .Where(part => !double.IsNaN(part.Share)).Select(part => part.Words.Replace("{0}", $"{Numbers.Fixed(100 * part.Share, 0)}%")).ToList();
        return map.Regions.Any(IsDeciding) && parts.Count > 0 ? $"The claims conclude {string.Join(" and ", parts)}." : null;
    }

    private static bool Crosses(Grid grid, double level) => grid.Values.Cast<double>().Any(value => value > level) && grid.Values.Cast<double>().Any(value => value <= level);

    private static Grid GridOf(Surface surface) => new(surface.X, surface.Y, surface.Values);
}
