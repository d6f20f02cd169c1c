using System.Text;
using System.Xml.Linq;

namespace Sirocco.Sbml;

/// <summary>The paragraphs of a model file, in order.</summary>
internal enum Section
{
    Parameters,
    States,
    Functions,
    Lets,
    Concentrations,
    Flows,
    Equations,
    Events,
}

/// <summary>A model file in the making.</summary>
internal sealed class EpiText
{
    private const int WidestAligned = 60;

    private readonly List<(Section Section, string Statement, string? Comment)> lines = [];

    /// <summary>Text from the XML as one line that can stand in a comment or between quotes.</summary>
    public static string OneLine(string text) => string.Join(' ', string.Concat(text.Select(letter => letter switch
    {
        '"' or '“' or '”' or '„' => '\'',
        '\\' => '/',
        _ => char.IsControl(letter) || char.GetUnicodeCategory(letter) == System.Globalization.UnicodeCategory.Format ? ' ' : letter,
    })).Split((char[]?)null, StringSplitOptions.RemoveEmptyEntries));

    /// <summary>An element's name, or else its id.</summary>
    public static string? Caption(XElement element) => SbmlDocument.Text(element, "name") is { Length: > 0 } name ? name : SbmlDocument.Text(element, "id");

    public void Add(Section section, string statement, string? comment = null) => lines.Add((section, statement, comment is null ? null : OneLine(comment)));

    /// <summary>Adds the declaration of an element, with its name as a comment if that says more than its id.</summary>
    public void Add(Section section, string statement, XElement element) => Add(section, statement, Caption(element) == SbmlDocument.Text(element, "id") ? null : Caption(element));

    public override string ToString()
    {
        var text = new StringBuilder();
        foreach (var section in lines.GroupBy(line => line.Section).OrderBy(section => section.Key))
        {
            text.Append('\n');
            var width = section.Max(line => line.Statement.Length <= WidestAligned ? line.Statement.Length : 0);
            foreach (var (_, statement, comment) in section)
            {
                text.Append(comment is null ? statement : statement.Length == 0 ? $"# {comment}" : $"{statement.PadRight(width)}    # {comment}").Append('\n');
            }
        }

        return text.ToString();
    }
}
