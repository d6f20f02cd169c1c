using System.Text.RegularExpressions;

namespace Sirocco.Reporting;

/// <summary>A file that is written under another name and takes its place only when it is whole.</summary>
internal sealed partial class AtomicFile : IDisposable
{
    private readonly string target;
    private readonly FileStream stream;

    /// <exception cref="InputException">The file cannot be made there.</exception>
    public AtomicFile(string path)
    {
        try
        {
            var file = new FileInfo(path);
            target = (file.LinkTarget is null ? file : file.ResolveLinkTarget(returnFinalTarget: true)!).FullName;
            if (Obstacle(target) is { } obstacle)
            {
                throw new InputException($"Cannot write '{path}': {obstacle}.");
            }

            var draft = Path.Combine(Path.GetDirectoryName(target)!, $".sirocco-{Environment.ProcessId}-{Random.Shared.NextInt64():x}.tmp");
            stream = new FileStream(draft, FileMode.CreateNew, FileAccess.Write, FileShare.None, bufferSize: 0);
        }
        catch (Exception error) when (error is IOException or UnauthorizedAccessException or ArgumentException)
        {
            throw new InputException($"Cannot write '{path}': {(error is UnauthorizedAccessException ? "you have no permission to write in its folder." : WithoutDraftNames(error.Message))}", error);
        }
    }

    /// <summary>Not buffered.</summary>
    public Stream Stream => stream;

    /// <summary>Replaces a file with what <paramref name="write"/> puts into the stream.</summary>
    public static void Write(string path, Action<Stream> write)
    {
        using var file = new AtomicFile(path);
        write(file.Stream);
        file.Commit();
    }

    /// <summary>A system's message about a file that is being written, naming its folder instead of its temporary name.</summary>
    public static string WithoutDraftNames(string message) => DraftName().Replace(message, "");

    public void Commit()
    {
        stream.Flush(flushToDisk: true);
        if (!OperatingSystem.IsWindows() && File.Exists(target))
        {
            File.SetUnixFileMode(stream.SafeFileHandle, File.GetUnixFileMode(target));
        }

        stream.Dispose();
        File.Move(stream.Name, target, overwrite: true);
    }

    /// <summary>Discards what has not been committed.</summary>
    public void Dispose()
    {
        stream.Dispose();
        if (File.Exists(stream.Name))
        {
            File.Delete(stream.Name);
        }
    }

    [GeneratedRegex(@"\.sirocco-\d+-[0-9a-f]+\.tmp")]
    private static partial Regex DraftName();

    private static string? Obstacle(string target) => Path.GetDirectoryName(target) switch
    {
        _ when Directory.Exists(target) => "it is a folder. Give a file's name",
        "/dev" or "/dev/pts" => "it is a device. Give a file's name",
        var folder when !Directory.Exists(folder) => $"the folder '{folder}' does not exist. Create it first",
        _ when System.Text.Encoding.UTF8.GetByteCount(Path.GetFileName(target)) > 255 => "its name is too long",
        _ => null,
    };
}
