using Sirocco.Models;

namespace Sirocco.Claims;

/// <summary>
/// Hunts within the declared ranges for values at which a claim's hypotheses hold and a conclusion fails. It climbs the
/// margins of both, from the model's values and then from random points, and trusts nothing that a full check does not confirm.
/// </summary>
internal sealed class CounterexampleSearch(Model model, Claim claim, long seed, CancellationToken cancellation)
{
    private const int PointsByAnalysis = 24_000;
    private const int PointsBySimulation = 2_000;
    private const int MostCandidates = 4;

    // A climb ends when the failure is this clear, or when it has gained nothing for this many generations.
    private const double ClearFailure = 0.2;
    private const int Patience = 15;
    private const int MostGenerations = 120;

    // Hypotheses need not hold by much: a margin of 2% counts as much as a clear failure.
    private const double WeightOfHypotheses = 10;

    private readonly Model tested = claim.IsWithoutNoise ? Experiment.WithoutNoise(model) : model;
    private readonly SearchSpace space = new(model, claim);
    private readonly Random random = new(unchecked((int)(seed ^ (seed >> 32))));
    private int tried;
    private int applicable;
    private int candidates;

    public SearchResult Run()
    {
        if (Confirm(model) is { } atStart)
        {
            return new SearchResult(atStart, "The starting values are a counterexample already, also with fresh random numbers.");
        }

        if (space.Dimensions == 0)
        {
            return new SearchResult(null, "There is nothing to search: give parameters ranges, as in 'param beta = 0.5 in [0, 2]'.");
        }

        var horizon = Simulator.HorizonOf(model, new RunSettings());
        var suspicions = claim.Conclusions.Select(conclusion => new Suspicion(tested, conclusion, horizon, seed, cancellation))
            .Select((suspicion, i) => (Suspicion: suspicion, IsCostly: suspicion.IsCostly, claim.Conclusions[i].Kind)).OrderBy(each => each.IsCostly).ToList();
        foreach (var (suspicion, isCostly, kind) in suspicions)
        {
            // Positivity is read from the equations, and gives no slope to climb.
            var budget = (isCostly || kind == ConclusionKind.Always ? PointsBySimulation : PointsByAnalysis) / suspicions.Count(each => each.IsCostly == isCostly);
            if (Hunt(point => Score(point, suspicion, isCostly), budget) is { } find)
            {
                return new SearchResult(find, $"A counterexample was found after {Tried}, and confirmed with fresh random numbers.");
            }
        }

        return new SearchResult(null, applicable == 0
            ? $"The hypotheses held at none of {Tried}, so the conclusion was never tested."
            : $"No counterexample was found among {Tried}; the hypotheses held at {applicable}.{(candidates > 0 ? $" {candidates} looked like one, but a full check did not confirm it." : "")}");
    }

    private string Tried => $"{tried} points in the ranges of {space.Dimensions} parameter{(space.Dimensions == 1 ? "" : "s")}";

    private ClaimCase? Hunt(Func<Model, double> score, int budget)
    {
        var (last, most) = (tried + budget, candidates + MostCandidates);
        for (var start = space.PointOf(tested); tried < last && candidates < most; start = Array.ConvertAll(start, _ => random.NextDouble()))
        {
            var (point, best) = Climb(start, score, last);
            if (best > 0)
            {
                candidates++;
                var digits = Enumerable.Range(2, 8).FirstOrDefault(digits => score(space.At(tested, point, digits)) >= 0.7 * Math.Min(best, ClearFailure), 17);
                if (Confirm(space.At(model, point, digits)) is { } find)
                {
                    return find;
                }
            }
        }

        return null;
    }

    private (double[] Point, double Value) Climb(double[] start, Func<Model, double> score, int last)
    {
        var strategy = new EvolutionStrategy(start, step: 0.25, random);
        var (best, stale) = ((Point: start, Value: double.NegativeInfinity), 0);
        for (var generation = 0; generation < MostGenerations && stale < Patience && best.Value < ClearFailure && (tried < last || best.Value > 0); generation++)
        {
            var latest = strategy.Advance(point => score(space.At(tested, point)));
            stale = latest.Value > best.Value + (0.02 * Math.Abs(latest.Value)) + 1e-4 ? 0 : stale + 1;
            best = latest.Value > best.Value ? latest : best;
        }

        return best;
    }

    // Negative, by all that is missing, until the hypotheses hold and the conclusion seems to fail.
    private double Score(Model point, Suspicion suspicion, bool isCostly)
    {
        cancellation.ThrowIfCancellationRequested();
        tried++;
        var margins = claim.Hypotheses.Select(each => Guarded(() => Margins.Relative(each.Value, point), -2)).Append(1).ToList();
        var missing = margins.Sum(margin => Math.Min(margin, 0));
        applicable += missing == 0 ? 1 : 0;
        var failure = isCostly && missing < 0 ? -1 : Guarded(() => suspicion.At(point), -1);
        return missing < 0 || failure <= 0 ? missing + Math.Min(failure, 0) : Math.Min(failure, WeightOfHypotheses * margins.Min());
    }

    // The search is free to wander where the model makes no sense.
    private static double Guarded(Func<double> compute, double otherwise)
    {
        try
        {
            return compute() is var value && double.IsNaN(value) ? otherwise : value;
        }
        catch (SiroccoException)
        {
            return otherwise;
        }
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
