using Sirocco.Models;
using Sirocco.Simulation;

namespace Sirocco;

/// <summary>The summarised paths of one run, with all that is needed to make them again.</summary>
public sealed class Ensemble
{
    private readonly ImmutableArray<ImmutableArray<Summary>> series;

    internal Ensemble(RunPlan plan, EnsembleTotals totals, ImmutableArray<string> warnings)
    {
        (Plan, Totals, Warnings) = (plan, totals, warnings);
        series = totals.Series;
    }

    /// <summary>The model, with the values that were used.</summary>
    public Model Model => Plan.Model;

    /// <summary>The method that was used.</summary>
    public Method Method => Plan.Method;

    /// <summary>The step; null for a method that chooses its own and was given no bound.</summary>
    public double? Dt => double.IsFinite(Plan.Dt) ? Plan.Dt : null;

    /// <summary>The number of paths, failed ones included.</summary>
    public long Paths => Plan.Paths;

    /// <summary>The seed that was used.</summary>
    public long Seed => Plan.Seed;

    /// <summary>The output times, from 0 to the horizon.</summary>
    public IReadOnlyList<double> Times => Plan.Times;

    /// <summary>What was output: the states, then each <c>let</c> that changes along a path.</summary>
    public IReadOnlyList<string> Names => Plan.Names;

    /// <summary>The paths in which a compartment went below zero.</summary>
    public long NegativePaths => Totals.NegativePaths;

    /// <summary>The paths that blew up or became undefined. Summaries leave each out from then on.</summary>
    public long FailedPaths => Totals.FailedPaths;

    /// <summary>What to know before trusting the numbers.</summary>
    public IReadOnlyList<string> Warnings { get; }

    internal RunPlan Plan { get; }

    internal EnsembleTotals Totals { get; }

    /// <summary>A state's or a let's summary at each of <see cref="Times"/>.</summary>
    /// <exception cref="InputException">There is no such output.</exception>
    public IReadOnlyList<Summary> Series(string name) => series[Column(name)];

    /// <summary>A state's or a let's summary at the horizon.</summary>
    /// <exception cref="InputException">There is no such output.</exception>
    public Summary Final(string name) => series[Column(name)][^1];

    /// <summary>The first <see cref="RunSettings.KeepPaths"/> paths, each at every one of <see cref="Times"/>; NaN once it has failed.</summary>
    /// <exception cref="InputException">There is no such output.</exception>
    public IReadOnlyList<IReadOnlyList<double>> SamplePaths(string name) => [.. Totals.KeptPaths[Column(name)].Select(path => (IReadOnlyList<double>)path)];

    /// <summary>The step's bias in an output's final mean; null if it is unknown, or the method has no step.</summary>
    internal Estimate? StepBias(string name) => Totals.CoarsePaths > 0
        ? null
        : Plan.Step?.BiasOf(Column(name), Final(name), Totals.BoundaryPaths > 0 || Plan.Engine.HasNoisyLevels);

    private int Column(string name) => Plan.Names.IndexOf(name) is >= 0 and var column
        ? column
        : throw new InputException($"'{name}' is not an output of {Model.Name}. {Spelling.Hint(name, Plan.Names)}");
}
