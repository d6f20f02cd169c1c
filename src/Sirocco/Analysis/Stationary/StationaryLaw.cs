using Sirocco.Analysis;
using Sirocco.Models;

namespace Sirocco;

/// <summary>
/// The long-run distribution of a model's states, estimated from time averages along independent paths.
/// </summary>
public sealed partial class StationaryLaw
{
    // The 1% point of Kolmogorov's distribution.
    private const double KolmogorovPoint = 1.628;

    internal StationaryLaw(
        SampledLaw sampled, Outlook outlook, ImmutableArray<StationaryState> states, ImmutableArray<string> runWarnings)
    {
        Sampled = sampled;
        Outlook = outlook;
        States = states;
        RunWarnings = runWarnings;
    }

    /// <summary>True when every state has settled into a law with a mean and a standard deviation.</summary>
    public bool Converged => States.All(state => state.Outcome == LongRun.Settled);

    /// <summary>The time that was discarded at the start of each path.</summary>
    public double BurnIn => Plan.Horizon * Sampled.BurnIn / SamplingPlan.Windows;

    /// <summary>The states, in the order declared.</summary>
    public IReadOnlyList<StationaryState> States { get; }

    internal SampledLaw Sampled { get; }

    internal SamplingPlan Plan => Sampled.Plan;

    internal Outlook Outlook { get; }

    /// <summary>What the pilot and the method have to say.</summary>
    internal ImmutableArray<string> RunWarnings { get; }

    /// <summary>The small-noise approximation; null if it would describe something else than this law.</summary>
    internal Outcome<SmallNoise>? Gaussian { get; init; }

    internal bool HasDiedOut =>
        Outlook.Analysis.Structure.Compartments.Infected is [_, ..] infected
        && infected.All(state => States[state].Outcome == LongRun.DiesOut);

    /// <summary>The distance between two times that independent samples of one law exceed once in a hundred.</summary>
    internal double ChanceDistance => KolmogorovPoint * Math.Sqrt(2.0 / Plan.Paths);

    /// <summary>A state by name.</summary>
    /// <exception cref="InputException">There is no such state.</exception>
    public StationaryState this[string name] => States.FirstOrDefault(state => state.Name == name)
        ?? throw new InputException(
            $"{Plan.Model.Name} has no state '{name}'. {Spelling.Hint(name, Plan.Model.StateNames)}");

    /// <summary>Simulates until the law has settled, or it is clear that it will not soon.</summary>
    /// <param name="model">A model with noise.</param>
    /// <param name="settings">
    /// Without a time, the run is as long as the model needs; without a step, that is shortened until its bias is below
    /// the sampling error. With no settings at all, a slow model gets fewer paths.
    /// </param>
    /// <param name="cancellation">Stops the run.</param>
    /// <exception cref="InputException">The model has no noise, or a setting is impossible.</exception>
    /// <exception cref="ComputationException">A path failed, so the rest would be a biased sample.</exception>
    public static StationaryLaw Estimate(
        Model model, RunSettings? settings = null, CancellationToken cancellation = default) =>
        new StationarySearch(model, settings ?? new RunSettings(), null, cancellation)
        {
            MayUseFewerPaths = settings is null,
        }.Run();
}
