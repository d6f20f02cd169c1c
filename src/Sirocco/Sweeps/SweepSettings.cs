namespace Sirocco;

/// <summary>Where a sweep goes and what it measures there.</summary>
public sealed record SweepSettings
{
    /// <summary>What to vary. A sample with no axes varies every parameter that has a declared range and was not set.</summary>
    public IReadOnlyList<SweepAxis> Axes { get; init; } = [];

    /// <summary>The size of a Latin hypercube sample; null for a grid.</summary>
    public int? Sample { get; init; }

    /// <summary>
    /// Each as <c>sirocco sweep --measure</c> takes it, such as <c>invasion</c> or <c>mean(I)</c>. By default R0 and the
    /// invasion rate, or the states' means if the model names no infected compartments.
    /// </summary>
    public IReadOnlyList<string> Measures { get; init; } = [];

    /// <summary>The seed, the threads, and what to simulate at each point: by default 256 paths.</summary>
    public RunSettings Run { get; init; } = new() { Paths = 256 };
}
