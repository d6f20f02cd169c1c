using System.Globalization;
using Sirocco.Models;
using Sirocco.Symbolic;

namespace Sirocco.Claims;

/// <summary>
/// Hunts for a counterexample to each conclusion of a claim in turn, and trusts nothing that a full check does not
/// confirm.
/// </summary>
internal sealed class CounterexampleSearch(Model model, Claim claim, long seed, CancellationToken cancellation)
{
    private const int MostCandidates = 5;

    // Rounded values must keep this share of a counterexample's score.
    private const double ShareOfScore = 0.7;

    // As many as give any number back exactly.
    private const int MostDigits = 17;

    private readonly SearchSpace space = new(model, claim);
    private readonly Random random = new(unchecked((int)(seed ^ (seed >> 32))));
    private readonly List<Hunt> hunts = [];

    public SearchResult Run()
    {
        if (Confirm(model) is { } atStart)
        {
            return new SearchResult(
                atStart, "The starting values are a counterexample already, also with fresh random numbers.");
        }

        if (space.Axes.IsEmpty)
        {
            return new SearchResult(
                null, "There is nothing to search: give parameters ranges, as in 'param beta = 0.5 in [0, 2]'.");
        }

        var tested = claim.IsWithoutNoise ? Experiment.WithoutNoise(model) : model;
        var horizon = Simulator.HorizonOf(model, new RunSettings());
        var unconfirmed = 0;
        foreach (var conclusion in claim.Conclusions)
        {
            var suspicion = new Suspicion(tested, conclusion, horizon, seed, cancellation);
            var hunt = new Hunt(tested, claim, space, suspicion, random, cancellation);
            hunts.Add(hunt);
            foreach (var values in hunt.Candidates().Take(MostCandidates))
            {
                if (Confirm(space.With(model, Shortened(values, hunt))) is { } find)
                {
                    return new SearchResult(
                        find, $"A counterexample was found after {Effort()}, and confirmed with fresh random numbers.");
                }

                unconfirmed++;
            }
        }

        return new SearchResult(null, NothingFound(unconfirmed));
    }

    // Each value gets as few digits as keep the counterexample about as clear.
    private static double[] Shortened(double[] values, Hunt hunt)
    {
        var enough = ShareOfScore * hunt.Score(values);
        for (var i = 0; i < values.Length; i++)
        {
            var found = values[i];
            for (var digits = 1; digits <= MostDigits; digits++)
            {
                values[i] = double.Parse(TextPrinter.Rounded(found, digits), CultureInfo.InvariantCulture);
                if (hunt.Score(values) >= enough)
                {
                    break;
                }
            }
        }

        return values;
    }

    private string Effort()
    {
        var ranges = space.Axes is [var only] ? $"range of {only.Name}" : $"ranges of {space.Axes.Length} parameters";
        return $"{hunts.Sum(hunt => hunt.Tried)} points in the {ranges}";
    }

    private string NothingFound(int unconfirmed)
    {
        var applicable = hunts.Sum(hunt => hunt.Applicable);
        if (applicable == 0)
        {
            return $"The hypotheses held at none of {Effort()}, so the conclusion was never tested.";
        }

        var summary = $"No counterexample was found among {Effort()}; the hypotheses held at {applicable}.";
        return unconfirmed > 0
            ? $"{summary} A full check did not confirm {unconfirmed} that looked like one."
            : summary;
    }

    // The case that is returned has the user's seed, so that the same command shows it again.
    private ClaimCase? Confirm(Model point)
    {
        try
        {
            if (Check(random.NextInt64()).Verdict != ClaimVerdict.Refuted)
            {
                return null;
            }

            var repeated = Check(seed);
            return repeated.Verdict == ClaimVerdict.Refuted ? repeated : null;
        }
        catch (InputException)
        {
            return null;
        }

        ClaimCase Check(long withSeed) =>
            new CaseChecker(point, claim.IsWithoutNoise, withSeed, cancellation).Check(claim);
    }
}
