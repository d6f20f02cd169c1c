namespace Sirocco.Simulation;

/// <summary>What was gathered from the paths of a run.</summary>
/// <param name="Series">By output, then by time.</param>
/// <param name="KeptPaths">By output, then by path, then by time.</param>
internal sealed record EnsembleTotals(ImmutableArray<ImmutableArray<Summary>> Series, ImmutableArray<ImmutableArray<ImmutableArray<double>>> KeptPaths)
{
    public long NegativePaths { get; init; }

    public long BoundaryPaths { get; init; }

    public long UnderflowPaths { get; init; }

    public long FailedPaths { get; init; }

    /// <summary>The paths that kept a step which was far too long for them.</summary>
    public long CoarsePaths { get; init; }

    /// <summary>When the first did.</summary>
    public double CoarseSince { get; init; }

    /// <summary>The first few failures, by path number.</summary>
    public ImmutableArray<(long Path, PathFailure Failure)> Failures { get; init; } = [];

    public OutbreakSummary? Outbreaks { get; init; }
}
