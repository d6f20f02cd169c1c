using System.Text;

namespace Sirocco.Cli;

internal enum Style
{
    Plain = 0,
    Bold = 1,
    Dim = 2,
    Red = 31,
    Green = 32,
    Yellow = 33,
}

/// <summary>Standard output or error. Text is never read as markup, and control characters are shown, not obeyed.</summary>
/// <param name="isTerminal">Whether a person is watching. Only then is text styled, and wrapped to the window.</param>
internal sealed class Screen(TextWriter writer, bool isTerminal)
{
    private const int WidestText = 100;

    private readonly bool hasColor = isTerminal && string.IsNullOrEmpty(Environment.GetEnvironmentVariable("NO_COLOR"));

    public TextWriter Writer => writer;

    public bool IsTerminal => isTerminal;

    /// <summary>The columns that prose may fill.</summary>
    public int Width => Math.Min(Columns, WidestText);

    /// <summary>The columns that fit the window; a file has no limit.</summary>
    public int Columns => isTerminal && Console.WindowWidth is > 20 and var columns ? columns - 1 : int.MaxValue;

    public static Screen Output() => Open(Console.OpenStandardOutput(), Console.IsOutputRedirected);

    public static Screen Error() => Open(Console.OpenStandardError(), Console.IsErrorRedirected);

    /// <summary>Text with each character that could move the cursor or reorder a line written as its code. Tabs and line feeds stay.</summary>
    public static string Escape(string text) =>
        text.Any(IsUnsafe) ? string.Concat(text.Select(letter => IsUnsafe(letter) ? $"\\u{(int)letter:x4}" : letter.ToString())) : text;

    public void Write(string text, Style style = Style.Plain) => writer.Write(Styled(text, style));

    public void Line(string text = "", Style style = Style.Plain) => writer.Write(Styled(text, style) + "\n");

    /// <summary>Prose, broken between words to fit the width.</summary>
    public void Paragraph(string text, int indent = 0, Style style = Style.Plain)
    {
        foreach (var line in Wrap(text, Width - indent))
        {
            Line(new string(' ', indent) + line, style);
        }
    }

    /// <summary>The closing lines of a result: each fact beside its label, the files written, and the command that makes it again.</summary>
    public void Footer(IEnumerable<(string Label, string Text)> facts, IReadOnlyList<string> files, string command)
    {
        const int LabelWidth = 10;
        foreach (var (label, text) in files.Count == 0 ? facts : facts.Append(("Wrote", string.Join(", ", files))))
        {
            Labelled("  " + label, text, LabelWidth);
        }

        // A command must stay on one line to be copied.
        Write("  Repeat".PadRight(LabelWidth), Style.Dim);
        Line(command);
    }

    /// <summary>A table whose first row holds the headings, and an empty line.</summary>
    public void Table(params string[][] rows)
    {
        var table = new TextTable(rows[0]);
        Array.ForEach(rows[1..], row => table.Add(row));
        table.Print(this);
        Line();
    }

    /// <summary>Prose that hangs beside a label.</summary>
    public void Labelled(string label, string text, int indent, Style labelStyle = Style.Dim)
    {
        foreach (var (index, line) in Wrap(text, Width - indent).Index())
        {
            Write((index == 0 ? label + " " : "").PadRight(indent), labelStyle);
            Line(line);
        }
    }

    /// <summary>The model's title, what was changed in it, and an empty line.</summary>
    public void Heading(Model model)
    {
        Paragraph(model.Title, style: Style.Bold);
        if (string.Join(", ", Reporting.RunWords.Changes(model)) is { Length: > 0 } changes)
        {
            Paragraph(changes, style: Style.Dim);
        }

        Line();
    }

    /// <summary>Writes text as it is: JSON, or a script.</summary>
    public void Verbatim(string text) => writer.Write(text);

    public void Warning(string message) => Announce("warning: ", Style.Yellow, message);

    /// <summary>A message of several lines has its own layout, such as a source line with a caret.</summary>
    public void Problem(string message) => Announce(message.Contains(": error ") ? "" : "error: ", Style.Red, message);

    private static Screen Open(Stream stream, bool isRedirected)
    {
        var encoding = new UTF8Encoding(false);
        if (OperatingSystem.IsWindows() && !isRedirected)
        {
            Console.OutputEncoding = encoding;
        }

        return new Screen(new StreamWriter(stream, encoding) { AutoFlush = true }, !isRedirected && Environment.GetEnvironmentVariable("TERM") != "dumb");
    }

    private static bool IsUnsafe(char letter) =>
        (char.IsControl(letter) && letter is not ('\n' or '\t')) || letter is (>= '\u202a' and <= '\u202e') or (>= '\u2066' and <= '\u2069');

    private static IEnumerable<string> Wrap(string text, int width)
    {
        foreach (var paragraph in text.Split('\n'))
        {
            var rest = paragraph;
            while (rest.Length > width && Math.Max(rest.LastIndexOf(' ', Math.Max(width, 0)), rest.IndexOf(' ')) is > 0 and var cut)
            {
                yield return rest[..cut];
                rest = rest[(cut + 1)..];
            }

            yield return rest;
        }
    }

    private void Announce(string label, Style style, string message)
    {
        if (isTerminal && !message.Contains('\n'))
        {
            Labelled(label.TrimEnd(), message, label.Length, style);
        }
        else
        {
            writer.Write($"{Styled(label, style)}{Escape(message)}\n");
        }
    }

    private string Styled(string text, Style style) => hasColor && style != Style.Plain ? $"\e[{(int)style}m{Escape(text)}\e[0m" : Escape(text);
}
