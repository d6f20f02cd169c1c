using SkiaSharp;

namespace Sirocco.Reporting.Figures;

/// <summary>Paints on a bitmap or a PDF page.</summary>
internal sealed class SkiaCanvas(SKCanvas canvas) : ICanvas
{
    public void Fill(IReadOnlyList<Point[]> polygons, Color color)
    {
        using var path = PathOf(polygons, close: true);
        using var paint = PaintOf(color);
        canvas.DrawPath(path, paint);
    }

    public void Stroke(IReadOnlyList<Point[]> lines, Pen pen)
    {
        using var path = PathOf(lines, close: false);
        using var paint = PaintOf(pen.Color);
        using var dashes = pen.Dash == Dash.Solid ? null : SKPathEffect.CreateDash([.. pen.Pattern.Select(length => (float)length)], 0);
        (paint.IsStroke, paint.StrokeWidth, paint.StrokeCap, paint.StrokeJoin, paint.PathEffect) = (true, (float)pen.Width, SKStrokeCap.Round, SKStrokeJoin.Round, dashes);
        canvas.DrawPath(path, paint);
    }

    public void Text(Label label, Point at, TextStyle style)
    {
        using var paint = PaintOf(Palette.Ink);
        canvas.Save();
        canvas.Translate((float)at.X, (float)at.Y);
        canvas.RotateDegrees(style.IsTurned ? -90 : 0);
        var x = -Typesetter.Width(label, style.Size, style.IsBold) * (int)style.Anchor / 2;
        foreach (var piece in Typesetter.Pieces(label, style.Size, style.IsBold))
        {
            using var font = piece.CreateFont();
            var origin = new SKPoint((float)x, (float)piece.Drop);
            if (piece.IsEmbedded)
            {
                canvas.DrawText(piece.Text, origin, SKTextAlign.Left, font, paint);
            }
            else
            {
                // As text, one letter would put the machine's whole font into a PDF.
                using var outline = font.GetTextPath(piece.Text, origin);
                canvas.DrawPath(outline, paint);
            }

            x += piece.Width;
        }

        canvas.Restore();
    }

    public void Image(Raster raster, Box box)
    {
        using var image = raster.ToImage();
        canvas.DrawImage(image, SKRect.Create((float)box.Left, (float)box.Top, (float)box.Width, (float)box.Height), new SKSamplingOptions(SKFilterMode.Nearest));
    }

    public void Clip(IReadOnlyList<Point[]> polygons, Action paint)
    {
        using var path = PathOf(polygons, close: true);
        canvas.Save();
        canvas.ClipPath(path, antialias: true);
        paint();
        canvas.Restore();
    }

    private static SKPaint PaintOf(Color color) => new() { Color = new SKColor((uint)color.Rgb).WithAlpha((byte)Math.Round(255 * color.Opacity)), IsAntialias = true };

    private static SKPath PathOf(IReadOnlyList<Point[]> lines, bool close)
    {
        var path = new SKPath { FillType = SKPathFillType.EvenOdd };
        foreach (var line in lines)
        {
            path.AddPoly(Array.ConvertAll(line, point => new SKPoint((float)point.X, (float)point.Y)), close);
        }

        return path;
    }
}
