using System.Globalization;

namespace Sirocco.Language;

/// <summary>One error in a model's text.</summary>
/// <param name="Line">Counted from 1.</param>
/// <param name="Column">Counted from 1, in UTF-16 units as editors do.</param>
/// <param name="Length">At least 1, and not past the end of the line.</param>
internal sealed record Diagnostic(int Line, int Column, int Length, ErrorCode Error, string Message, string Fix)
{
    private const int WidestExcerpt = 120;

    public string Code => string.Create(CultureInfo.InvariantCulture, $"E{(int)Error}");

    /// <summary>The place, the message, the source line with a caret, and the fix.</summary>
    public string Format(string file, string sourceLine)
    {
        var start = Math.Min(Column - 1, sourceLine.Length);
        var from = Math.Max(0, Math.Min(start - (WidestExcerpt / 2), sourceLine.Length - WidestExcerpt));
        var to = Math.Min(sourceLine.Length, from + WidestExcerpt);
        var before = (from > 0 ? "..." : "") + sourceLine[from..start];
        var excerpt = before + sourceLine[start..to] + (to < sourceLine.Length ? "..." : "");
        var carets = new string(' ', Width(before)) + new string('^', Math.Max(1, Width(sourceLine[start..Math.Min(to, start + Length)])));
        return string.Create(
            CultureInfo.InvariantCulture,
            $"{Printable(file)}:{Line}:{Column}: error {Code}: {Printable(Message)}\n    {Printable(excerpt)}\n    {carets}\n    {Printable(Fix)}");
    }

    private static int Width(string text) => new StringInfo(text).LengthInTextElements;

    // A file's control characters must not reach the terminal.
    private static string Printable(string text) => string.Concat(text.Select(c => char.IsControl(c) ? ' ' : c));
}

/// <summary>A model's text has errors. The message shows them all.</summary>
internal sealed class ModelTextException(string message, ImmutableArray<Diagnostic> diagnostics) : InputException(message)
{
    /// <summary>In the order of their places.</summary>
    public ImmutableArray<Diagnostic> Diagnostics { get; } = diagnostics;
}
