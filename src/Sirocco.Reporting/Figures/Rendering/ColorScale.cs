namespace Sirocco.Reporting.Figures;

/// <summary>The colours of a heat map: light to dark, or blue through white to red about a centre.</summary>
internal sealed class ColorScale
{
    private const int Shades = 255;
    private const int NoValue = 0xBDBDBD;

    // Both from ColorBrewer, by Cynthia Brewer: RdBu and YlGnBu, without their darkest ends so that lines stay visible.
    private static readonly int[] Diverging = Ramp([0x2166AC, 0x4393C3, 0x92C5DE, 0xD1E5F0, 0xF7F7F7, 0xFDDBC7, 0xF4A582, 0xD6604D, 0xB2182B]);
    private static readonly int[] Sequential = Ramp([0xFFFFD9, 0xEDF8B1, 0xC7E9B4, 0x7FCDBB, 0x41B6C4, 0x1D91C0, 0x225EA8, 0x253494]);

    private readonly int[] colors;

    // One stretch of values, or one on each side of the centre. They share the colours, and the bar, equally.
    private readonly Scale[] stretches;

    public ColorScale(HeatMap map)
    {
        var (low, high) = (double.PositiveInfinity, double.NegativeInfinity);
        foreach (var value in map.Grid.Values)
        {
            (low, high) = double.IsFinite(value) ? (Math.Min(low, value), Math.Max(high, value)) : (low, high);
        }

        var whole = Scale.Covering(new Axis(""), [low, high, map.Center ?? double.NaN], padding: 0);
        colors = map.Center is null ? Sequential : Diverging;
        var least = 1e-6 * (whole.Max - whole.Min);
        stretches = map.Center is { } center
            ? [new(center - whole.Min > least ? whole.Min : (2 * center) - whole.Max, center, false), new(center, whole.Max - center > least ? whole.Max : (2 * center) - whole.Min, false)]
            : [whole];
    }

    /// <summary>The colour bar, with high values at the top.</summary>
    public Raster Bar => new(1, Shades, [.. colors.Reverse()]);

    public List<Tick> BarTicks =>
    [
        .. stretches.SelectMany((stretch, index) => Ticks.For(stretch, stretches.Length == 1 ? 6 : 4).Select(tick => tick with { Share = (index + tick.Share) / stretches.Length }))
            .DistinctBy(tick => Math.Round(tick.Share, 6)),
    ];

    public int Rgb(double value)
    {
        var index = value > stretches[0].Max ? stretches.Length - 1 : 0;
        var share = (index + Math.Clamp(stretches[index].Share(value), 0, 1)) / stretches.Length;
        return double.IsNaN(value) ? NoValue : colors[(int)Math.Round(share * (Shades - 1))];
    }

    private static int[] Ramp(int[] stops) => [.. Enumerable.Range(0, Shades).Select(shade =>
    {
        var at = shade * (stops.Length - 1.0) / (Shades - 1);
        var stop = Math.Min((int)at, stops.Length - 2);
        return new Color(stops[stop]).Toward(new Color(stops[stop + 1]), at - stop).Rgb;
    })];
}
