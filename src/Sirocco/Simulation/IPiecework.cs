namespace Sirocco.Simulation;

/// <summary>
/// Work that falls into numbered pieces, which any process can compute in any order. The pieces depend on the work
/// alone, and merging them gives the same bits as doing it all at once.
/// </summary>
internal interface IPiecework<out TResult>
{
    int Pieces { get; }

    /// <param name="pieces">In ascending order, counted from 0.</param>
    /// <param name="save">Given each piece as it is finished, with what writes it; from any thread.</param>
    /// <param name="progress">Given the share of these pieces that is done.</param>
    void Compute(IReadOnlyList<int> pieces, Action<int, Action<BinaryWriter>> save, Action<double>? progress, CancellationToken cancellation);

    /// <param name="open">Gives what was written for a piece.</param>
    TResult Merge(Func<int, BinaryReader> open, CancellationToken cancellation);
}
