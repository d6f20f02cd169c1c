using Sirocco.Analysis;
using Sirocco.Models;
using Sirocco.Sweeps;

namespace Sirocco.Workbench;

/// <summary>The threshold map of <c>sirocco sweep</c>: the invasion rate over two parameters, the others as the sliders have them.</summary>
internal sealed class MapView : View
{
    // Points a side. A simulated rate costs a thousand times as much as an exact one.
    private static readonly (int Rough, int Usual, int Most) Exact = (17, 101, 400);
    private static readonly (int Rough, int Usual, int Most) Simulated = (5, 15, 40);

    /// <summary>The sliders of the two axes move only the point on the map.</summary>
    public override Question Essence(Question question) => question.Without([.. AxesOf(question).Select(axis => axis.Parameter)]);

    public override Frame Compute(Question question, Watcher watcher)
    {
        var axes = AxesOf(question);
        ModelAnalysis.Of(question.Model).RequireInfected();
        var grid = double.IsNaN(PointAnalysis.ExactInvasion(question.Model)) ? Simulated : Exact;
        var points = (int)(question.Options.Whole("points", 2, grid.Most) ?? grid.Usual);
        if (points > 2 * grid.Rough)
        {
            watcher.TryPreview(() => Draw(grid.Rough, null));
        }

        return Draw(points, watcher.Progress);

        Frame Draw(int count, Action<double>? progress)
        {
            var figure = new DeclaredFigure("map", "", DeclaredFigureKind.ThresholdMap) { Axes = axes, Points = count };
            var (drawn, provenance) = SweepFigures.Declared(question.Model, question.Location, figure, question.Seed, question.Threads, progress, watcher.Cancellation);
            return new Frame(provenance, $"{count} by {count} points")
            {
                Figure = drawn.Figure,
                Remarks = ["Click the map to go to a point. The dot marks the present values.", .. drawn.Notes],
                Warnings = drawn.Warnings,
                Details = new JsonObject
                {
                    ["across"] = axes[0].Parameter,
                    ["acrossFrom"] = axes[0].From,
                    ["acrossTo"] = axes[0].To,
                    ["up"] = axes[1].Parameter,
                    ["upFrom"] = axes[1].From,
                    ["upTo"] = axes[1].To,
                },
            };
        }
    }

    // They follow from the scenario and never from the sliders, or the map would move under the point.
    private static ImmutableArray<FigureAxis> AxesOf(Question question)
    {
        var (model, options) = (question.Base, question.Options);
        var usual = (model.Definition.Figures.FirstOrDefault(figure => figure.Kind == DeclaredFigureKind.ThresholdMap) ?? SweepFigures.DefaultMap(model))?.Axes ?? [];
        var names = new[] { options.Text("across"), options.Text("up") }.Concat(usual.Select(axis => axis.Parameter))
            .Concat(model.Definition.Parameters.OrderBy(parameter => parameter.Range is null).Select(parameter => parameter.Name))
            .OfType<string>().Where(model.ParameterNames.Contains).Distinct().ToList();
        return names is [var across, var up, ..]
            ? [Axis(across, "across"), Axis(up, "up")]
            : throw new InputException("A threshold map needs two parameters. Declare them with 'param'.");

        FigureAxis Axis(string name, string option)
        {
            var (low, high) = Sliders.RangeOf(model, name);
            var axis = usual.FirstOrDefault(each => each.Parameter == name) is { } known ? Holding(known, model[name]) : new FigureAxis(name, low, high, false);
            axis = axis with { From = options.Number(option + "From") ?? axis.From, To = options.Number(option + "To") ?? axis.To };
            return axis.From < axis.To ? axis : throw new InputException($"The range of {name} must rise, but it goes from {Numbers.Short(axis.From)} to {Numbers.Short(axis.To)}.");
        }
    }

    // A declared map was made for one scenario, and another may lie outside it.
    private static FigureAxis Holding(FigureAxis axis, double value) =>
        value > axis.To && value > 0 ? axis with { To = 2 * value }
        : value < axis.From && (value > 0 || !axis.IsLogarithmic) ? axis with { From = value - (Math.Abs(value) / 2) }
        : axis;
}
