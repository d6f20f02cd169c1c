using System.Globalization;
using System.Text;
using Sirocco.Reporting;

namespace Sirocco.Cli;

/// <summary>A piece that cannot be used.</summary>
/// <param name="Damage">What is wrong with its file; null if there is no file.</param>
internal readonly record struct Gap(int Piece, string? Damage);

/// <summary>The folder that holds a job's file, a copy of its model and its finished pieces. Several processes may use it at once.</summary>
internal sealed class PieceFolder(string path)
{
    public const string Suffix = ".pieces";

    private const string PieceExtension = ".piece";

    /// <summary>As the user gave it.</summary>
    public string Name => path;

    public string FullPath => Path.TrimEndingDirectorySeparator(Path.GetFullPath(path));

    public bool Exists => Directory.Exists(path);

    /// <summary>Present once the job has been handed to Slurm.</summary>
    public string ScriptPath => PathOf("submitted.sh");

    /// <summary>Null if the folder has none.</summary>
    public Job? SavedJob => File.Exists(JobPath) ? Job.Read(JobPath) : null;

    private string JobPath => PathOf("job.json");

    private IEnumerable<string> PieceFiles => Exists ? Directory.EnumerateFiles(path, "*" + PieceExtension).Order(StringComparer.Ordinal) : [];

    public string PathOf(string name) => Path.Combine(path, name);

    /// <summary>Refuses a folder that holds other work. One in which nothing has been saved or submitted is free.</summary>
    /// <exception cref="InputException">It holds other work.</exception>
    public void CheckIsFor(Job job)
    {
        if (File.Exists(path))
        {
            throw new InputException($"'{path}' is a file, and the pieces need a folder. Name another with --pieces.");
        }

        if (SavedJob is { } saved && saved.Hash != job.Hash && (PieceFiles.Any() || File.Exists(ScriptPath)))
        {
            throw new InputException($"The pieces in '{path}' were made {saved.DifferenceFrom(job)}, so they cannot be used. Delete that folder to start again, or name another with --pieces.");
        }
    }

    /// <summary>Makes the folder ready for pieces.</summary>
    /// <param name="replacesCommand">False leaves the saved command of the same job as it is.</param>
    public void Prepare(Job job, string modelText, bool replacesCommand)
    {
        if (replacesCommand || SavedJob?.Hash != job.Hash)
        {
            Guarded(() => Directory.CreateDirectory(path));
            var copy = PathOf(job.ModelFile);
            if (!File.Exists(copy) || Model.ReadFile(copy) != modelText)
            {
                if (File.Exists(copy) && SavedJob?.ModelFile != job.ModelFile)
                {
                    throw new InputException($"The pieces need a folder of their own, and '{path}' holds another {job.ModelFile}. Name a new folder with --pieces.");
                }

                Write(copy, Encoding.UTF8.GetBytes(modelText));
            }

            Write(JobPath, Encoding.UTF8.GetBytes(job.ToText()));
        }
    }

    /// <summary>Reads these pieces through, and lists those that are missing or damaged.</summary>
    /// <exception cref="InputException">A piece belongs to other work, or is there twice.</exception>
    public List<Gap> Gaps(Job job, IEnumerable<int> pieces)
    {
        if (PieceFiles.Except(Enumerable.Range(0, job.Pieces).Select(PathOf)).FirstOrDefault() is { } extra)
        {
            var what = Load(extra, job) is { } copy ? $"repeats piece {copy.Index + 1}" : "is not one of the job's pieces";
            throw new InputException($"'{extra}' {what}. Nothing was merged; delete that file and try again.");
        }

        return [.. pieces.Select(piece => !File.Exists(PathOf(piece)) ? new Gap(piece, null) : Load(PathOf(piece), job) switch
        {
            null => new Gap(piece, $"'{PathOf(piece)}' is truncated or damaged."),
            { Index: var held } when held != piece => new Gap(piece, $"'{PathOf(piece)}' repeats piece {held + 1}."),
            _ => (Gap?)null,
        }).OfType<Gap>()];
    }

    public void Save(int piece, byte[] bytes) => Write(PathOf(piece), bytes);

    public BinaryReader Open(Job job, int piece) => Load(PathOf(piece), job) is { } file && file.Index == piece
        ? file.Open()
        : throw new ComputationException($"'{PathOf(piece)}' changed while it was being merged. Give the command again.");

    /// <summary>Writes one of the folder's files whole, or not at all.</summary>
    public void Write(string file, byte[] bytes) => Guarded(() => AtomicFile.Write(file, stream => stream.Write(bytes)));

    /// <summary>Removes what a command in one process saved, and the folder if that leaves it empty.</summary>
    public void Clear()
    {
        if (SavedJob is { } saved)
        {
            foreach (var file in PieceFiles.Concat(Directory.GetFiles(path, ".sirocco-*.tmp")).Append(PathOf(saved.ModelFile)).Append(JobPath))
            {
                File.Delete(file);
            }

            if (!Directory.EnumerateFileSystemEntries(path).Any())
            {
                Directory.Delete(path);
            }
        }
    }

    private static PieceFile? Load(string file, Job job) => PieceFile.Decode(File.ReadAllBytes(file)) switch
    {
        { Format: not PieceFile.CurrentFormat and var format } =>
            throw new InputException($"'{file}' is in format {format}, and this Sirocco reads format {PieceFile.CurrentFormat}. Delete it and give the command again."),
        { JobHash: var hash } when hash != job.Hash =>
            throw new InputException($"'{file}' was made from another model, seed or setting, so it cannot be used. Delete it and give the command again."),
        var piece => piece,
    };

    private string PathOf(int piece) => PathOf((piece + 1).ToString("D4", CultureInfo.InvariantCulture) + PieceExtension);

    private void Guarded(Action write)
    {
        try
        {
            write();
        }
        catch (Exception error) when (error is IOException or UnauthorizedAccessException or InputException)
        {
            var cause = (error.InnerException ?? error).Message.Split(" : '")[0].TrimEnd('.');
            throw new ComputationException($"Cannot save pieces in '{path}': {cause}. Those saved so far are whole, and once that is mended the same command goes on from them.", error);
        }
    }
}
