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

    /// <summary>A column whose cells are all empty is left out, and so is a table without rows.</summary>
    /// <param name="headers">A header that starts with '>' makes a column of numbers.</param>
    public static Html Table(string[] headers, IEnumerable<Html[]> rows)
    {
        var body = rows.ToList();
        var columns = headers.Index().Where(column => body.Exists(row => row[column.Index] != Empty))
            .Select(column => (column.Index, Header: column.Item.TrimStart('>'), Alignment: new Html(column.Item.StartsWith('>') ? " class=\"number\"" : ""))).ToList();
        return body.Count == 0 ? Empty : Of($"""
            <div class="table{(columns.Count <= 3 ? " narrow" : "")}"><table>
            <thead><tr>{columns.Select(column => Of($"<th{column.Alignment}>{column.Header}</th>"))}</tr></thead>
            <tbody>{body.Select(row => Of($"<tr>{columns.Select(column => Of($"<td{column.Alignment}>{row[column.Index]}</td>"))}</tr>\n"))}</tbody>
            </table></div>

            """);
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
