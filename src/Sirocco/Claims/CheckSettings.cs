namespace Sirocco;

/// <summary>How claims are checked. The results depend on every setting but <see cref="Threads"/>.</summary>
public sealed record CheckSettings
{
    /// <summary>Also hunts for a counterexample within the parameters' declared ranges.</summary>
    public bool Search { get; init; }

    /// <summary>Fixes the random numbers of simulations and of the search.</summary>
    public long Seed { get; init; } = RunSettings.DefaultSeed;

    /// <summary>The most threads to use. By default, one for each core.</summary>
    public int? Threads { get; init; }
}
