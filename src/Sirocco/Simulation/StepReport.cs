namespace Sirocco.Simulation;

/// <summary>A step and the bias that halving it, on the same Brownian paths, reveals.</summary>
/// <param name="WasChosen">False when the user gave the step.</param>
/// <param name="FinalBias">The bias of each state's mean at the horizon, in the order of the states.</param>
/// <param name="Warning">Set when the step is too coarse, or could not be checked.</param>
internal sealed record StepReport(double Dt, bool WasChosen, ImmutableArray<Estimate> FinalBias, string? Warning);
