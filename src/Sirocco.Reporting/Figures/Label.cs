using System.Text.RegularExpressions;
using Sirocco.Symbolic;

namespace Sirocco.Reporting.Figures;

/// <summary>Text in a figure. A string becomes a label as it stands; <see cref="Math"/> sets names as a paper would.</summary>
/// <param name="Text">As it was given, for the figure's data.</param>
internal sealed partial record Label(string Text, ImmutableArray<Label.Run> Runs)
{
    public int Length => Runs.Sum(run => run.Text.Length);

    /// <summary>The letters that are drawn.</summary>
    public string Shown => string.Concat(Runs.Select(run => run.Text));

    public static implicit operator Label(string text) => new(text, [new Run(OneLine(text))]);

    public static Label operator +(Label left, Label right) => new(left.Text + right.Text, [.. left.Runs, .. right.Runs]);

    /// <summary>
    /// A formula, or words with names among them, such as <c>sigma4 = 1e-5</c> or <c>mean of I</c>: Greek letters,
    /// italics for single letters, subscripts, powers and minus signs.
    /// </summary>
    /// <param name="keepsUnitMantissa">Sets 1e5 as 1×10⁵, to match its neighbours on an axis.</param>
    public static Label Math(string text, bool keepsUnitMantissa = false) =>
        new(text, [.. Token().Matches(OneLine(text)).SelectMany(token => RunsOf(token, keepsUnitMantissa))]);

    /// <summary>The part of <see cref="Shown"/> between two positions.</summary>
    public Label Slice(int from, int to)
    {
        var (runs, start) = (ImmutableArray.CreateBuilder<Run>(), 0);
        foreach (var run in Runs)
        {
            var (first, last) = (int.Clamp(from - start, 0, run.Text.Length), int.Clamp(to - start, 0, run.Text.Length));
            if (last > first)
            {
                runs.Add(run with { Text = Whole(run.Text[first..last]) });
            }

            start += run.Text.Length;
        }

        return this with { Runs = runs.DrainToImmutable() };
    }

    private static string OneLine(string text) => string.Concat(Whole(text).Select(letter => char.IsControl(letter) ? ' ' : letter));

    // Half of a surrogate pair becomes U+FFFD.
    private static string Whole(string text) => text.AsSpan().ContainsAnyInRange('\ud800', '\udfff') ? string.Concat(text.EnumerateRunes()) : text;

    private static IEnumerable<Run> RunsOf(Match token, bool keepsUnitMantissa)
    {
        if (token.Groups["name"].Success)
        {
            var (stem, subscript) = TypesetName.Of(token.Value);
            Run letter = new(stem, IsItalic: stem.Length == 1 && !char.IsBetween(stem[0], 'Α', 'Ω'));
            return subscript.Length == 0 ? [letter]
                : stem.Length > 2 && token.Value.Contains('_') ? [new Run(token.Value)]
                : [letter, new Run(subscript, IsItalic: subscript is [var only] && char.IsLetter(only), Scale: 0.72, Drop: 0.2)];
        }

        if (token.Groups["power"] is { Success: true } power)
        {
            Run raised = new(power.Value.Replace('-', '−'), Scale: 0.72, Drop: -0.38);
            return token.Groups["mantissa"].Value switch
            {
                "" => [raised],
                "1" when !keepsUnitMantissa => [new Run("10"), raised],
                var mantissa => [new Run(mantissa + "×10"), raised],
            };
        }

        return [new Run(token.Groups["minus"].Success ? "−" : token.Value switch { "*" => "\u2009", "<=" => "≤", ">=" => "≥", var other => other })];
    }

    [GeneratedRegex(@"(?<name>\p{L}[\p{L}\d_]*)|(?<mantissa>[\d.]+)e(?<power>-?\d+)|\^(?<power>[\d.]+)|(?<minus>-(?!\p{L})|(?<!\p{L})-)|[<>]=|\p{Cs}{2}|[\d.]+|.")]
    private static partial Regex Token();

    /// <param name="Scale">Its size, as a share of the label's.</param>
    /// <param name="Drop">How far below the baseline it stands, as a share of the label's size.</param>
    internal readonly record struct Run(string Text, bool IsItalic = false, double Scale = 1, double Drop = 0);
}
