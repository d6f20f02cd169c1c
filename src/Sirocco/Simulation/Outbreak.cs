namespace Sirocco.Simulation;

/// <summary>The course of one path's infected compartments, taken together, up to now.</summary>
/// <param name="ExtinctionTime">
/// When they were last emptied; NaN if someone is infected now, or nobody has been.
/// </param>
/// <param name="FinalSize">
/// Those infected at the start, plus everyone whom a flow, jump or event has since brought in.
/// </param>
internal readonly record struct Outbreak(double ExtinctionTime, double Peak, double PeakTime, double FinalSize);

/// <summary>Outbreaks across an ensemble of whole individuals.</summary>
/// <param name="Extinction">The probability that someone was infected, and nobody is at the horizon.</param>
/// <param name="EarlyExtinction">The probability that this happens with a final size of at most <paramref name="EarlySize"/>.</param>
/// <param name="ExtinctionTime">Over the paths that went extinct.</param>
internal sealed record OutbreakSummary(
    Estimate Extinction, Estimate EarlyExtinction, double EarlySize, Summary ExtinctionTime, Summary FinalSize, Summary Peak, Summary PeakTime);
