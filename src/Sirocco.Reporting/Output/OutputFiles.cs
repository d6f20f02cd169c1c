using System.Text;
using Sirocco.Models;

namespace Sirocco.Reporting;

/// <summary>
/// The files that one command writes. Each is opened before the work starts, so that a bad path is refused at
/// once, and none takes its place until all are whole.
/// </summary>
internal sealed class OutputFiles : IDisposable
{
    private const string ProvenanceSuffix = ".provenance.json";

    private readonly OrderedDictionary<string, (string Path, AtomicFile File)> files = [];
    private readonly List<OutputFile> sidecars = [];

    /// <summary>The paths as they were given.</summary>
    public IReadOnlyList<string> Paths => [.. files.Values.Select(file => file.Path)];

    /// <summary>Opens a file with one of these extensions, or with any if none is given; null if there is no path.</summary>
    /// <exception cref="InputException">The file cannot be made, has another extension, or is already open.</exception>
    [return: System.Diagnostics.CodeAnalysis.NotNullIfNotNull(nameof(path))]
    public OutputFile? Open(string? path, params string[] extensions)
    {
        if (path is null)
        {
            return null;
        }

        var extension = Path.GetExtension(path).ToLowerInvariant();
        if (path.Length == 0 || (extensions.Length > 0 && !extensions.Contains(extension)))
        {
            var meant = Spelling.Nearest(extension, extensions) is { } nearest ? $" Did you mean '{Path.ChangeExtension(path, nearest)}'?" : "";
            throw new InputException($"Cannot write '{path}': give a file name{(extensions.Length > 0 ? " that ends in " : "")}{string.Join(" or ", extensions)}.{meant}");
        }

        if (files.ContainsKey(Path.GetFullPath(path)))
        {
            throw new InputException($"'{path}' is named for two outputs. Give each its own file.");
        }

        var file = new AtomicFile(path);
        files.Add(Path.GetFullPath(path), (path, file));
        return new OutputFile(path, extension, file.Stream);
    }

    /// <summary>Like <see cref="Open"/>. A CSV file has no room for provenance, so it gets a file beside it that holds it.</summary>
    [return: System.Diagnostics.CodeAnalysis.NotNullIfNotNull(nameof(path))]
    public OutputFile? OpenTable(string? path, params string[] extensions)
    {
        var file = Open(path, extensions.Length == 0 ? [".csv"] : extensions);
        if (file is { Extension: ".csv" })
        {
            sidecars.Add(Open(file.Path + ProvenanceSuffix));
        }

        return file;
    }

    /// <summary>Puts every file in its place.</summary>
    /// <param name="provenance">What goes beside each table.</param>
    public void Commit(Provenance? provenance = null)
    {
        foreach (var sidecar in sidecars)
        {
            ArgumentNullException.ThrowIfNull(provenance);
            sidecar.Write(Json.Text(provenance.ToJson()) + "\n");
        }

        foreach (var (_, file) in files.Values)
        {
            file.Commit();
        }
    }

    public void Dispose()
    {
        foreach (var (_, file) in files.Values)
        {
            file.Dispose();
        }
    }
}

/// <summary>One of <see cref="OutputFiles"/>.</summary>
/// <param name="Extension">In lower case, with its point.</param>
/// <param name="Stream">Not buffered.</param>
internal sealed record OutputFile(string Path, string Extension, Stream Stream)
{
    public void Write(string text) => Stream.Write(Encoding.UTF8.GetBytes(text));
}
