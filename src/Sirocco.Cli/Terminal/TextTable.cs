using System.Globalization;

namespace Sirocco.Cli;

/// <summary>Columns of text. A column of numbers is set to the right, and lined up on its ± signs.</summary>
/// <param name="headers">None for a table without a heading.</param>
internal sealed class TextTable(params string[] headers)
{
    private const string Gap = "   ";

    private readonly List<string[]> rows = [];

    public void Add(params IEnumerable<string> cells) => rows.Add([.. cells.Select(OneLine)]);

    /// <summary>In a narrow window, the columns that do not fit go into further tables below, each led by the first column.</summary>
    public void Print(Screen screen, int indent = 2)
    {
        var columns = Enumerable.Range(0, rows.Select(row => row.Length).Append(headers.Length).Max()).Select(Column).ToList();
        var part = columns.Take(2).ToList();
        foreach (var column in columns.Skip(2))
        {
            if (headers.Length > 0 && indent + part.Sum(each => WidthOf(each[0]) + Gap.Length) + WidthOf(column[0]) > screen.Columns)
            {
                Print(screen, part, indent);
                screen.Line();
                part = [columns[0]];
            }

            part.Add(column);
        }

        Print(screen, part, indent);
    }

    private static string OneLine(string cell) => Screen.Escape(cell).Replace('\n', ' ').Replace('\t', ' ');

    private static bool IsNumber(string cell) =>
        cell is "" or Numbers.Missing || (cell.Any(letter => letter is (>= '0' and <= '9') or '∞') && cell.All(letter => "0123456789.,+-e±%()∞ ".Contains(letter)));

    // East Asian letters take two columns, and combining marks none.
    private static int WidthOf(string text) => text.Sum(letter => letter switch
    {
        < '\u0300' => 1,
        (>= '\u2e80' and <= '\ud7a3') or (>= '\uff01' and <= '\uff60') => 2,
        _ => char.GetUnicodeCategory(letter) == UnicodeCategory.NonSpacingMark ? 0 : 1,
    });

    private static List<string> Padded(List<string> cells, bool toRight)
    {
        var width = cells.Select(WidthOf).DefaultIfEmpty().Max();
        return [.. cells.Select(cell => toRight ? new string(' ', width - WidthOf(cell)) + cell : cell + new string(' ', width - WidthOf(cell)))];
    }

    private void Print(Screen screen, List<List<string>> columns, int indent)
    {
        if (headers.Length > 0)
        {
            screen.Line(Row(0), Style.Bold);
            screen.Line(new string(' ', indent) + string.Join(Gap, columns.Select(column => new string('─', WidthOf(column[0])))), Style.Dim);
        }

        for (var row = 1; row <= rows.Count; row++)
        {
            screen.Line(Row(row));
        }

        string Row(int row) => (new string(' ', indent) + string.Join(Gap, columns.Select(column => column[row]))).TrimEnd();
    }

    /// <summary>The header and then the cells, all equally wide.</summary>
    private List<string> Column(int index)
    {
        var cells = rows.ConvertAll(row => row.ElementAtOrDefault(index) ?? "");
        var isNumeric = cells.All(IsNumber);
        if (isNumeric)
        {
            var parts = cells.ConvertAll(cell => cell.Split(" ±", 2));
            var errors = Padded(parts.ConvertAll(part => part is [_, var error] ? " ±" + error : ""), toRight: false);
            cells = [.. parts.Zip(errors, (part, error) => part[0] + error)];
        }

        return Padded([OneLine(headers.ElementAtOrDefault(index) ?? ""), .. cells], isNumeric);
    }
}
