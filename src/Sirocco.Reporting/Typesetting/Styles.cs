namespace Sirocco.Reporting;

/// <summary>Style sheets that need nothing from outside the page.</summary>
internal static class Styles
{
    /// <summary>For <see cref="MathMl"/> and <see cref="Equations"/>. It holds a font, since browsers cannot set formulas without one made for them.</summary>
    public static string Mathematics =>
        $"@font-face {{ font-family: 'Sirocco Math'; src: url(data:font/woff;base64,{Convert.ToBase64String(Bytes("SiroccoMath.woff"))}); }}\n{Sheet("mathematics.css")}";

    public static string Sheet(string name) => System.Text.Encoding.UTF8.GetString(Bytes(name));

    private static byte[] Bytes(string name)
    {
        using var stream = typeof(Styles).Assembly.GetManifestResourceStream(name)!;
        var bytes = new byte[stream.Length];
        stream.ReadExactly(bytes);
        return bytes;
    }
}
