using Sirocco.Analysis;
using Sirocco.Models;
using Sirocco.Symbolic;

namespace Sirocco.Sweeps;

/// <summary>Something that a sweep finds at each point.</summary>
/// <param name="Name">As it was asked for; it heads a column.</param>
internal abstract record Measure(string Name);

/// <summary>A number that follows exactly from the parameters: R0, an equilibrium level, a theorem's quantity.</summary>
internal sealed record FormulaMeasure(string Name, Func<Model, double> Evaluate) : Measure(Name)
{
    public static FormulaMeasure R0 { get; } = new("r0", model => ModelAnalysis.Of(model).Reproduction.Required.R0);

    /// <summary>For <c>endemic(X)</c>, the X, which a bifurcation diagram follows along every branch.</summary>
    public NamedValue? EndemicOf { get; init; }
}

/// <summary>The invasion rate, which has a standard error where it must be simulated.</summary>
internal sealed record InvasionMeasure(string Name) : Measure(Name);

/// <summary>A statistic of simulated paths.</summary>
/// <param name="Subject">What is followed along each path.</param>
internal sealed record PathMeasure(string Name, PathStatistic Statistic, Expr Subject) : Measure(Name)
{
    /// <summary>The subject is the total of the infected compartments.</summary>
    public bool IsOfInfected { get; init; }

    /// <summary>At or below this, the disease counts as extinct; null for the default.</summary>
    public double? Level { get; init; }
}

internal enum PathStatistic
{
    Mean,
    Sd,
    Median,

    /// <summary>The share of paths in which a condition holds at the horizon.</summary>
    Probability,

    /// <summary>The time average over the second half of the run.</summary>
    Average,

    /// <summary>The slope of the logarithm over the second half of the run.</summary>
    Growth,
    Peak,
    PeakTime,
    Extinction,
    FinalSize,
}
