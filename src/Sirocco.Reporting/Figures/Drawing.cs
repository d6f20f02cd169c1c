using System.Text;
using SkiaSharp;

namespace Sirocco.Reporting.Figures;

/// <summary>A figure laid out, ready to be written in any format. Each format holds the provenance that it is given.</summary>
internal sealed class Drawing
{
    private const double Margin = 4;
    private const double TitleSize = 10;
    private const double TitleLeading = 13;
    private const double Gutter = 4;
    private const double SinglePanelWidth = 360;
    private const double DotsPerInch = 300;

    private readonly Figure figure;
    private readonly List<Label> title;
    private readonly List<(PanelLayout Layout, PlotArea Area, double Left)> panels = [];
    private readonly Legend legend;

    public Drawing(Figure figure)
    {
        this.figure = figure;
        var count = figure.Panels.Length;
        var columns = Math.Clamp(figure.Columns ?? (count == 4 ? 2 : 3), 1, count);
        Width = figure.Width ?? (count == 1 ? SinglePanelWidth : Figure.FullWidth);
        var inner = Width - (2 * Margin);
        var aspect = figure.Aspect ?? (figure.Panels.Any(panel => panel.Layers.Any(layer => layer is HeatMap)) ? 0.85 : columns > 2 ? 0.88 : count > 1 && columns == 1 ? 0.28 : 0.64);
        title = Typesetter.Lines(figure.Title ?? "", TitleSize, inner, most: 3, isBold: true);
        legend = new Legend(figure, inner);

        var roughHeight = aspect * ((inner / columns) - 45);
        var layouts = figure.Panels.Select((panel, i) => new PanelLayout(Unrepeated(panel, figure.Panels.ElementAtOrDefault(i + columns)), Letter(i, count), roughHeight)).ToList();
        var sides = layouts.Index().GroupBy(each => each.Index % columns, each => each.Item)
            .Select(column => (Left: column.Max(layout => layout.Left), Right: column.Max(layout => layout.Right))).ToList();
        var width = Math.Max(20, (inner - sides.Sum(side => side.Left + side.Right) - ((columns - 1) * Gutter)) / columns);
        var height = Math.Max(aspect * width, 12 * figure.Panels.Max(panel => panel.Y.Categories.Length));
        var y = Margin + (title.Count * TitleLeading) + (title.Count > 0 ? 3 : 0);
        foreach (var row in layouts.Chunk(columns))
        {
            y += row.Max(layout => layout.Above) + (panels.Count > 0 ? Gutter : 0);
            var x = Margin;
            foreach (var (layout, (left, right)) in row.Zip(sides))
            {
                panels.Add((layout, layout.AreaIn(new Box(x + left, y, width, height)), left));
                x += left + width + right + Gutter;
            }

            y += height + row.Max(layout => layout.Below);
        }

        Height = Math.Ceiling(y + legend.Height + Margin);
    }

    /// <summary>The formats that <see cref="Write"/> knows.</summary>
    public static string[] Extensions => [".png", ".svg", ".pdf"];

    /// <summary>In points.</summary>
    public double Width { get; }

    public double Height { get; }

    /// <summary>Each panel's data area and scales, by which a click becomes a point.</summary>
    public IReadOnlyList<PlotArea> Areas => [.. panels.Select(panel => panel.Area)];

    public void Write(OutputFile file, Provenance? provenance) => file.Stream.Write(Bytes(file.Extension, provenance));

    /// <param name="extension">One of <see cref="Extensions"/>, or ".csv" for the figure's data.</param>
    public byte[] Bytes(string extension, Provenance? provenance = null) => extension switch
    {
        ".png" => ToPng(provenance),
        ".svg" => Encoding.UTF8.GetBytes(Svg(provenance)),
        ".pdf" => ToPdf(provenance),
        ".csv" => FigureData.ToCsv(figure),
        _ => throw new ArgumentOutOfRangeException(nameof(extension)),
    };

    /// <summary>One element, which is a whole file and can also stand inside a page.</summary>
    public string Svg(Provenance? provenance = null)
    {
        var (width, height) = (SvgCanvas.Number(Width), SvgCanvas.Number(Height));
        var svg = new StringBuilder("<svg xmlns=\"http://www.w3.org/2000/svg\" xmlns:xlink=\"http://www.w3.org/1999/xlink\" ")
            .AppendJoin(' ', $"width=\"{width}pt\" height=\"{height}pt\" viewBox=\"0 0 {width} {height}\"", $"role=\"img\" aria-label=\"{Markup.Escape(Description)}\"", SvgCanvas.Defaults)
            .Append(Record(provenance) is { } record ? $">\n<metadata>{Markup.Escape(record)}</metadata>\n" : ">\n");
        Paint(new SvgCanvas(svg));
        return svg.Append("</svg>\n").ToString();
    }

    private string Description => figure.Title?.Text ?? string.Join("; ", figure.Panels.Select(panel => $"{panel.Y.Label.Text} against {panel.X.Label.Text}"));

    private static Label? Letter(int index, int count) => count is > 1 and <= 26 ? (Label)$"{(char)('a' + index)}" : null;

    // One label serves a column of panels that share it.
    private static Panel Unrepeated(Panel panel, Panel? below) => below?.X.Label.Text == panel.X.Label.Text ? panel with { X = panel.X with { Label = "" } } : panel;

    private static string? Record(Provenance? provenance) => provenance is null ? null : Json.Text(provenance.ToJson(), indented: false);

    private byte[] ToPng(Provenance? provenance)
    {
        const double Zoom = DotsPerInch / 72;
        using var surface = SKSurface.Create(new SKImageInfo((int)(Width * Zoom), (int)(Height * Zoom), SKColorType.Rgba8888, SKAlphaType.Opaque));
        surface.Canvas.Scale((float)Zoom);
        Paint(new SkiaCanvas(surface.Canvas));
        using var image = surface.Snapshot();
        return Png.Encode(image, DotsPerInch, Record(provenance));
    }

    private byte[] ToPdf(Provenance? provenance)
    {
        const int Lossless = 101;
        using var bytes = new MemoryStream();
        var about = new SKDocumentPdfMetadata(72, Lossless) { Title = Description, Creator = $"Sirocco {Provenance.Version}", Subject = Record(provenance) ?? "" };
        using (var document = SKDocument.CreatePdf(bytes, about))
        {
            Paint(new SkiaCanvas(document.BeginPage((float)Width, (float)Height)));
            document.EndPage();
            document.Close();
        }

        return bytes.ToArray();
    }

    private void Paint(ICanvas canvas)
    {
        canvas.Fill([new Box(0, 0, Width, Height).Corners], Palette.White);
        foreach (var (index, line) in title.Index())
        {
            canvas.Text(line, new Point(Margin + 2, Margin + TitleSize + (index * TitleLeading)), new TextStyle(TitleSize, IsBold: true));
        }

        foreach (var (layout, area, left) in panels)
        {
            layout.Paint(canvas, area, left);
        }

        legend.Paint(canvas, new Point(Width / 2, Height - Margin - legend.Height));
    }
}
