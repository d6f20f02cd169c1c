using Sirocco.Analysis;
using Sirocco.Models;

namespace Sirocco;

/// <summary>The long-run distribution of a model's states, estimated from time averages along independent paths.</summary>
public sealed class StationaryLaw
{
    internal StationaryLaw(SamplingPlan plan, double burnIn, ImmutableArray<StationaryState> states, string headline, ImmutableArray<string> warnings) =>
        (Plan, BurnIn, States, Headline, Warnings) = (plan, burnIn, states, headline, warnings);

    /// <summary>True when every state has settled into a law with a mean and a standard deviation.</summary>
    public bool Converged => States.All(state => state.Outcome == LongRun.Settled);

    /// <summary>The time that was discarded at the start of each path.</summary>
    public double BurnIn { get; }

    /// <summary>The states, in the order declared.</summary>
    public IReadOnlyList<StationaryState> States { get; }

    /// <summary>Why an estimate is missing, and what else to know before trusting the rest.</summary>
    public IReadOnlyList<string> Warnings { get; }

    internal SamplingPlan Plan { get; }

    /// <summary>The finding in one sentence.</summary>
    internal string Headline { get; }

    /// <summary>Why there is no small-noise approximation.</summary>
    internal string? NoGaussian { get; init; }

    /// <summary>The distance between two times that independent samples of one law exceed once in a hundred.</summary>
    internal double ChanceDistance => 1.628 * Math.Sqrt(2.0 / Plan.Paths);

    /// <summary>A state by name.</summary>
    /// <exception cref="InputException">There is no such state.</exception>
    public StationaryState this[string name] => States.FirstOrDefault(state => state.Name == name)
        ?? throw new InputException($"{Plan.Model.Name} has no state '{name}'. {Spelling.Hint(name, Plan.Model.StateNames)}");

    /// <summary>Simulates until the law has settled, or it is clear that it will not soon.</summary>
    /// <param name="model">A model with noise.</param>
    /// <param name="settings">Without a time, the horizon is doubled as needed; without a step, it is shortened until its bias is below the sampling error.</param>
    /// <param name="cancellation">Stops the run.</param>
    /// <exception cref="InputException">The model has no noise, or a setting is impossible.</exception>
    /// <exception cref="ComputationException">A path failed, so the rest would be a biased sample.</exception>
    public static StationaryLaw Estimate(Model model, RunSettings? settings = null, CancellationToken cancellation = default) =>
        new StationarySearch(model, settings ?? new RunSettings(), null, cancellation).Run();
}
