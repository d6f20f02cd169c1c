using System.Text;
using System.Xml.Linq;
using Sirocco.Reporting;
using Sirocco.Reporting.Figures;
using SkiaSharp;

namespace Sirocco.Cli.Tests.Figures;

public class DrawingTests
{
    public static TheoryData<double, double, bool> AwkwardRanges => new()
    {
        { 0, 0, false }, { 5, 5, false }, { 1 - 1e-16, 1 + 2e-16, false }, { 0, 1e-310, false }, { 1e-300, 2e-300, false }, { -1e308, 1e308, false },
        { double.NaN, double.PositiveInfinity, false }, { 1e6, 1e6 + 1, false }, { -3, -2, false },
        { 1e-300, 1e3, true }, { 5e-324, 1e308, true }, { 0, -1, true }, { 7, 7, true }, { 15, 17, true }, { 0.11, 0.95, true }, { 2, 90, true },
    };

    [Theory]
    [MemberData(nameof(AwkwardRanges))]
    public void Any_range_gets_an_axis_with_distinct_labels(double low, double high, bool isLog)
    {
        var axis = new Axis("x") { IsLog = isLog };
        var drawing = new Drawing(new Figure(new Panel(axis, axis, [new Line("", [low, high], [low, high])])));

        var labels = Ticks.For(drawing.Areas[0].Y, 6).Select(tick => tick.Label?.Shown).OfType<string>().ToList();
        Assert.InRange(labels.Count, 2, 8);
        Assert.Distinct(labels);
        Assert.DoesNotMatch("NaN|Infinity|∞", drawing.Svg());
    }

    [Fact]
    public void Each_tick_stands_at_the_value_that_its_label_names()
    {
        var random = new Random(1);
        for (var trial = 0; trial < 500; trial++)
        {
            var low = Math.Pow(10, (80 * random.NextDouble()) - 40);
            var scale = new Scale(low, low * Math.Pow(10, Math.Pow(10, (5 * random.NextDouble()) - 3)), trial % 2 == 0);
            foreach (var tick in Ticks.For(scale, 6).Where(tick => tick.Label is not null))
            {
                Assert.Equal(tick.Share, scale.Share(double.Parse(tick.Label!.Text, System.Globalization.CultureInfo.InvariantCulture)), 1e-6);
            }
        }
    }

    [Fact]
    public void Markup_in_a_title_stays_text()
    {
        const string Title = "</text><script>alert(\"&amp;\")</script> $\\beta$ beta1";
        var svg = XDocument.Parse(new Drawing(Gallery.Map with { Title = Title + "\u0007\ud800", Width = 900 }).Svg());

        Assert.DoesNotContain(svg.Descendants(), element => element.Name.LocalName == "script");
        Assert.Contains(svg.Descendants(), element => element.Name.LocalName == "text" && element.Value.StartsWith(Title, StringComparison.Ordinal));
    }

    [Theory]
    [InlineData("beta1", "β1")]
    [InlineData("sigma4^2 <= -2e-5", "σ42 ≤ −2×10−5")]
    [InlineData("noise-free S - I", "noise-free S − I")]
    [InlineData("birth_rate", "birth_rate")]
    public void Names_are_set_as_a_paper_sets_them(string text, string shown) => Assert.Equal(shown, Label.Math(text).Shown);

    [Fact]
    public void A_click_on_a_map_finds_the_point_whose_colour_is_there()
    {
        var map = new HeatMap("rate", Gallery.GridOf((x, y) => x - (2 * y))) { Center = 0 };
        var drawing = new Drawing(new Figure(new Panel(new Axis("x"), new Axis("y"), [map])));
        using var picture = SKBitmap.Decode(drawing.Bytes(".png"));
        var (area, zoom) = (drawing.Areas[0], picture.Width / drawing.Width);

        foreach (var (across, down, x, y) in new[] { (0.9, 0.9, 0.045, 0.005), (0.1, 0.1, 0.005, 0.045), (0.9, 0.1, 0.045, 0.045) })
        {
            var click = new Point(area.Box.Left + (across * area.Box.Width), area.Box.Top + (down * area.Box.Height));
            var color = picture.GetPixel((int)(click.X * zoom), (int)(click.Y * zoom));
            Assert.Equal(x, area.ValuesAt(click).X, 1e-12);
            Assert.Equal(y, area.ValuesAt(click).Y, 1e-12);
            Assert.Equal(x > 2 * y, color.Red > color.Blue);
        }
    }

    [Fact]
    public void The_contour_of_a_cone_is_one_closed_circle()
    {
        var circle = Assert.Single(Contours.Lines(Gallery.GridOf((x, y) => double.Hypot(x - 0.025, y - 0.025)).Values, 0.0151));

        Assert.Equal(circle[0], circle[^1]);
        Assert.All(circle, point => Assert.Equal(30.2, double.Hypot(point.X - 50, point.Y - 50), 0.01));
    }

    [Fact]
    public void A_long_line_is_thinned_but_keeps_its_spike()
    {
        var times = Gallery.Steps(0, 1, 500_001);
        var line = new Line("", times, [.. times.Select((_, i) => i == 250_123 ? 1.0 : 0)]) { Color = new Color(0xFF0000) };
        var drawing = new Drawing(new Figure(new Panel(new Axis("t"), new Axis("x"), [line])));
        using var picture = SKBitmap.Decode(drawing.Bytes(".png"));
        var (top, zoom) = (drawing.Areas[0].Place(0.500246, 0.95), picture.Width / drawing.Width);

        Assert.InRange(drawing.Svg().Length, 0, 60_000);
        Assert.Equal(SKColors.Red, picture.GetPixel((int)(top.X * zoom), (int)(top.Y * zoom)));
    }

    [Theory]
    [InlineData(".png")]
    [InlineData(".svg")]
    [InlineData(".pdf")]
    public void A_file_is_small_repeatable_and_holds_its_provenance(string extension)
    {
        var provenance = new Provenance("run", "sir", Model.Load("sir")).With("seed", 77L);
        var bytes = new Drawing(Gallery.Mixed).Bytes(extension, provenance);

        Assert.Equal(bytes, new Drawing(Gallery.Mixed).Bytes(extension, provenance));
        Assert.InRange(bytes.Length, 5_000, 300_000);
        Assert.Contains("sirocco run sir --seed 77", Encoding.Latin1.GetString(bytes));
    }

    [Fact]
    public void The_data_of_a_figure_has_a_row_for_each_point()
    {
        var panel = new Panel(new Axis("t"), new Axis(Label.Math("beta1")), [new Line("=a,b", [0, 1], [0.1, double.NaN]), new Band("band", [2], [3], [4])]);

        Assert.Equal(
            "panel,series,x,y,low,high,value\nbeta1,\"'=a,b\",0,0.1,,,\nbeta1,\"'=a,b\",1,,,,\nbeta1,band,2,,3,4,\n",
            Encoding.UTF8.GetString(FigureData.ToCsv(new Figure(panel))));
    }
}
