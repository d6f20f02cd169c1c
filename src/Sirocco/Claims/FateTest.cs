using Sirocco.Analysis;

namespace Sirocco.Claims;

/// <summary>Judges conclusions by the one finding on the fate of the disease.</summary>
internal static class FateTest
{
    /// <exception cref="ComputationException">The model names no infected compartment.</exception>
    public static Finding Run(Experiment experiment, bool claimedToDieOut)
    {
        experiment.Analysis.RequireInfected();
        var fate = experiment.Fate;
        var verdict = fate switch
        {
            { Fate: Fate.Undecided } => ClaimVerdict.Inconclusive,
            _ when fate.Persists != claimedToDieOut => ClaimVerdict.Supported,

            // Theorems of persistence speak of a start with some infection.
            { IsVacuous: true } => ClaimVerdict.Inconclusive,
            _ => ClaimVerdict.Refuted,
        };
        return new Finding(verdict, new ByFate(fate));
    }

    /// <returns>
    /// Null if the whole disease stays, in every strain; otherwise the finding on a claim that needs it to.
    /// </returns>
    public static Finding? UnlessAllStay(Experiment experiment)
    {
        if (Run(experiment, claimedToDieOut: false) is { Verdict: not ClaimVerdict.Supported } finding)
        {
            return finding;
        }

        return experiment.Fate.Survey is { } survey && survey.Losers.FirstOrDefault() is { } loser
            ? new Finding(ClaimVerdict.Refuted, new LostStrain(loser, survey.Reach))
            : null;
    }
}
