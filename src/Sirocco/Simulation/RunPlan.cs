namespace Sirocco.Simulation;

/// <summary>A request that has been checked, with every default filled in and the model compiled.</summary>
/// <param name="Dt">Infinite for a method that chooses its own steps and was given no bound.</param>
/// <param name="Names">The engine's outputs.</param>
internal sealed record RunPlan(Model Model, Method Method, Engine Engine, double Dt, ImmutableArray<double> Times, ImmutableArray<string> Names, long Paths, long Seed)
{
    public double Horizon => Times[^1];

    public int? Threads { get; init; }

    public int KeepPaths { get; init; }

    /// <summary>What the pilot found out about the step; null for a method without step bias.</summary>
    public StepReport? Step { get; init; }

    public ImmutableArray<string> Warnings { get; init; } = [];
}
