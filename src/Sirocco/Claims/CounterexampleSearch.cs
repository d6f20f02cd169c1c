using System.Globalization;
using Sirocco.Models;
using Sirocco.Symbolic;

namespace Sirocco.Claims;

/// <summary>Hunts for a counterexample to each conclusion of a claim in turn, and trusts nothing that a full check does not confirm.</summary>
internal sealed class CounterexampleSearch(Model model, Claim claim, long seed, CancellationToken cancellation)
{
    private const int MostCandidates = 5;

    private readonly SearchSpace space = new(model, claim);
    private readonly Random random = new(unchecked((int)(seed ^ (seed >> 32))));
    private readonly List<Hunt> hunts = [];

    private string Points => $"{hunts.Sum(hunt => hunt.Tried)} points in the range{(space.Axes is [var only] ? $" of {only.Name}" : $"s of {space.Axes.Length} parameters")}";

    public SearchResult Run()
    {
        if (Confirm(model) is { } atStart)
        {
            return new SearchResult(atStart, "The starting values are a counterexample already, also with fresh random numbers.");
        }

        if (space.Axes.IsEmpty)
        {
            return new SearchResult(null, "There is nothing to search: give parameters ranges, as in 'param beta = 0.5 in [0, 2]'.");
        }

        var tested = claim.IsWithoutNoise ? Experiment.WithoutNoise(model) : model;
        var horizon = Simulator.HorizonOf(model, new RunSettings());
        var unconfirmed = 0;
        foreach (var conclusion in claim.Conclusions)
        {
            hunts.Add(new Hunt(tested, claim, space, new Suspicion(tested, conclusion, horizon, seed, cancellation), random, cancellation));
            foreach (var values in hunts[^1].Candidates().Take(MostCandidates))
            {
                if (Confirm(space.With(model, Shortened(values, hunts[^1]))) is { } find)
                {
                    return new SearchResult(find, $"A counterexample was found after {Points}, and confirmed with fresh random numbers.");
                }

                unconfirmed++;
            }
        }

        var applicable = hunts.Sum(hunt => hunt.Applicable);
        return new SearchResult(null, applicable == 0
            ? $"The hypotheses held at none of {Points}, so the conclusion was never tested."
            : $"No counterexample was found among {Points}; the hypotheses held at {applicable}.{(unconfirmed > 0 ? $" A full check did not confirm {unconfirmed} that looked like one." : "")}");
    }

    // Each value gets as few digits as keep the counterexample about as clear.
    private static double[] Shortened(double[] values, Hunt hunt)
    {
        var enough = 0.7 * hunt.Score(values);
        for (var i = 0; i < values.Length; i++)
        {
            var found = values[i];
            for (var digits = 1; digits <= 17; digits++)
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

    // The case that is returned has the user's seed, so that the same command shows it again.
    private ClaimCase? Confirm(Model point)
    {
        try
        {
            return Check(random.NextInt64()).Verdict == ClaimVerdict.Refuted && Check(seed) is { Verdict: ClaimVerdict.Refuted } confirmed ? confirmed : null;
        }
        catch (InputException)
        {
            return null;
        }

        ClaimCase Check(long withSeed) => new CaseChecker(point, claim.IsWithoutNoise, withSeed, cancellation).Check(claim);
    }
}
