namespace Sirocco.Simulation;

/// <summary>The course of one path's infected compartments, taken together, up to now.</summary>
/// <param name="ExtinctionTime">When they were first all empty; NaN if they have not been.</param>
/// <param name="FinalSize">Those infected at the start, plus everyone whom a flow has since brought in from outside them.</param>
internal readonly record struct Outbreak(double ExtinctionTime, double Peak, double PeakTime, double FinalSize);

/// <summary>Outbreaks across an ensemble of whole individuals.</summary>
/// <param name="Extinction">The probability that the infected compartments are empty at some time within the horizon.</param>
/// <param name="EarlyExtinction">The probability that this happens with a final size of at most <paramref name="EarlySize"/>.</param>
/// <param name="ExtinctionTime">Over the paths that went extinct.</param>
internal sealed record OutbreakSummary(
    Estimate Extinction, Estimate EarlyExtinction, double EarlySize, Summary ExtinctionTime, Summary FinalSize, Summary Peak, Summary PeakTime);
