namespace Sirocco.Generator;

/// <summary>Writes true and false claims about a model, with levels well clear of the reference's values.</summary>
internal static class ClaimMaker
{
    /// <summary>Claims beyond the two about the fate. With noise, each may cost a long simulation.</summary>
    private const int FurtherClaimsWithNoise = 1;

    private const int FurtherClaimsWithoutNoise = 4;

    /// <summary>The factor between a long-run mean and a level that is compared with it.</summary>
    private const double ClearOfMean = 2;

    /// <summary>The same for a peak without noise, which the reference knows to about 1%.</summary>
    private const double ClearOfPeak = 1.25;

    /// <summary>The same for a trough, whose depth is exponential in the rates.</summary>
    private const double ClearOfTrough = 100;

    /// <summary>One case among a hundred million hosts.</summary>
    private const double OneCase = 1e-8;

    /// <summary>A clear decline, as a share of the recovery rate.</summary>
    private const double Decline = 0.05;

    public static List<Claim> For(Reference reference, Chance chance)
    {
        var prevalence = new FormulaWriter().Text(Formula.Sum(reference.Model.Infectious));
        Claim[] further =
        [
            .. OfLongRun(reference, prevalence),
            .. OfMean(reference, prevalence),
            .. OfExtremes(reference, prevalence),
        ];
        var count = reference.Model.IsNoisy ? FurtherClaimsWithNoise : FurtherClaimsWithoutNoise;
        return
        [
            new("extinct", "extinct") { IfDiesOut = true, IfPersists = false },
            new("persistent", "persistent") { IfDiesOut = false, IfPersists = true },
            .. chance.Shuffled(further).Take(count),
            .. OfLosingStrain(reference),
        ];
    }

    private static IEnumerable<Claim> OfLongRun(Reference reference, string prevalence)
    {
        yield return new("positive-average", $"average({prevalence}) > 0") { IfDiesOut = false, IfPersists = true };
        if (reference.Fate == Fate.DiesOut)
        {
            yield return new("falls", $"growth({prevalence}) < 0") { IfPersists = false, Measured = true };
            yield return new("average-of-a-case", $"average({prevalence}) >= LEVEL")
            {
                Level = OneCase,
                IfDiesOut = false,
            };
            yield break;
        }

        // The growth of a lasting infection is exactly 0, so no run could decide a bound of 0.
        yield return new("falls-clearly", $"growth({prevalence}) < LEVEL")
        {
            Level = -Draft.Rounded(Decline / reference.Model.Times.Infection),
            Dimension = Dimension.Rate,
            IfPersists = false,
        };
    }

    private static IEnumerable<Claim> OfMean(Reference reference, string prevalence)
    {
        var mean = reference.Mean(reference.Model.Infectious);
        if (reference.Fate != Fate.Persists || mean.Value - mean.Margin < mean.Value / ClearOfMean)
        {
            yield break;
        }

        // A run that misses a heavy tail gives only a lower bound on the mean.
        (string, double)[] levels = [("half", 1 / ClearOfMean), ("twice", ClearOfMean)];
        foreach (var (name, factor) in reference.Model.MayHaveHeavyTails ? levels[..1] : levels)
        {
            var level = Draft.Rounded(factor * mean.Value);
            var above = new Claim($"average-above-{name}", $"average({prevalence}) > LEVEL") { Level = level };
            var below = new Claim($"average-below-{name}", $"average({prevalence}) < LEVEL") { Level = level };
            yield return above with { IfDiesOut = false, Measured = factor < 1 };
            yield return below with { IfDiesOut = true, Measured = factor > 1 };
        }
    }

    private static IEnumerable<Claim> OfExtremes(Reference reference, string prevalence)
    {
        var model = reference.Model;
        if (model.IsNoisy || !reference.IsSure || reference.UpToHorizon() is not { } course)
        {
            yield break;
        }

        var initial = model.Infectious.Sum(variable => variable.Initial);
        var peak = Math.Max(initial, course.HighestPrevalence);
        var cap = $"always({prevalence} <= LEVEL)";

        // A cap speaks of all times, and a wave after the horizon can be the highest.
        var highest = Math.Max(peak, reference.Paths[0].HighestPrevalence);
        yield return new("cap-above-peak", cap) { Level = Draft.Rounded(highest * ClearOfPeak), Measured = true };
        yield return new("cap-below-peak", cap) { Level = Draft.Rounded(peak / ClearOfPeak), Measured = false };

        var floor = Draft.Rounded(Math.Max(course.LowestPrevalence * ClearOfTrough, OneCase));
        if (floor < initial)
        {
            yield return new("floor", $"always({prevalence} >= LEVEL)") { Level = floor, Measured = false };
        }
    }

    private static IEnumerable<Claim> OfLosingStrain(Reference reference) => reference.Model.Groups[0].Infectious
        .Where(strain => reference.Fate == Fate.Persists
            && reference.Paths.All(path => FateRules.DiesOut(reference.Dynamics, path, strain.Strain!.Value)))
        .Select(loser => new Claim("losing-strain", $"average({loser.Name}) > 0") { Measured = false });
}
