using Sirocco.Analysis;
using Sirocco.Statistics;

namespace Sirocco;

/// <summary>
/// The long-run distribution of one state. What the run cannot support is null, and the law's warnings say why.
/// </summary>
public sealed record StationaryState
{
    // A bias is clear beyond two of its own errors, and matters beyond rounding.
    private const double ErrorsOfBias = 2;
    private const double Rounding = 1e-9;

    internal StationaryState(string name, LongRun outcome, StatePicture picture)
    {
        Name = name;
        Outcome = outcome;
        Picture = picture;
    }

    /// <summary>The state's name.</summary>
    public string Name { get; }

    /// <summary>The mean.</summary>
    public Estimate? Mean { get; internal init; }

    /// <summary>The standard deviation.</summary>
    public Estimate? Sd { get; internal init; }

    /// <summary>The 5% quantile.</summary>
    public Estimate? Q05 { get; internal init; }

    /// <summary>The median.</summary>
    public Estimate? Median { get; internal init; }

    /// <summary>The 95% quantile.</summary>
    public Estimate? Q95 { get; internal init; }

    internal LongRun Outcome { get; init; }

    /// <summary>How much the step moves the mean.</summary>
    internal Estimate? StepBias { get; init; }

    /// <summary>
    /// Hill's estimate of the power at which the tail falls; moments of that order and above do not exist.
    /// </summary>
    internal double TailIndex { get; init; } = double.PositiveInfinity;

    /// <summary>The mean and standard deviation of the small-noise Gaussian approximation.</summary>
    internal (double Mean, double Sd)? Gaussian { get; init; }

    internal StatePicture Picture { get; }

    /// <summary>True when the step clearly moves the mean by more than its standard error.</summary>
    internal bool IsBiased =>
        Mean is { } mean && StepBias is { } bias
        && Math.Abs(bias.Value) - (ErrorsOfBias * bias.Se) > Math.Max(mean.Se, Rounding * Math.Abs(mean.Value));
}

/// <summary>A state's distribution after the burn-in and at two single times.</summary>
/// <param name="IsLogarithmic">
/// True when the densities are those of its common logarithm, because it spreads over decades.
/// </param>
/// <param name="Distance">The largest gap between the two times' distribution functions (Kolmogorov-Smirnov).</param>
internal sealed record StatePicture(
    bool IsLogarithmic, Density? Pooled, Density? Earlier, Density? Later, double Distance);
