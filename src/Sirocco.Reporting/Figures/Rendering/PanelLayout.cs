namespace Sirocco.Reporting.Figures;

/// <summary>A panel's scales, the room that its labels need around the data area, and how it is painted.</summary>
internal sealed class PanelLayout
{
    public const double LabelSize = 9;
    public const double TickSize = 8;

    private const double TickLength = 3;
    private const double Gap = 2;
    private const double BarWidth = 9;
    private const double BarGap = 9;
    private const double TurnedLabelRoom = LabelSize + 6;
    private const double WidestCategory = 150;

    private static readonly Pen AxisPen = new(Palette.Ink, 0.6);

    private readonly Panel panel;
    private readonly Label? letter;
    private readonly Scale x;
    private readonly Scale y;
    private readonly List<Tick> yTicks;
    private readonly (Label Name, Raster Colors, List<Tick> Ticks)? colorBar;

    /// <param name="letter">Tells it from the figure's other panels.</param>
    /// <param name="roughHeight">About how tall the data area will be.</param>
    public PanelLayout(Panel panel, Label? letter, double roughHeight)
    {
        (this.panel, this.letter) = (panel, letter);
        var extents = panel.Layers.Select(LayerPainter.Extent).ToList();
        var hasFreeEnds = panel.Layers.Any(layer => layer is Points or Bars);
        var categories = panel.Y.Categories;
        x = Scale.Covering(panel.X, extents.SelectMany(extent => extent.X), hasFreeEnds && !IsMap ? 0.04 : 0);
        y = categories.IsEmpty ? Scale.Covering(panel.Y, extents.SelectMany(extent => extent.Y), IsMap ? 0 : 0.04) : new Scale(0, categories.Length, false);
        yTicks = categories.IsEmpty
            ? Ticks.For(y, Math.Clamp((int)(roughHeight / 14), 4, 8))
            : [.. categories.Select((name, i) => new Tick(1 - ((i + 0.5) / categories.Length), Typesetter.Fitted(name, TickSize, WidestCategory)))];
        if (panel.Layers.OfType<HeatMap>().FirstOrDefault() is { } map)
        {
            var colors = new ColorScale(map);
            colorBar = (map.Name, colors.Bar, colors.BarTicks);
        }
    }

    public double Left => TickRoom(yTicks) + (panel.Y.Label.Length > 0 ? TurnedLabelRoom : 2);

    public double Right => colorBar is { } bar ? BarGap + BarWidth + TickRoom(bar.Ticks) + TurnedLabelRoom + 4 : 12;

    public double Below => TickLength + Gap + TickSize + (panel.X.Label.Length > 0 ? LabelSize + 4 : -3);

    public double Above => letter is null && panel.Title is null ? 6 : LabelSize + 9;

    private bool IsMap => panel.Layers.Any(layer => layer is HeatMap or Region);

    public PlotArea AreaIn(Box box) => new(box, x, y);

    /// <param name="margin">The room to the left of the data area, which lines up the labels of a column of panels.</param>
    public void Paint(ICanvas canvas, PlotArea area, double margin)
    {
        var box = area.Box;
        var painter = new LayerPainter(canvas, area);
        canvas.Stroke([IsMap ? box.Outline : [new(box.Left, box.Top), new(box.Left, box.Bottom), new(box.Right, box.Bottom)]], AxisPen);

        // A line that runs along an axis keeps its whole width, and a marker on one stays round.
        canvas.Clip([box.Grown(IsMap ? 0 : 0.7).Corners], () => panel.Layers.Where(layer => layer is not Points).ToList().ForEach(painter.Paint));
        if (IsMap)
        {
            canvas.Stroke([box.Outline], AxisPen);
        }

        foreach (var points in panel.Layers.OfType<Points>())
        {
            canvas.Clip([box.Grown(points.Radius).Corners], () => painter.Paint(points));
        }

        PaintHorizontalAxis(canvas, box);
        PaintVerticalTicks(canvas, yTicks, box, side: -1);
        PaintTurnedLabel(canvas, panel.Y.Label, box, box.Left - margin + LabelSize);
        PaintHeading(canvas, box, margin);
        if (colorBar is { } bar)
        {
            var strip = new Box(box.Right + BarGap, box.Top, BarWidth, box.Height);
            canvas.Image(bar.Colors, strip);
            canvas.Stroke([strip.Outline], AxisPen);
            PaintVerticalTicks(canvas, bar.Ticks, strip, side: 1);
            PaintTurnedLabel(canvas, bar.Name, box, strip.Right + TickRoom(bar.Ticks) + LabelSize + 2);
        }
    }

    private static double TickRoom(List<Tick> ticks) => TickLength + Gap + ticks.Select(tick => Typesetter.Width(tick.Label ?? "", TickSize)).DefaultIfEmpty().Max();

    private static double LengthOf(Tick tick) => tick.Label is null ? TickLength * 0.55 : TickLength;

    private static void PaintTurnedLabel(ICanvas canvas, Label label, Box box, double baseline)
    {
        // A single symbol is easier to read upright.
        var (isTurned, half) = (Typesetter.Width(label, LabelSize) > 1.4 * LabelSize, LabelSize * Typesetter.DigitHeight / 2);
        var at = isTurned ? box.Center with { X = baseline } : new Point(baseline - half, box.Center.Y + half);
        canvas.Text(Typesetter.Fitted(label, LabelSize, box.Height + 16), at, new TextStyle(LabelSize, Anchor.Middle, IsTurned: isTurned));
    }

    /// <param name="side">-1 for the left of the box, 1 for its right.</param>
    private static void PaintVerticalTicks(ICanvas canvas, List<Tick> ticks, Box box, int side)
    {
        var edge = side < 0 ? box.Left : box.Right;
        canvas.Stroke(ticks.ConvertAll(tick => new[] { At(tick, 0, 0), At(tick, LengthOf(tick), 0) }), AxisPen);
        foreach (var tick in ticks.Where(tick => tick.Label is not null))
        {
            canvas.Text(tick.Label!, At(tick, TickLength + Gap, TickSize * Typesetter.DigitHeight / 2), new TextStyle(TickSize, side < 0 ? Anchor.End : Anchor.Start));
        }

        Point At(Tick tick, double outward, double down) => new(edge + (side * outward), box.Bottom - (tick.Share * box.Height) + down);
    }

    private void PaintHorizontalAxis(ICanvas canvas, Box box)
    {
        var ticks = Ticks.Along(x, box.Width, TickSize);
        canvas.Stroke(ticks.ConvertAll(tick => new[] { At(tick, 0), At(tick, LengthOf(tick)) }), AxisPen);
        foreach (var tick in ticks.Where(tick => tick.Label is not null))
        {
            var at = At(tick, TickLength + TickSize + 0.5);
            canvas.Text(tick.Label!, at with { X = Math.Min(at.X, box.Right + Right - (Typesetter.Width(tick.Label!, TickSize) / 2)) }, new TextStyle(TickSize, Anchor.Middle));
        }

        canvas.Text(Typesetter.Fitted(panel.X.Label, LabelSize, box.Width + 16), box.Center with { Y = box.Bottom + Below - 3 }, new TextStyle(LabelSize, Anchor.Middle));

        Point At(Tick tick, double down) => new(box.Left + (tick.Share * box.Width), box.Bottom + down);
    }

    private void PaintHeading(ICanvas canvas, Box box, double margin)
    {
        var baseline = box.Top - 7;
        if (letter is not null)
        {
            canvas.Text(letter, new Point(box.Left - margin + 2, baseline), new TextStyle(LabelSize + 1, IsBold: true));
        }

        if (panel.Title is { } title)
        {
            canvas.Text(Typesetter.Fitted(title, LabelSize, box.Width + 16), box.Center with { Y = baseline }, new TextStyle(LabelSize, Anchor.Middle));
        }
    }
}
