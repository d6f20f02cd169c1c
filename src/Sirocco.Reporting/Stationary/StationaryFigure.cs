using Sirocco.Analysis;
using Sirocco.Reporting.Figures;
using Sirocco.Statistics;

namespace Sirocco.Reporting;

/// <summary>A panel for each state: the long-run histogram and density, the densities at two times, and the small-noise Gaussian.</summary>
internal static class StationaryFigure
{
    public static Figure Of(StationaryLaw law) =>
        new([.. law.States.Take(EnsembleFigure.MostPanels).Select(state => PanelOf(state, law))]) { Title = law.Converged ? null : (Label)law.Headline };

    /// <summary>What the figure leaves out.</summary>
    public static IEnumerable<string> Omissions(StationaryLaw law) =>
        law.States.Take(EnsembleFigure.MostPanels).Where(state => state.Picture.Pooled is { Outside: > 0.005 })
            .Select(state => $"{Numbers.Short(100 * state.Picture.Pooled!.Outside, 2)}% of the values of {state.Name} are zero or otherwise outside its panel.")
            .Concat(law.States.Count > EnsembleFigure.MostPanels ? [$"The figure has room for the first {EnsembleFigure.MostPanels} of {law.States.Count} states."] : []);

    private static Panel PanelOf(StationaryState state, StationaryLaw law)
    {
        var (isLogarithmic, pooled, earlier, later, _) = state.Picture;
        var layers = new List<Layer>();

        // Values pooled over a time in which their law changes would be a picture of nothing.
        if (pooled is not null && state.Outcome is LongRun.Settled or LongRun.HeavyTailed)
        {
            layers.Add(new Histogram("after the burn-in", pooled.Edges, pooled.Heights) { Color = Palette.Sky });
            layers.AddRange(pooled.X.IsEmpty ? [] : [new Line("kernel density", pooled.X, pooled.Y) { Width = 1.4 }]);
        }

        if (layers.Count == 0 && later is { X.IsEmpty: true })
        {
            layers.Add(new Histogram(When(law.Plan.Horizon), later.Edges, later.Heights) { Color = Palette.Green });
        }

        layers.AddRange(AtTime(StationaryRecord.EarlierTime(law), earlier, Palette.Green, Dash.Dotted));
        layers.AddRange(AtTime(law.Plan.Horizon, later, Palette.Ink, Dash.DashDot));
        if (state is { Gaussian: (var mean, > 0 and var sd), Outcome: LongRun.Settled } && pooled is not null && !isLogarithmic)
        {
            double[] gaussian = [.. pooled.X.Select(x => Math.Exp(-0.5 * Math.Pow((x - mean) / sd, 2)) / (sd * Math.Sqrt(2 * Math.PI)))];
            layers.Add(new Line("small-noise Gaussian", pooled.X, gaussian) { Color = Palette.Vermilion, Dash = Dash.Dashed, Width = 1.1 });
        }

        var name = isLogarithmic ? new Label("log10 ", [new("log"), new("10", Scale: 0.72, Drop: 0.2), new(" ")]) + Label.Math(state.Name) : Label.Math(state.Name);
        return new Panel(new Axis(name), new Axis("density") { Min = 0 }, [.. layers])
        {
            Title = layers.Count > 0 ? null : (Label)(state.Outcome == LongRun.DiesOut ? "dies out" : "the same in every path"),
        };
    }

    private static IEnumerable<Layer> AtTime(double time, Density? density, Color color, Dash dash) =>
        density is { X.IsEmpty: false } ? [new Line(When(time), density.X, density.Y) { Color = color, Dash = dash, Width = 0.9 }] : [];

    private static Label When(double time) => Label.Math($"at t = {Numbers.Short(time, 8)}");
}
