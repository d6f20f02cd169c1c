using System.Text;
using System.Text.RegularExpressions;

namespace Sirocco.Reporting;

/// <summary>Breaks a line of an <c>align</c> that would run into the margin, since LaTeX does not.</summary>
internal static partial class LatexLine
{
    // In letters, beside the left side and the equation's number on a page of the article class.
    private const double Room = 46;

    public static string Broken(string line)
    {
        var start = line.IndexOf('&') + 1;
        if (Width(line[start..]) <= Room)
        {
            return line;
        }

        // A pair of \left and \right cannot span lines.
        var (text, used) = (new StringBuilder(line[..start]), 0.0);
        foreach (var term in Terms(line[start..].Replace(@"\left[", @"\Bigl[").Replace(@"\right]", @"\Bigr]")))
        {
            if (used > 0 && used + Width(term) > Room)
            {
                text.Append(" \\notag \\\\\n  &").Append(term[1] == '=' ? "" : @"\quad");
                used = 0;
            }

            text.Append(term);
            used += Width(term);
        }

        return text.ToString();
    }

    // Cut before each sign that is outside all braces and round brackets.
    private static IEnumerable<string> Terms(string text)
    {
        var (depth, from) = (0, 0);
        foreach (Match mark in Marks().Matches(text))
        {
            depth += mark.Value is "{" or "(" or @"\left" ? 1 : mark.Value is "}" or ")" or @"\right" ? -1 : 0;
            if (depth == 0 && mark.Value[0] == ' ')
            {
                yield return text[from..mark.Index];
                from = mark.Index;
            }
        }

        yield return text[from..];
    }

    private static double Width(string text) => Commands().Replace(Unseen().Replace(text, ""), "x").Sum(letter => letter is '+' or '-' or '=' ? 2.2 : letter is ' ' or '{' or '}' or '_' or '^' ? 0 : 1);

    [GeneratedRegex(@"\\left|\\right|[{}()]| [-+=] ")]
    private static partial Regex Marks();

    [GeneratedRegex(@"\\(math[a-z]+|text[a-z]*|left|right|Big[lr]|frac|,)|[_^]\{.\}")]
    private static partial Regex Unseen();

    [GeneratedRegex(@"\\[A-Za-z]+")]
    private static partial Regex Commands();
}
