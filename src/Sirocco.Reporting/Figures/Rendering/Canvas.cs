namespace Sirocco.Reporting.Figures;

/// <summary>A place in a figure, in points from its top left corner.</summary>
internal readonly record struct Point(double X, double Y);

internal readonly record struct Box(double Left, double Top, double Width, double Height)
{
    public double Right => Left + Width;

    public double Bottom => Top + Height;

    public Point Center => new(Left + (Width / 2), Top + (Height / 2));

    public Point[] Corners => [new(Left, Top), new(Right, Top), new(Right, Bottom), new(Left, Bottom)];

    /// <summary>The corners and the first again, to be stroked.</summary>
    public Point[] Outline => [.. Corners, new(Left, Top)];

    public static Box Between(Point a, Point b) => new(Math.Min(a.X, b.X), Math.Min(a.Y, b.Y), Math.Abs(a.X - b.X), Math.Abs(a.Y - b.Y));

    public Box Grown(double margin) => new(Left - margin, Top - margin, Width + (2 * margin), Height + (2 * margin));
}

internal readonly record struct Pen(Color Color, double Width, Dash Dash = Dash.Solid)
{
    /// <summary>The lengths of dashes and gaps in turn, before round caps lengthen each dash by the width.</summary>
    public double[] Pattern => Dash switch
    {
        Dash.Dashed => [3.2, 1.8 + Width],
        Dash.Dotted => [0.1, 1.4 + Width],
        Dash.DashDot => [4.2, 1.4 + Width, 0.1, 1.4 + Width],
        _ => [],
    };

    public static Pen Of(Layer layer) => new(layer.Color, layer.Width, layer.Dash);
}

/// <summary>Which part of a text lies at its position.</summary>
internal enum Anchor
{
    Start,
    Middle,
    End,
}

/// <param name="Size">In points.</param>
/// <param name="IsTurned">Reads upwards.</param>
internal readonly record struct TextStyle(double Size, Anchor Anchor = Anchor.Start, bool IsBold = false, bool IsTurned = false);

/// <summary>What a figure is painted on.</summary>
internal interface ICanvas
{
    /// <summary>Fills what lies inside an odd number of the polygons.</summary>
    void Fill(IReadOnlyList<Point[]> polygons, Color color);

    void Stroke(IReadOnlyList<Point[]> lines, Pen pen);

    /// <param name="at">On the baseline.</param>
    void Text(Label label, Point at, TextStyle style);

    void Image(Raster raster, Box box);

    /// <summary>Shows only what <paramref name="paint"/> draws inside the polygons.</summary>
    void Clip(IReadOnlyList<Point[]> polygons, Action paint);
}
