namespace Sirocco.Reporting.Figures;

/// <summary>One entry for each name among a figure's layers, in centred rows.</summary>
internal sealed class Legend
{
    private const double Size = 8;
    private const double RowHeight = 13;
    private const double SwatchWidth = 18;
    private const double SwatchHeight = 7.5;
    private const double LabelOffset = SwatchWidth + 4;
    private const double Spacing = 14;

    private readonly List<List<Entry>> rows;

    public Legend(Figure figure, double width)
    {
        var entries = figure.Panels.SelectMany(panel => panel.Layers).Where(layer => layer is { InLegend: true, Name.Length: > 0 } and not HeatMap)
            .DistinctBy(layer => layer.Name.Text).Select(layer => new Entry(layer, Typesetter.Fitted(layer.Name, Size, width - LabelOffset))).ToList();

        // The narrowest setting that needs no more rows is the most even one.
        rows = Break(entries, width);
        while (rows.Count > 1 && (width -= Spacing) > 0 && Break(entries, width) is var narrower && narrower.Count == rows.Count)
        {
            rows = narrower;
        }
    }

    public double Height => rows.Count == 0 ? 0 : (rows.Count * RowHeight) + 4;

    /// <param name="top">The middle of its top edge.</param>
    public void Paint(ICanvas canvas, Point top)
    {
        foreach (var (index, row) in rows.Index())
        {
            var (x, middle) = (top.X - (WidthOf(row) / 2), top.Y + 4 + ((index + 0.5) * RowHeight));
            foreach (var entry in row)
            {
                LayerPainter.Swatch(canvas, entry.Layer, new Box(x, middle - (SwatchHeight / 2), SwatchWidth, SwatchHeight));
                canvas.Text(entry.Label, new Point(x + LabelOffset, middle + (Size * Typesetter.DigitHeight / 2)), new TextStyle(Size));
                x += entry.Width + Spacing;
            }
        }
    }

    private static List<List<Entry>> Break(List<Entry> entries, double width)
    {
        var rows = new List<List<Entry>>();
        foreach (var entry in entries)
        {
            if (rows.Count == 0 || WidthOf(rows[^1]) + Spacing + entry.Width > width)
            {
                rows.Add([]);
            }

            rows[^1].Add(entry);
        }

        return rows;
    }

    private static double WidthOf(List<Entry> row) => row.Sum(entry => entry.Width + Spacing) - Spacing;

    private sealed record Entry(Layer Layer, Label Label)
    {
        public double Width { get; } = LabelOffset + Typesetter.Width(Label, Size);
    }
}
