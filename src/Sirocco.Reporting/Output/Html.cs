using System.Runtime.CompilerServices;
using System.Text;

namespace Sirocco.Reporting;

/// <summary>A piece of a page. In <see cref="Of"/>, every string between braces is escaped, and only other pieces pass as they are.</summary>
internal sealed record Html(string Text)
{
    public static Html Empty { get; } = new("");

    public static implicit operator Html(string text) => new(Markup.Escape(text));

    public static Html Of(Template template) => new(template.ToString());

    public static Html Join(IEnumerable<Html> pieces, string separator = "\n") => new(string.Join(Markup.Escape(separator), pieces.Select(piece => piece.Text)));

    /// <summary>Nothing if there are no rows.</summary>
    /// <param name="headers">A header that starts with '>' makes a column of numbers.</param>
    public static Html Table(string[] headers, IEnumerable<Html[]> rows)
    {
        var body = rows.Select(row => Of($"<tr>{row.Select((cell, i) => Of($"<td{Alignment(headers[i])}>{cell}</td>"))}</tr>\n")).ToList();
        var head = headers.Select(header => Of($"<th{Alignment(header)}>{header.TrimStart('>')}</th>"));
        return body.Count == 0 ? Empty : Of($"<div class=\"table\"><table><thead><tr>{head}</tr></thead><tbody>\n{body}</tbody></table></div>\n");

        static Html Alignment(string header) => new(header.StartsWith('>') ? " class=\"number\"" : "");
    }

    [InterpolatedStringHandler]
    internal readonly struct Template(int literalLength, int formattedCount)
    {
        private readonly StringBuilder text = new(literalLength + (16 * formattedCount));

        public void AppendLiteral(string markup) => text.Append(markup);

        public void AppendFormatted(string? words) => text.Append(Markup.Escape(words ?? ""));

        public void AppendFormatted(Html piece) => text.Append(piece.Text);

        public void AppendFormatted(IEnumerable<Html> pieces) => text.AppendJoin("", pieces.Select(piece => piece.Text));

        public override string ToString() => text.ToString();
    }
}
