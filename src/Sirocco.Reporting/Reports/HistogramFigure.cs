using Sirocco.Models;
using Sirocco.Reporting.Figures;
using Sirocco.Statistics;

namespace Sirocco.Reporting;

/// <summary>A declared figure of the outputs' distribution over paths, at one time or two.</summary>
internal static class HistogramFigure
{
    private const int DefaultPaths = 5000;

    // Less than this beyond a histogram's ends is not worth a remark.
    private const double NotableShare = 0.002;

    public static Figure Of(DeclaredFigure figure, Model model, FigureRuns runs)
    {
        var times = figure.Times.IsEmpty ? [runs.HorizonOf(model)] : figure.Times;
        var plan = runs.Plan(model, new RunSettings { Time = times[^1], Every = times[0], Paths = figure.Paths ?? DefaultPaths });
        var samples = figure.Outputs.Select(_ => times.Select(_ => new List<double>()).ToList()).ToList();
        runs.Run(plan, batch =>
        {
            foreach (var (output, lists) in figure.Outputs.Zip(samples))
            {
                foreach (var (index, values) in lists.Index())
                {
                    values.AddRange(batch.At(index == 0 ? 1 : plan.Times.Length - 1, plan.Names.IndexOf(output.Name)));
                }
            }
        });

        return new Figure([.. figure.Outputs.Zip(samples, (output, lists) => new Panel(
            new Axis(Label.Math(output.Name)), new Axis("density"), [.. lists.SelectMany((values, i) => Layers(output.Name, times[i], values, i))]))]);

        IEnumerable<Layer> Layers(string name, double time, List<double> values, int series)
        {
            var when = $"t = {Numbers.Short(time, 10)}";
            var (color, isCompartment) = (Palette.Series(series), model.Dynamics.States.Any(state => state.Name == name && state.IsCompartment));
            if (Density.Of(values, isCompartment) is not { } density)
            {
                runs.Warn($"At {when}, {name} has one value on practically every path, so it has no density.");
                return [new Rule(Label.Math($"the one value at {when}"), values.Where(double.IsFinite).Order().ElementAtOrDefault(values.Count / 2), IsVertical: true) { Color = color }];
            }

            if (density.Outside > NotableShare)
            {
                runs.Warn($"At {when}, {Numbers.Short(100 * density.Outside, 2)}% of the values of {name} lie beyond the histogram.");
            }

            var histogram = new Histogram(Label.Math($"histogram at {when}"), density.Edges, density.Heights) { Color = color };
            return density.X.IsEmpty ? [histogram] :
            [
                histogram,
                new Line(Label.Math($"kernel density at {when}"), density.X, density.Y) { Color = times.Length == 1 ? Palette.Vermilion : color },
            ];
        }
    }
}
