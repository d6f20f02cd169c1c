using Sirocco.Models;
using Sirocco.Reporting.Figures;

namespace Sirocco.Reporting;

/// <summary>A declared figure of outputs against time.</summary>
internal static class PathsFigure
{
    // Enough for a sample path to look as rough as it is; fewer where a band has to show through.
    private const double Intervals = 1000;
    private const double IntervalsWithBand = 250;

    /// <param name="modelFor">The figure's model with some of its variants applied.</param>
    public static Figure Of(DeclaredFigure figure, Func<IEnumerable<FigureVariant>, Model> modelFor, FigureRuns runs)
    {
        var groups = figure.Panels.DefaultIfEmpty().Select(variant =>
        {
            var curves = figure.Curves.DefaultIfEmpty().Select(curve => Simulate(figure, LabelOf(curve, figure.Curves, modelFor), modelFor(new[] { variant, curve }.OfType<FigureVariant>()), runs)).ToList();
            return Panels(figure, curves).Select(panel => panel with { Title = LabelOf(variant, figure.Panels, modelFor) }).ToList();
        }).ToList();
        var (across, count) = (groups[0].Count, groups.Sum(group => group.Count));

        // Time series are read best when they are wide, so up to three go one above the other.
        return new Figure([.. groups.SelectMany(group => group)])
        {
            Columns = groups.Count > 1 ? (across is 2 or 3 ? across : null) : across <= 3 && !figure.HasBand ? 1 : null,
            Width = Figure.FullWidth,
            Aspect = count == 1 ? 0.42 : groups.Count == 1 && across <= 3 && !figure.HasBand ? 0.2 : null,
        };
    }

    /// <summary>A scenario's name is followed by the values that set it apart from its rivals, if they are few.</summary>
    private static Label? LabelOf(FigureVariant? variant, ImmutableArray<FigureVariant> rivals, Func<IEnumerable<FigureVariant>, Model> modelFor)
    {
        if (variant?.Scenario is null)
        {
            return variant is null ? null : Label.Math(variant.Label);
        }

        var (own, others) = (modelFor([variant]), rivals.Select(rival => modelFor([rival])).ToList());
        var differences = own.ParameterNames.Concat(own.StateNames).Where(name => others.Exists(other => other.FormulaOf(name) != own.FormulaOf(name))).ToList();
        Label label = variant.Label;
        return differences.Count is 1 or 2 ? label + ": " + Label.Math(string.Join(", ", differences.Select(name => $"{name} = {own.FormulaOf(name)}"))) : label;
    }

    private static Curve Simulate(DeclaredFigure figure, Label? label, Model model, FigureRuns runs)
    {
        var horizon = runs.HorizonOf(model);
        var spacing = horizon / (figure.HasBand ? IntervalsWithBand : Intervals);
        var every = figure.Step is { } dt ? dt * Math.Max(1, Math.Round(spacing / dt)) : spacing;
        var paths = figure.HasBand ? figure.Paths ?? new RunSettings().Paths : Math.Max(1, figure.Samples);
        var ensemble = runs.Run(runs.Plan(model, new RunSettings { Time = horizon, Every = every, Paths = paths, KeepPaths = figure.Samples }));
        return new Curve(label, ensemble, figure.HasNoiseFree ? runs.NoiseFree(ensemble) : null);
    }

    private static IEnumerable<Panel> Panels(DeclaredFigure figure, List<Curve> curves)
    {
        var names = figure.Outputs.Select(output => output.Name).Distinct().ToList();
        if (figure.IsTogether && names.Count > 1)
        {
            var layers = names.SelectMany((name, i) => curves.SelectMany((curve, j) =>
                Layers(figure, curve, name, curve.Label is { } label ? Label.Math(name) + ", " + label : Label.Math(name), Palette.Series(i), (Dash)(j % 4))));
            return [EnsembleFigure.PanelOf(string.Join(", ", names), figure.IsLogarithmic, [.. layers])];
        }

        return names.Select(name => EnsembleFigure.PanelOf(name, figure.IsLogarithmic, curves is [{ Label: null } only]
            ? [.. figure.HasBand || only.Ensemble.Paths == 1 ? EnsembleFigure.Paths(only.Ensemble, name) : Samples(only.Ensemble, name, "sample paths", Palette.Blue, Dash.Solid), .. EnsembleFigure.Reference(only.NoiseFree, name)]
            : [.. curves.SelectMany((curve, j) => Layers(figure, curve, name, curve.Label!, Palette.Series(j), Dash.Solid))]));
    }

    /// <summary>One of several things in a panel, all of it in one colour.</summary>
    private static IEnumerable<Layer> Layers(DeclaredFigure figure, Curve curve, string name, Label label, Color color, Dash dash)
    {
        var ensemble = curve.Ensemble;
        var own = !figure.HasBand || ensemble.Paths == 1 ? Samples(ensemble, name, label, color, dash) : EnsembleFigure.Paths(ensemble, name).Select(layer => layer switch
        {
            Line { Width: > 1 } median => median with { Name = label + ", median", Color = color, Dash = dash },
            _ => layer with { Name = label + ", " + layer.Name, Color = color with { Opacity = layer.Color.Opacity }, InLegend = layer is Band },
        });
        return [.. own, .. EnsembleFigure.Reference(curve.NoiseFree, name).Select(layer => layer with { Name = label + ", " + layer.Name, Color = color.Toward(Palette.Ink, 0.35) })];
    }

    private static IEnumerable<Layer> Samples(Ensemble ensemble, string name, Label label, Color color, Dash dash) => ensemble.SamplePaths(name).Select(path => new Line(label, ensemble.Times, path)
    {
        Color = ensemble.Paths == 1 ? color : color.Faded(0.6),
        Dash = dash,
        Width = ensemble.Method == Method.Ode ? 1.3 : ensemble.Paths == 1 ? 0.8 : 0.5,
        IsStepped = ensemble.Method is Method.Exact or Method.Tau,
    });

    private sealed record Curve(Label? Label, Ensemble Ensemble, Ensemble? NoiseFree);
}
