using Sirocco.Reporting.Figures;

namespace Sirocco.Reporting;

/// <summary>An ensemble over time: a panel for each output, with sample paths, the median, a band and the noise-free solution.</summary>
internal static class EnsembleFigure
{
    /// <summary>How many paths a run should keep for its figure.</summary>
    public const int SamplePaths = 3;

    /// <summary>More panels than this do not fit a page.</summary>
    public const int MostPanels = 12;

    private const double SampleWidth = 0.35;

    public static Label TimeLabel { get; } = Label.Math("time t");

    /// <param name="noiseFree">Null if there is none, or if the ensemble is itself free of noise.</param>
    /// <param name="names">The outputs to show; by default the first states.</param>
    public static Figure Of(Ensemble ensemble, Ensemble? noiseFree, IEnumerable<string>? names = null, bool isLog = false) =>
        new([.. (names ?? ensemble.Model.StateNames.Take(MostPanels)).Select(name => PanelOf(name, isLog, [.. Paths(ensemble, name), .. Reference(noiseFree, name)]))]);

    public static Panel PanelOf(string name, bool isLog, ImmutableArray<Layer> layers) =>
        new(new Axis(TimeLabel), new Axis(Label.Math(name)) { IsLog = isLog, Max = isLog ? null : Ceiling(layers) }, layers);

    /// <summary>One statistic of an output, at each time.</summary>
    public static double[] Curve(Ensemble ensemble, string name, Func<Summary, double> statistic) => [.. ensemble.Series(name).Select(statistic)];

    /// <summary>The band, the kept paths and the median; or the one path, if that is all there is.</summary>
    public static IEnumerable<Layer> Paths(Ensemble ensemble, string name)
    {
        var (times, isStepped) = (ensemble.Times, ensemble.Method is Method.Exact or Method.Tau);
        var median = Curve(ensemble, name, summary => summary.Median);
        if (ensemble.Paths == 1)
        {
            var isSolution = ensemble.Method == Method.Ode;
            return [new Line(isSolution ? "noise-free" : "sample path", times, median) { InLegend = !isSolution, Width = isSolution ? 1.3 : 0.7, IsStepped = isStepped }];
        }

        return
        [
            new Band($"5% to 95% of {Numbers.Count(ensemble.Paths)} paths", times, Curve(ensemble, name, summary => summary.Q05), Curve(ensemble, name, summary => summary.Q95)),
            .. ensemble.SamplePaths(name).Select(path => new Line("sample paths", times, path) { Color = new Color(0x33475B, 0.42), Width = SampleWidth, IsStepped = isStepped }),
            new Line("median", times, median) { Width = 1.6 },
        ];
    }

    /// <summary>The noise-free solution, as it is drawn over paths.</summary>
    public static IEnumerable<Layer> Reference(Ensemble? noiseFree, string name) => noiseFree is null || !noiseFree.Names.Contains(name)
        ? []
        : [new Line(ReferenceName(noiseFree.Model), noiseFree.Times, Curve(noiseFree, name, summary => summary.Mean)) { Color = Palette.Vermilion, Dash = Dash.Dashed, Width = 1 }];

    public static string ReferenceName(Model model) => model.Dynamics.Regimes is [var first, _, ..] ? $"noise-free, held in regime {first}" : "noise-free";

    /// <summary>With heavy tails, one sample's spike would flatten the band, so it may run off the top instead.</summary>
    private static double? Ceiling(ImmutableArray<Layer> layers)
    {
        var values = layers.SelectMany(layer => LayerPainter.Extent(layer).Y.Where(double.IsFinite), (layer, value) => (IsSample: layer.Width == SampleWidth, value))
            .ToLookup(each => each.IsSample, each => each.value);
        var (low, high) = (values[false].DefaultIfEmpty().Min(), values[false].DefaultIfEmpty().Max());
        return high > low && values[true].Any(value => value > high + (3 * (high - low))) ? high + (high - low) : null;
    }
}
