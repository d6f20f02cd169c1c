using System.Globalization;
using System.Text;

namespace Sirocco.Reporting;

/// <summary>
/// Writes comma-separated UTF-8, a cell at a time. Numbers read back exactly, and one that is missing leaves its
/// cell empty. Disposing flushes and leaves the stream open.
/// </summary>
internal sealed class CsvWriter(Stream stream) : IDisposable
{
    private readonly StreamWriter writer = new(stream, new UTF8Encoding(false), 1 << 16, leaveOpen: true);
    private bool rowHasCells;

    public CsvWriter Cell(double value)
    {
        Separate();
        Span<char> digits = stackalloc char[32];
        if (!double.IsNaN(value) && value.TryFormat(digits, out var length, "R", CultureInfo.InvariantCulture))
        {
            writer.Write(digits[..length]);
        }

        return this;
    }

    /// <summary>Text that a spreadsheet would run as a formula gets an apostrophe in front.</summary>
    public CsvWriter Cell(string? text)
    {
        Separate();
        text = text is ['=' or '+' or '-' or '@' or '\t' or '\r', ..] ? "'" + text : text ?? "";
        writer.Write(text.AsSpan().IndexOfAny(",\"\r\n") < 0 ? text : $"\"{text.Replace("\"", "\"\"")}\"");
        return this;
    }

    /// <summary>Writes the cells and ends the row.</summary>
    public void Row(params IEnumerable<string> cells)
    {
        foreach (var cell in cells)
        {
            Cell(cell);
        }

        EndRow();
    }

    public void EndRow()
    {
        writer.Write('\n');
        rowHasCells = false;
    }

    public void Dispose() => writer.Dispose();

    private void Separate()
    {
        if (rowHasCells)
        {
            writer.Write(',');
        }

        rowHasCells = true;
    }
}
