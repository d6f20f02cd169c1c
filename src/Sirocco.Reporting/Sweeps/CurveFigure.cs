using Sirocco.Reporting.Figures;
using Sirocco.Sweeps;

namespace Sirocco.Reporting;

/// <summary>Measures against one parameter: a panel for each, with a band for its error.</summary>
internal static class CurveFigure
{
    private const double Errors = 1.96;

    /// <param name="measures">Indices of the sweep's measures.</param>
    /// <param name="family">An axis whose values each get a curve.</param>
    public static SweepFigure Of(Sweep sweep, IReadOnlyList<int> measures, int across, int? family, bool isLog)
    {
        var points = sweep.Plan.Points;
        int[] starts = family is { } other ? points.Along(other) : [0];
        return new SweepFigure(new Figure([.. measures.Select(PanelOf)]), [], []);

        Panel PanelOf(int index)
        {
            var measure = sweep.Plan.Measures[index];
            Layer[] threshold = SweepAxes.Threshold(measure) is { } level && !(isLog && level == 0)
                ? [new Rule("threshold", level) { Color = Palette.Grey, Dash = Dash.Dotted, Width = 0.8, InLegend = false }]
                : [];
            return new Panel(
                SweepAxes.Of(sweep.Axes[across]),
                new Axis(SweepAxes.LabelOf(measure)) { IsLog = isLog },
                [.. threshold, .. starts.SelectMany((start, series) => Curve(index, start, Palette.Series(series)))]);
        }

        IEnumerable<Layer> Curve(int index, int start, Color color)
        {
            var (measure, line) = (sweep.Plan.Measures[index], points.Along(across, start));
            double[] x = [.. line.Select(point => points.Value(point, across))];
            Estimate[] y = [.. line.Select(point => sweep.Results[point].Readings[index].Estimate)];
            if (y.Any(estimate => estimate.Se > 0))
            {
                var (least, most) = measure is PathMeasure { Statistic: PathStatistic.Extinction or PathStatistic.Probability } ? (0, 1) : (double.MinValue, double.MaxValue);
                yield return new Band("95% interval", x, Bound(-Errors), Bound(Errors)) { Color = color };

                double[] Bound(double errors) => [.. y.Select(estimate => Math.Clamp(estimate.Value + (errors * estimate.Se), least, most))];
            }

            var name = family is { } axis ? $"{sweep.Axes[axis].Name} = {Numbers.Short(points.Value(start, axis), 6)}" : measure.Name;
            yield return new Line(Label.Math(name), x, [.. y.Select(estimate => estimate.Value)]) { Color = color, Width = 1.4, InLegend = family is not null };
        }
    }
}
