namespace Sirocco.Reporting.Figures;

/// <summary>The numbers behind a figure, one row for each point that is drawn.</summary>
internal static class FigureData
{
    private const double None = double.NaN;

    public static byte[] ToCsv(Figure figure)
    {
        using var bytes = new MemoryStream();
        using (var csv = new CsvWriter(bytes))
        {
            csv.Row("panel", "series", "x", "y", "low", "high", "value");
            foreach (var panel in figure.Panels)
            {
                var panelName = string.Join(": ", new[] { panel.Title?.Text, panel.Y.Label.Text }.Where(part => !string.IsNullOrEmpty(part)));
                var isShared = figure.Panels.Count(other => other.Title?.Text == panel.Title?.Text && other.Y.Label.Text == panel.Y.Label.Text) > 1;
                foreach (var (name, layer) in Named(panel.Layers))
                {
                    foreach (var (index, row) in Rows(layer).Index())
                    {
                        csv.Cell(isShared ? $"{panelName} of {panel.X.Label.Text}" : panelName).Cell(layer is Bars ? panel.Y.Categories[index].Text : name);
                        csv.Cell(row.X).Cell(row.Y).Cell(row.Low).Cell(row.High).Cell(row.Value).EndRow();
                    }
                }
            }
        }

        return bytes.ToArray();
    }

    // Layers of one name, such as sample paths, are numbered.
    private static IEnumerable<(string Name, Layer Layer)> Named(ImmutableArray<Layer> layers) => layers.GroupBy(layer => layer.Name.Text)
        .SelectMany(group => group.Select((layer, i) => (group.Count() > 1 ? $"{group.Key} {i + 1}" : group.Key, layer)));

    private static IEnumerable<Row> Rows(Layer layer) => layer switch
    {
        Line line => line.X.Zip(line.Y, (x, y) => new Row(x, y)),
        Points points => points.X.Zip(points.Y, (x, y) => new Row(x, y)),
        Band band => band.X.Select((x, i) => new Row(x, None, band.Low[i], band.High[i])),
        Histogram bins => bins.Heights.Select((height, i) => new Row((bins.Edges[i] + bins.Edges[i + 1]) / 2, height, bins.Edges[i], bins.Edges[i + 1])),
        Bars bars => bars.Values.Select((value, i) => new Row(value, None, bars.Low[i], bars.High[i])),
        Rule rule => [rule.IsVertical ? new Row(rule.Value, None) : new Row(None, rule.Value)],
        HeatMap map => map.Grid.X.SelectMany((x, i) => map.Grid.Y.Select((y, j) => new Row(x, y, Value: map.Grid.Values[i, j]))),
        Contour contour => Vertices(contour.Grid, contour.Level),
        Region region => Vertices(region.Grid, 0),
        _ => throw new ArgumentOutOfRangeException(nameof(layer)),
    };

    private static IEnumerable<Row> Vertices(Grid grid, double level) => Contours.Lines(grid.Values, level).SelectMany(line => line)
        .Select(at => new Row(Contours.Interpolate(grid.X, at.X), Contours.Interpolate(grid.Y, at.Y), Value: level));

    private readonly record struct Row(double X, double Y, double Low = None, double High = None, double Value = None);
}
