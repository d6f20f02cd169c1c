using System.Diagnostics;

namespace Sirocco.Cli;

/// <summary>Saves pieces as they are finished, from any thread.</summary>
/// <param name="prepare">Makes the folder ready, before the first piece goes into it.</param>
/// <param name="patience">Until this much time has passed, pieces are only held, so that quick work touches no disk.</param>
internal sealed class PieceSaver(PieceFolder folder, Job job, Func<bool> prepare, TimeSpan patience)
{
    private readonly long start = Stopwatch.GetTimestamp();
    private readonly Dictionary<int, byte[]> held = [];
    private readonly Lock gate = new();
    private bool? isPrepared;

    /// <summary>How many pieces this has put on disk.</summary>
    public int Saved { get; private set; }

    public void Add(int piece, Action<BinaryWriter> write)
    {
        var bytes = PieceFile.Encode(job.Hash, piece, write);
        lock (gate)
        {
            held[piece] = bytes;
            if (Stopwatch.GetElapsedTime(start) >= patience)
            {
                Flush();
            }
        }
    }

    public void Flush()
    {
        lock (gate)
        {
            foreach (var (piece, bytes) in held.Count > 0 && (isPrepared ??= prepare()) ? held.ToList() : [])
            {
                folder.Save(piece, bytes);
                held.Remove(piece);
                Saved++;
            }
        }
    }

    public BinaryReader Open(int piece) => held.TryGetValue(piece, out var bytes) ? PieceFile.Decode(bytes)!.Open() : folder.Open(job, piece);
}
