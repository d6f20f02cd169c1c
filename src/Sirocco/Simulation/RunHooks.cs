namespace Sirocco.Simulation;

/// <summary>Ways to watch a run. They are called from its threads, one call at a time.</summary>
internal sealed record RunHooks
{
    /// <summary>Given the share of the work that is done, from 0 to 1.</summary>
    public Action<double>? Progress { get; init; }

    /// <summary>Given every path, in order.</summary>
    public Action<PathBatch>? Paths { get; init; }
}
