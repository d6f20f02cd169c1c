namespace Sirocco.Cli.Tests;

/// <summary>A temporary folder outside the checkout, with spaces and non-Latin letters in its name.</summary>
internal sealed class Scratch : IDisposable
{
    public string Folder { get; } = Directory.CreateTempSubdirectory("sirocco тест 模型 ").FullName;

    /// <summary>The names of what the folder holds, in order.</summary>
    public IEnumerable<string> Files => Directory.GetFileSystemEntries(Folder).Select(path => Path.GetFileName(path)).Order(StringComparer.Ordinal);

    public string PathOf(string name) => Path.Combine(Folder, name);

    /// <returns>The file's name.</returns>
    public string Write(string name, string text)
    {
        File.WriteAllText(PathOf(name), text);
        return name;
    }

    public string Read(string name) => File.ReadAllText(PathOf(name));

    /// <summary>Runs the built tool in this folder.</summary>
    public Outcome Run(params IEnumerable<string> arguments) => (Tool.Built with { Folder = Folder }).Run(arguments);

    public void Dispose() => Directory.Delete(Folder, recursive: true);
}
