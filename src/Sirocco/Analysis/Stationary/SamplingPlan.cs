using Sirocco.Simulation;

namespace Sirocco.Analysis;

/// <summary>A run that looks at every state of every path at evenly spread times.</summary>
/// <param name="Dt">Infinite for a method that chooses its own steps.</param>
/// <param name="IsSeasonal">Makes the times uneven, so that they cannot all fall on one phase of a season.</param>
internal sealed record SamplingPlan(Model Model, Method Method, Engine Engine, double Dt, double Horizon, int Paths, long Seed, int? Threads, bool IsSeasonal)
{
    /// <summary>Burn-in is found to within one of these equal parts of the horizon.</summary>
    public const int Windows = 50;

    private const int FewestSamples = 20_000;

    /// <summary>The step on whose grid the sampling times lie, if it is not <see cref="Dt"/>.</summary>
    public double? GridDt { get; init; }

    /// <summary>More than two when there are few paths.</summary>
    public int TimesPerWindow => TimesPerWindowFor(Paths);

    public int TimeCount => Windows * TimesPerWindow;

    /// <summary>The index of the time, at four fifths of the horizon, that is compared with the horizon.</summary>
    public int EarlierIndex => (TimeCount * 4 / 5) - 1;

    public static int TimesPerWindowFor(long paths) => (int)Math.Max(2, FewestSamples / Windows / paths);

    /// <summary>The sampling times lie on the grid of steps, but for the last, which is the horizon.</summary>
    public double TimeAt(int index)
    {
        var isCompared = index + 1 == TimeCount || index == EarlierIndex;
        var time = Horizon * (index + 1 - (IsSeasonal && !isCompared ? index * 0.6180339887498949 % 1 : 0)) / TimeCount;
        var grid = GridDt ?? Dt;
        return isCompared || grid > Horizon / TimeCount ? time : Math.Round(time / grid) * grid;
    }
}
