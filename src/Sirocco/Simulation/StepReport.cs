namespace Sirocco.Simulation;

/// <summary>A step and the bias that halving it, on the same Brownian paths, reveals.</summary>
/// <param name="WasChosen">False when the user gave the step.</param>
/// <param name="FinalBias">The bias of each output's mean at the horizon; empty if the pilot did not get there.</param>
/// <param name="Warning">Set when the step is too coarse, or could not be checked.</param>
internal sealed record StepReport(double Dt, bool WasChosen, ImmutableArray<Estimate> FinalBias, string? Warning)
{
    // Paths that spread this many times wider than the pilot's have done something that none of those did.
    private const double MostUnseenSpread = 4;

    // A spread below this share of the mean is rounding.
    private const double Rounding = 1e-9;

    /// <summary>Each output's standard deviation at the horizon, over the pilot's paths.</summary>
    public ImmutableArray<double> FinalSpread { get; init; } = [];

    /// <summary>The bias of an output's final mean; null if the pilot could not see it.</summary>
    /// <param name="final">What the run itself found.</param>
    /// <param name="meetsThresholds">True if a path can end quite otherwise by just reaching zero or a level.</param>
    public Estimate? BiasOf(int output, Summary final, bool meetsThresholds)
    {
        if (output >= FinalBias.Length || !double.IsFinite(FinalBias[output].Value + FinalBias[output].Se))
        {
            return null;
        }

        // An outcome such as a flag can be biased and yet change in none of the pilot's few paths.
        var isUnseen = FinalBias[output] is { Value: 0, Se: 0 } || final.Sd > MostUnseenSpread * FinalSpread[output];
        if (isUnseen && final.Sd > Rounding * Math.Abs(final.Mean))
        {
            return null;
        }

        // Had one more of the pilot's paths changed its fate on halving, the estimate would differ by this much.
        var (bias, se) = FinalBias[output];
        return new Estimate(bias, meetsThresholds ? double.Hypot(se, 2 * final.Sd / PathBlock.Lanes) : se);
    }
}
