using Sirocco.Statistics;

namespace Sirocco.Simulation;

/// <summary>
/// How a run's blocks fall into pieces. Blocks merge in order into their piece, and pieces in order into the run, in
/// one process as in many. Each of the first blocks, whose values give the quantiles their bins, is a piece by itself.
/// </summary>
internal readonly struct EnsembleLayout
{
    // A piece's size on disk hardly depends on its paths, so there are few, until each would hold very many.
    private const long FewestBlocks = 16;
    private const long UsualPieces = 128;
    private const long LongPiece = 1024;
    private const long MostPieces = 1000;

    private readonly long blocksPerPiece;

    public EnsembleLayout(long paths)
    {
        Blocks = PathBlock.BlocksFor(paths);
        FirstBlocks = (int)Math.Min(Blocks, QuantileSketch.ExactUpTo / PathBlock.Lanes);
        var later = Blocks - FirstBlocks;
        blocksPerPiece = Math.Max(Math.Clamp(Parts(later, UsualPieces), FewestBlocks, LongPiece), Parts(later, MostPieces));
        Pieces = FirstBlocks + (int)Parts(later, blocksPerPiece);
    }

    public long Blocks { get; }

    public int FirstBlocks { get; }

    public int Pieces { get; }

    /// <summary>A piece's first block; for <see cref="Pieces"/>, the end of the run.</summary>
    public long Start(int piece) => piece < FirstBlocks ? piece : Math.Min(Blocks, FirstBlocks + ((piece - FirstBlocks) * blocksPerPiece));

    public bool EndsPiece(long block) => block < FirstBlocks || block + 1 == Blocks || (block + 1 - FirstBlocks) % blocksPerPiece == 0;

    private static long Parts(long whole, long size) => (whole + size - 1) / size;
}
