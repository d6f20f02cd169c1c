using System.Text;
using SkiaSharp;

namespace Sirocco.Reporting.Figures;

/// <summary>Measures and breaks labels in the embedded font, which has the letter widths of Arial and Helvetica.</summary>
internal static class Typesetter
{
    /// <summary>The height of a digit, as a share of the size.</summary>
    public const double DigitHeight = 0.7;

    private static readonly SKTypeface Regular = Load("Regular");
    private static readonly SKTypeface Italic = Load("Italic");
    private static readonly SKTypeface Bold = Load("Bold");
    private static readonly Lazy<List<SKTypeface>> Installed =
        new(() => [.. SKFontManager.Default.FontFamilies.Order(StringComparer.Ordinal).Select(SKFontManager.Default.MatchFamily).OfType<SKTypeface>()]);

    public static double Width(Label label, double size, bool isBold = false) => Pieces(label, size, isBold).Sum(piece => piece.Width);

    /// <summary>The label in stretches of one font. A letter that the embedded font lacks is sought in the machine's.</summary>
    public static IEnumerable<Piece> Pieces(Label label, double size, bool isBold)
    {
        foreach (var run in label.Runs)
        {
            var own = run.IsItalic ? Italic : isBold ? Bold : Regular;
            using var font = new SKFont(own);
            var stretches = font.ContainsGlyphs(run.Text)
                ? [(run.Text, own)]
                : run.Text.EnumerateRunes().Select(rune => (rune.ToString(), font.ContainsGlyph(rune.Value) ? own : Substitute(rune) ?? own)).ToList();
            foreach (var (text, face) in stretches)
            {
                yield return new Piece(text, face, size * run.Scale, size * run.Drop, face == own);
            }
        }
    }

    /// <summary>Breaks a label between words into at most a number of lines; the last is cut short if it must be.</summary>
    public static List<Label> Lines(Label label, double size, double width, int most, bool isBold = false)
    {
        var lines = new List<Label>();
        var rest = label.Slice(0, Math.Min(label.Length, 1000));
        while (lines.Count < most && rest.Length > 0)
        {
            if (Width(rest, size, isBold) <= width)
            {
                return [.. lines, rest];
            }

            var isLast = lines.Count == most - 1;
            var fitting = LongestStart(rest, size, width - (isLast ? size : 0), isBold);
            var cut = !isLast && rest.Shown.LastIndexOf(' ', fitting) is > 0 and var space ? space : fitting;
            lines.Add(isLast ? rest.Slice(0, cut) + "…" : rest.Slice(0, cut));
            rest = rest.Slice(rest.Shown[cut] == ' ' ? cut + 1 : cut, rest.Length);
        }

        return lines;
    }

    public static Label Fitted(Label label, double size, double width) => Lines(label, size, width, 1).FirstOrDefault(label);

    private static int LongestStart(Label label, double size, double width, bool isBold)
    {
        var (low, high) = (0, label.Length - 1);
        while (low < high)
        {
            var middle = (low + high + 1) / 2;
            (low, high) = Width(label.Slice(0, middle), size, isBold) <= width ? (middle, high) : (low, middle - 1);
        }

        return low;
    }

    // Without fontconfig, Skia lists the machine's fonts but does not search them.
    private static SKTypeface? Substitute(Rune rune) => SKFontManager.Default.MatchCharacter(rune.Value) ?? Installed.Value.Find(face =>
    {
        using var font = new SKFont(face);
        return font.ContainsGlyph(rune.Value);
    });

    private static SKTypeface Load(string face) =>
        SKTypeface.FromStream(typeof(Typesetter).Assembly.GetManifestResourceStream($"SiroccoSans-{face}.ttf"));

    /// <param name="Drop">How far below the baseline it stands.</param>
    internal sealed record Piece(string Text, SKTypeface Face, double Size, double Drop, bool IsEmbedded)
    {
        public double Width
        {
            get
            {
                using var font = CreateFont();
                return font.MeasureText(Text);
            }
        }

        public SKFont CreateFont() => new(Face, (float)Size) { Hinting = SKFontHinting.None, LinearMetrics = true, Subpixel = true, Edging = SKFontEdging.Antialias };
    }
}
