using System.Globalization;
using System.Text;
using Sirocco.Symbolic;

namespace Sirocco.Reporting.Figures;

/// <summary>Writes SVG elements. Text stays text, so that it can be searched and edited.</summary>
internal sealed class SvgCanvas(StringBuilder svg) : ICanvas
{
    /// <summary>What the root element sets for all the others.</summary>
    public const string Defaults =
        "font-family=\"Arial, 'Liberation Sans', Helvetica, sans-serif\" stroke-linecap=\"round\" stroke-linejoin=\"round\" fill-rule=\"evenodd\" clip-rule=\"evenodd\"";

    public static string Number(double value) => Math.Round(value, 2).ToString(CultureInfo.InvariantCulture);

    public void Fill(IReadOnlyList<Point[]> polygons, Color color) => svg.Append("<path ").Append(Paint("fill", color)).Append(" d=\"").Append(PathData(polygons, "z")).Append("\"/>\n");

    public void Stroke(IReadOnlyList<Point[]> lines, Pen pen)
    {
        var dashes = pen.Dash == Dash.Solid ? "" : $" stroke-dasharray=\"{string.Join(' ', pen.Pattern.Select(Number))}\"";
        Append($"<path fill=\"none\" {Paint("stroke", pen.Color)} stroke-width=\"{Number(pen.Width)}\"{dashes} d=\"{PathData(lines, "")}\"/>\n");
    }

    public void Text(Label label, Point at, TextStyle style)
    {
        if (label.Length == 0)
        {
            return;
        }

        Append($"<text xml:space=\"preserve\" transform=\"translate({Number(at.X)} {Number(at.Y)}){(style.IsTurned ? " rotate(-90)" : "")}\" font-size=\"{Number(style.Size)}\" ");
        Append($"{Paint("fill", Palette.Ink)}{(style.IsBold ? " font-weight=\"bold\"" : "")} text-anchor=\"{style.Anchor.ToString().ToLowerInvariant()}\">");
        var drop = 0.0;
        foreach (var run in label.Runs)
        {
            var attributes = (run.IsItalic ? " font-style=\"italic\" font-weight=\"normal\"" : "")
                + (run.Scale == 1 ? "" : $" font-size=\"{Number(style.Size * run.Scale)}\"")
                + (run.Drop == drop ? "" : $" dy=\"{Number(style.Size * (run.Drop - drop))}\"");
            Append(attributes.Length == 0 ? Markup.Escape(run.Text) : $"<tspan{attributes}>{Markup.Escape(run.Text)}</tspan>");
            drop = run.Drop;
        }

        Append("</text>\n");
    }

    public void Image(Raster raster, Box box)
    {
        using var image = raster.ToImage();
        Append($"<image x=\"{Number(box.Left)}\" y=\"{Number(box.Top)}\" width=\"{Number(box.Width)}\" height=\"{Number(box.Height)}\" preserveAspectRatio=\"none\" ");
        Append($"xlink:href=\"data:image/png;base64,{Convert.ToBase64String(Png.Encode(image))}\"/>\n");
    }

    public void Clip(IReadOnlyList<Point[]> polygons, Action paint)
    {
        // Figures in one page share their ids, so an id is made from the shape that it names.
        var shape = PathData(polygons, "z");
        var id = $"clip{Fingerprint.Of(shape).Low:x}";
        Append($"<clipPath id=\"{id}\"><path d=\"{shape}\"/></clipPath><g clip-path=\"url(#{id})\">\n");
        paint();
        Append("</g>\n");
    }

    private static string Paint(string property, Color color) =>
        $"{property}=\"#{color.Rgb:x6}\"{(color.Opacity < 1 ? $" {property}-opacity=\"{Number(color.Opacity)}\"" : "")}";

    // Steps between rounded points are shorter to write than the points, and add up without drift.
    private static string PathData(IReadOnlyList<Point[]> lines, string end)
    {
        var data = new StringBuilder();
        foreach (var line in lines.Where(line => line.Length > 1))
        {
            var (lastX, lastY) = (0.0, 0.0);
            for (var i = 0; i < line.Length; i++)
            {
                var (x, y) = (Math.Round(100 * line[i].X), Math.Round(100 * line[i].Y));
                data.Append(CultureInfo.InvariantCulture, $"{(i == 0 ? 'M' : i == 1 ? 'l' : ' ')}{(decimal)(long)(x - lastX) / 100} {(decimal)(long)(y - lastY) / 100}");
                (lastX, lastY) = (x, y);
            }

            data.Append(end);
        }

        return data.ToString();
    }

    private void Append(string text) => svg.Append(text);
}
