using Sirocco.Analysis;
using Sirocco.Reporting.Figures;

namespace Sirocco.Reporting;

/// <summary>One output against another: sample paths, the noise-free solution and its equilibria, and where the paths are at the horizon.</summary>
internal static class PhaseFigure
{
    private const int SamplePaths = 3;
    private const int Endpoints = 200;

    // A curve in the plane shows its corners more than a curve over time does.
    private const int Intervals = 1000;

    /// <summary>Settings that keep enough of a run for the figure.</summary>
    public static RunSettings Suit(Model model, RunSettings settings) =>
        settings with { KeepPaths = Endpoints, Every = settings.Every ?? Simulator.HorizonOf(model, settings) / Intervals };

    /// <param name="noiseFree">Null if there is none, or if the ensemble is itself free of noise.</param>
    /// <param name="isLog">Makes the vertical axis logarithmic.</param>
    public static Figure Of(Ensemble ensemble, Ensemble? noiseFree, string x, string y, bool isLog, CancellationToken cancellation = default)
    {
        var paths = ensemble.SamplePaths(x).Zip(ensemble.SamplePaths(y), (across, up) => (X: across, Y: up)).ToList();
        var horizon = Label.Math($" at t = {Numbers.Short(ensemble.Plan.Horizon, 6)}");
        List<Layer> layers = ensemble.Method == Method.Ode
            ? [new Line("noise-free", paths[0].X, paths[0].Y) { Width = 1.3 }]
            : [.. paths.Take(SamplePaths).Select(path => new Line("sample paths", path.X, path.Y) { Color = new Color(0x33475B, 0.4), Width = 0.35 })];
        layers.Add(new Points((Label)Numbers.Count(paths.Count, "path") + horizon, [.. paths.Select(path => path.X[^1])], [.. paths.Select(path => path.Y[^1])])
        {
            Color = Palette.Blue.Faded(paths.Count > 1 ? 0.6 : 1),
            Radius = paths.Count > 1 ? 1.2 : 2.6,
        });
        if (noiseFree is not null && noiseFree.Names.Contains(x) && noiseFree.Names.Contains(y))
        {
            var (across, up) = (EnsembleFigure.Curve(noiseFree, x, summary => summary.Mean), EnsembleFigure.Curve(noiseFree, y, summary => summary.Mean));
            layers.Add(new Line(EnsembleFigure.ReferenceName(noiseFree.Model), across, up) { Color = Palette.Vermilion, Dash = Dash.Dashed, Width = 1.1 });
        }

        layers.AddRange(Equilibria(ensemble.Model, x, y, [.. layers.OfType<Line>()], cancellation).Where(point => !isLog || point.Y[0] > 0));
        layers.Add(new Points("start", [paths[0].X[0]], [paths[0].Y[0]]) { Color = Palette.Green });
        return new Figure(new Panel(new Axis(Label.Math(x)), new Axis(Label.Math(y)) { IsLog = isLog }, [.. layers])) { Aspect = 0.8 };
    }

    // A distant one would shrink the paths to a dot. With regimes the equilibria are not those of the curve that is drawn.
    private static IEnumerable<Points> Equilibria(Model model, string x, string y, List<Line> curves, CancellationToken cancellation)
    {
        var analysis = ModelAnalysis.Of(model);
        var (isNearX, isNearY) = (Near(curves.SelectMany(curve => curve.X)), Near(curves.SelectMany(curve => curve.Y)));
        return
            from equilibrium in model.Dynamics.Regimes.IsEmpty ? (analysis.Endemic(cancellation).Value ?? []).Append(analysis.DiseaseFree.Value).OfType<Equilibrium>() : []
            let across = equilibrium.State.GetValueOrDefault(x, double.NaN)
            let up = equilibrium.State.GetValueOrDefault(y, double.NaN)
            where isNearX(across) && isNearY(up)
            let kind = equilibrium.IsStable switch { true => "stable ", false => "unstable ", null => "" }
            select new Points($"{kind}equilibrium", [across], [up]) { Color = Palette.Ink, IsHollow = equilibrium.IsStable != true };

        static Func<double, bool> Near(IEnumerable<double> values)
        {
            var finite = values.Where(double.IsFinite).DefaultIfEmpty().ToList();
            var (low, high) = (finite.Min(), finite.Max());
            return value => Math.Abs(value - ((low + high) / 2)) <= high - low;
        }
    }
}
