namespace Sirocco;

/// <summary>What to simulate. The results depend on every setting but <see cref="Threads"/>.</summary>
public sealed record RunSettings
{
    /// <summary>The seed that is used when none is given.</summary>
    internal const long DefaultSeed = 1;

    /// <summary>The horizon. By default the model's <c>time</c>, or else 100.</summary>
    public double? Time { get; init; }

    /// <summary>The step. By default a pilot run chooses it. For <see cref="Sirocco.Method.Ode"/> it is the longest step allowed.</summary>
    public double? Dt { get; init; }

    /// <summary>The number of paths. The noise-free solution has one, whatever is asked.</summary>
    public long Paths { get; init; } = 1000;

    /// <summary>The time between outputs. By default there are about 200.</summary>
    public double? Every { get; init; }

    /// <summary>By default <see cref="Sirocco.Method.Positive"/> with noise and <see cref="Sirocco.Method.Ode"/> without.</summary>
    public Method? Method { get; init; }

    /// <summary>With a path's number, this fixes its random numbers.</summary>
    public long Seed { get; init; } = DefaultSeed;

    /// <summary>The most threads to use. By default, one for each core.</summary>
    public int? Threads { get; init; }

    /// <summary>How many of the first paths to keep whole in <see cref="Ensemble.SamplePaths"/>.</summary>
    public int KeepPaths { get; init; }

    /// <summary>The step that was chosen for pieces which are now being merged.</summary>
    internal double? ChosenDt { get; init; }
}
