namespace Sirocco.Reporting.Figures;

/// <param name="Rgb">As 0xRRGGBB.</param>
internal readonly record struct Color(int Rgb, double Opacity = 1)
{
    public Color Faded(double share) => this with { Opacity = Opacity * share };

    /// <summary>The colour that lies a share of the way to another.</summary>
    public Color Toward(Color other, double share)
    {
        var rgb = 0;
        for (var shift = 0; shift <= 16; shift += 8)
        {
            rgb |= (int)Math.Round(double.Lerp((Rgb >> shift) & 255, (other.Rgb >> shift) & 255, share)) << shift;
        }

        return this with { Rgb = rgb };
    }
}

/// <summary>Colours that readers with a colour-vision deficiency can tell apart, from Okabe and Ito's set.</summary>
internal static class Palette
{
    public static Color Blue => new(0x0072B2);

    public static Color Vermilion => new(0xD55E00);

    public static Color Green => new(0x009E73);

    public static Color Purple => new(0xCC79A7);

    public static Color Orange => new(0xE69F00);

    public static Color Sky => new(0x56B4E9);

    public static Color Ink => new(0x1A1A1A);

    public static Color Grey => new(0x777777);

    public static Color White => new(0xFFFFFF);

    /// <summary>The colour of a numbered series; they repeat after seven.</summary>
    public static Color Series(int index) => (index % 7) switch
    {
        0 => Blue,
        1 => Vermilion,
        2 => Green,
        3 => Purple,
        4 => Orange,
        5 => Sky,
        _ => Grey,
    };
}
