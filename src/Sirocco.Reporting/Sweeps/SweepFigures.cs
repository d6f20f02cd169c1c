using Sirocco.Models;
using Sirocco.Reporting.Figures;
using Sirocco.Sweeps;

namespace Sirocco.Reporting;

/// <summary>A sweep's figure, with the words that belong beside it.</summary>
/// <param name="Notes">Sentences for a caption: what the figure shows, and what it leaves out.</param>
internal sealed record SweepFigure(Figure Figure, ImmutableArray<string> Notes, ImmutableArray<string> Warnings);

/// <summary>Chooses and draws the figure that suits a sweep.</summary>
internal static class SweepFigures
{
    private const int MostPanels = 12;

    // A second axis with this few values is shown as a family of curves.
    private const int MostCurves = 7;

    /// <summary>Sweeps and draws a <c>figure</c> statement of one of the kinds that vary parameters.</summary>
    /// <param name="location">The model as a command names it.</param>
    /// <param name="progress">Given the share that is done, from any thread.</param>
    /// <returns>The figure, with the sweep's warnings among its own, and the <c>sweep</c> command that draws it again.</returns>
    public static (SweepFigure Drawn, Provenance Provenance) Declared(
        Model model, string location, DeclaredFigure figure, long seed, int? threads, Action<double>? progress, CancellationToken cancellation)
    {
        model = figure.Apply(model);
        var plan = SweepPlan.Of(model, SettingsOf(model, figure, seed, threads), cancellation);
        var sweep = new SweepRunner(plan).Run(progress, cancellation);
        var drawn = Of(sweep, Sensitivities(sweep), figure.IsLogarithmic, cancellation);

        // A bifurcation diagram is expected to have no endemic level over part of its range.
        return (
            figure.Kind == DeclaredFigureKind.Bifurcation ? drawn : drawn with { Warnings = [.. sweep.Warnings, .. drawn.Warnings] },
            new Provenance("sweep", location, model).With(plan).With("log", figure.IsLogarithmic));
    }

    /// <summary>A threshold map for a model that declares none; null if no pair of parameters suggests itself.</summary>
    public static DeclaredFigure? DefaultMap(Model model) => MapAxes.Choose(model) is var (x, y)
        ? new DeclaredFigure("threshold", $"The invasion rate over {x.Parameter} and {y.Parameter}.", DeclaredFigureKind.ThresholdMap) { Axes = [x, y] }
        : null;

    /// <summary>The rank correlations of each measure, for a sample or a grid of more axes than can be drawn; otherwise none.</summary>
    public static IReadOnlyList<Sensitivity> Sensitivities(Sweep sweep) =>
        sweep.Plan.Points.IsSample || Moving(sweep.Plan).Count > 2 ? [.. sweep.Measures.Select(measure => RankCorrelation.Of(sweep, measure))] : [];

    /// <exception cref="InputException">The sweep will have no figure.</exception>
    public static void CheckDrawable(SweepPlan plan)
    {
        if (Moving(plan).Count == 0)
        {
            throw new InputException("A single point makes no figure. Give --vary a range, or leave out --plot.");
        }
    }

    /// <param name="sensitivities">From <see cref="Sensitivities"/>.</param>
    /// <param name="isLog">Gives curves and bifurcation diagrams a logarithmic vertical axis.</param>
    public static SweepFigure Of(Sweep sweep, IReadOnlyList<Sensitivity> sensitivities, bool isLog, CancellationToken cancellation)
    {
        var measures = sweep.Plan.Measures;

        // An empty panel would show only its threshold's line, which looks like a result.
        var empty = Enumerable.Range(0, measures.Length).Where(IsEmpty).ToList() is var found && found.Count < measures.Length ? found : [];
        var shown = Enumerable.Range(0, measures.Length).Except(empty).Take(MostPanels).ToList();
        var parts = sensitivities.Count > 0 ? [SensitivityFigure.Of([.. shown.Select(i => sensitivities[i])])] : Moving(sweep.Plan) switch
        {
            [var only] => Along(only),
            [var across, var family] when sweep.Axes[family].Count <= MostCurves && sweep.Axes[across].Count > MostCurves => Families(across, family),
            [var family, var across] when sweep.Axes[family].Count <= MostCurves && sweep.Axes[across].Count > MostCurves => Families(across, family),
            var axes => Maps(axes[0], axes[1]),
        };
        var panels = parts.SelectMany(part => part.Figure.Panels).ToList();
        var figure = parts is [var single] ? single.Figure : new Figure([.. panels]) { Columns = panels.Any(panel => panel.Layers.Any(layer => layer is HeatMap)) ? 2 : null };
        string[] crowding = measures.Length - empty.Count > MostPanels ? [$"The figure has room for the first {MostPanels} of {measures.Length} measures."] : [];
        var absent = empty.Select(i => $"{measures[i].Name} has no value at any point, and is not drawn.");
        return new SweepFigure(figure, [.. parts.SelectMany(part => part.Notes).Distinct(), .. absent], [.. parts.SelectMany(part => part.Warnings), .. crowding, .. figure.Omissions]);

        // A bifurcation diagram has the disease-free branch to show.
        bool IsEmpty(int measure) => !sweep.Results.Any(result => result.Readings[measure].HasValue)
            && !(measures[measure] is FormulaMeasure { EndemicOf: not null } && sensitivities.Count == 0 && Moving(sweep.Plan).Count == 1);

        List<SweepFigure> Families(int across, int family) => [CurveFigure.Of(sweep, shown, across, family, isLog)];

        List<SweepFigure> Along(int axis)
        {
            var levels = shown.Where(i => measures[i] is FormulaMeasure { EndemicOf: not null }).ToList();
            List<SweepFigure> drawn = levels.Count < shown.Count ? [CurveFigure.Of(sweep, [.. shown.Except(levels)], axis, null, isLog)] : [];
            return levels.Count == 0 ? drawn : [.. drawn, BifurcationFigure.Of(sweep, axis, [.. levels.Select(i => ((FormulaMeasure)measures[i]).EndemicOf!)], isLog, cancellation)];
        }

        // The threshold map has R0 in it already.
        List<SweepFigure> Maps(int across, int up) =>
        [
            .. shown.Where(i => !SweepAxes.IsR0(measures[i]) || !shown.Any(other => measures[other] is InvasionMeasure)).Select(i => measures[i] is InvasionMeasure
                ? MapFigure.Threshold(ThresholdMap.Of(sweep, i, across, up, cancellation), sweep.Results.Max(result => result.Readings[i].HasValue ? result.Readings[i].Estimate.Se : 0))
                : MapFigure.Plain(sweep, i, across, up)),
        ];
    }

    private static List<int> Moving(SweepPlan plan) => [.. Enumerable.Range(0, plan.Points.Axes.Length).Where(i => plan.Points.Axes[i].From != plan.Points.Axes[i].To)];

    private static SweepSettings SettingsOf(Model model, DeclaredFigure figure, long seed, int? threads)
    {
        var defaults = new SweepSettings();
        var count = figure.Points ?? figure.Kind switch
        {
            DeclaredFigureKind.ThresholdMap => double.IsNaN(PointAnalysis.ExactInvasion(model)) ? 15 : 151,
            DeclaredFigureKind.Sensitivity => 1000,
            _ => SweepAxis.DefaultCount,
        };
        return new SweepSettings
        {
            Axes = [.. figure.Axes.Select(axis => new SweepAxis(axis.Parameter, axis.From, axis.To, count) { IsLogarithmic = axis.IsLogarithmic })],
            Sample = figure.Kind == DeclaredFigureKind.Sensitivity ? count : null,
            Measures = figure.Kind switch
            {
                DeclaredFigureKind.ThresholdMap => ["invasion"],
                DeclaredFigureKind.Bifurcation => [.. figure.Outputs.Select(output => $"endemic({output.Name})")],
                _ => figure.Measures,
            },
            Run = new RunSettings
            {
                Method = figure.Method is null ? null : MethodNames.Parse(figure.Method),
                Time = figure.Horizon is null ? null : model.Evaluate(figure.Horizon),
                Dt = figure.Step,
                Paths = figure.Paths ?? defaults.Run.Paths,
                Seed = seed,
                Threads = threads,
            },
        };
    }
}
