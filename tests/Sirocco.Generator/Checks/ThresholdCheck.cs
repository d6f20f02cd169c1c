namespace Sirocco.Generator;

/// <summary>The invasion rate and R0 of <c>analyze</c> describe the reference's rare infection.</summary>
internal sealed class ThresholdCheck : ICheck
{
    public IEnumerable<Finding> Examine(Trial trial)
    {
        if (trial.File.Analysis is not { } analysis || trial.Reference.Invasion is not { } invasion)
        {
            return [];
        }

        Finding?[] findings = [OfRate(analysis, invasion), HasPlainR0(trial) ? OfR0(trial, analysis) : null];
        return findings.OfType<Finding>();
    }

    /// <summary>With noise or changing rates, R0 may belong to another model than the reference runs.</summary>
    private static bool HasPlainR0(Trial trial) =>
        trial.Model is { IsNoisy: false, Times.Cycle: null, TimedEvents: [] }
        && trial.Specimen.Traits.Lockdown == Lockdown.None;

    private static Finding? OfRate(Analysis analysis, Measurement invasion) => analysis.Rate switch
    {
        null => Finding.Gap("no-rate", $"the reference has {invasion} a day"),
        { } rate when invasion.Admits(rate, analysis.RateError) => null,
        { } rate => Finding.Contradiction(
            "rate", $"analyze has {rate:g6} (se {analysis.RateError:g2}) a day, the reference {invasion}"),
    };

    /// <summary>Every new infection is proportional to transmission, so dividing that by R0 stops the growth.</summary>
    private static Finding? OfR0(Trial trial, Analysis analysis)
    {
        // Without births, those who relapse never leave the infected compartments, and R0 is infinite.
        if (trial.Specimen.Traits is { Structure: Structure.Relapse, Demography: Demography.Closed })
        {
            return null;
        }

        if (analysis.R0 is not { } r0)
        {
            return Finding.Gap("no-r0", $"the model has no noise, and its rates are constant");
        }

        if (r0 == 0)
        {
            var withoutTransmission = trial.Reference.InvasionAt(0);
            var isRight = withoutTransmission?.Admits(trial.Reference.Invasion!.Value, 0) ?? true;
            return isRight ? null : Finding.Contradiction("r0", $"R0 is 0, but transmission changes the growth rate");
        }

        // Where vaccination leaves nobody susceptible, R0 is zero up to rounding, and no factor makes up for that.
        const double SmallestR0 = 1e-3;
        return r0 > SmallestR0 && trial.Reference.InvasionAt(1 / r0) is { } rate && !rate.Admits(0, 0)
            ? Finding.Contradiction("r0", $"with transmission divided by R0 = {r0:g6}, the rate is {rate} a day")
            : null;
    }
}
