using System.Net;
using System.Text;

namespace Sirocco.Workbench;

/// <summary>The file that was named on the command line: the only one that the server reads or writes.</summary>
internal sealed class GivenFile
{
    private readonly Lock saving = new();

    public GivenFile(string location)
    {
        (Location, FullPath) = (location, Path.GetFullPath(location));
        Text = Read();
    }

    /// <summary>The path as it was typed.</summary>
    public string Location { get; }

    public string FullPath { get; }

    public string Name => Path.GetFileName(FullPath);

    /// <summary>What the file held when it was last read or written.</summary>
    public string Text { get; private set; }

    /// <summary>Reads the file again, since another editor may have changed it. A file that has gone keeps its last text.</summary>
    public string Refresh()
    {
        try
        {
            return Text = Read();
        }
        catch (InputException)
        {
            return Text;
        }
    }

    /// <param name="expected">What the page believes the file to hold; null to replace it whatever it holds.</param>
    public void Save(string text, string? expected)
    {
        PageLimits.CheckText(text);
        lock (saving)
        {
            if (expected is not null && File.Exists(FullPath) && Model.ReadFile(FullPath) != expected)
            {
                throw new Refusal(HttpStatusCode.Conflict, $"{Name} was changed by another program, so it was not replaced.");
            }

            AtomicFile.Write(FullPath, stream => stream.Write(Encoding.UTF8.GetBytes(text)));
            Text = text;
        }
    }

    private string Read()
    {
        var text = Model.ReadFile(FullPath);
        return text.Length <= PageLimits.TextLength
            ? text
            : throw new InputException($"{Location} is longer than the page's limit of {Numbers.Count(PageLimits.TextLength)} characters. The other commands can read it.");
    }
}
