using MathNet.Numerics.Statistics;
using Sirocco.Models;
using Sirocco.Statistics;
using Sirocco.Symbolic;

namespace Sirocco.Claims;

/// <summary>Tests of how a disease that stays behaves in the long run. Its dying out refutes both.</summary>
internal static class SettlingTest
{
    private const int Paths = 256;

    // Each is passed by chance about once in a thousand, for 256 paths.
    private const double SameLaw = 0.17;
    private const double Forgotten = 0.21;
    private const double AtRest = 1e-6;

    /// <summary>The law is stationary when it is the same at a time and at twice that time, and paths have forgotten the first.</summary>
    public static Finding Stationary(Experiment experiment)
    {
        var fate = experiment.Analysis.Structure.Compartments.Infected.Length == 0 ? null : experiment.Fate;
        if (fate?.Judge(claimedToDieOut: false) is { Verdict: not ClaimVerdict.Supported } finding)
        {
            return finding;
        }

        var dynamics = experiment.Model.Dynamics;
        if (dynamics.Expressions.Any(expr => expr.Uses(Dependence.Time)) || dynamics.Events.Any(each => each is TimedEvent { Period: not null }))
        {
            return new Finding(ClaimVerdict.Inconclusive, "The model changes with time or has a repeated event, so its law can at best repeat itself. That is not tested.");
        }

        var paths = experiment.Start([.. dynamics.States.Select(state => state.Symbol)], Paths);
        var (soonest, restless) = (experiment.SettlingTime, "the states");
        var sizes = experiment.Model.InitialState();
        List<double[]>? before = null;
        foreach (var end in experiment.Stages(beforeHorizon: 1))
        {
            paths.AdvanceTo(end);
            var now = dynamics.States.Select((_, i) => paths.ReadAll(i)).ToList();
            if (before is not null && end >= soonest)
            {
                restless = string.Join(", ", dynamics.States.Where((_, i) => !HasSettled(before[i], now[i], Math.Abs(sizes[i]))).Select(state => state.Name));
                if (restless == "")
                {
                    var account = experiment.IsRandom ? "each state has the same law at the end as halfway, and has forgotten its value there" : "every state comes to rest";
                    return new Finding(ClaimVerdict.Supported, $"{fate?.Evidence} In {paths.Description}, {account}.".TrimStart());
                }
            }

            before = now;
        }

        return new Finding(ClaimVerdict.Inconclusive, $"The law of {restless} has not settled in {paths.Description}.");
    }

    /// <summary>Noise can take a path arbitrarily near zero arbitrarily late, so with noise no simulation decides this.</summary>
    public static Finding Permanent(Experiment experiment)
    {
        const int Samples = 2000;
        if (experiment.Fate.Judge(claimedToDieOut: false) is { Verdict: not ClaimVerdict.Supported } finding)
        {
            return finding;
        }

        var compartments = experiment.Model.Dynamics.States.Where(state => state.IsCompartment).ToList();
        var paths = experiment.Start([.. compartments.Select(state => state.Symbol)], Paths / 4);
        var enough = 16 * experiment.SettlingTime;
        var lows = experiment.Stages().TakeWhile(end => end <= enough).Select(end => (End: end, Lows: LowsUntil(end))).ToList();
        var (early, late) = (lows[Math.Max(lows.Count - 5, 1)], lows[^1]);
        var worst = Enumerable.Range(0, compartments.Count).MinBy(i => early.Lows[i] > 0 ? late.Lows[i] / early.Lows[i] : 0);
        var account = $"The lowest value of {compartments[worst].Name} is {(experiment.IsRandom ? "typically " : "")}{Wording.Number(early.Lows[worst], 3)} in the half of the time before t = {Wording.Number(early.End)}, "
            + $"and {Wording.Number(late.Lows[worst], 3)} in the last half of {paths.Description}.";
        return experiment.IsRandom ? new Finding(ClaimVerdict.Inconclusive, $"{account} No finite run can show whether it has a floor above zero.")
            : new Finding(
                late.Lows.Zip(lows[^2].Lows).All(each => each.First > 0 && each.First >= 0.99 * each.Second) ? ClaimVerdict.Supported : ClaimVerdict.Inconclusive,
                account);

        double[] LowsUntil(double end)
        {
            double[][]? least = null;
            foreach (var _ in paths.Sample(end, Samples))
            {
                least = [.. compartments.Select((_, i) => least is null ? paths.ReadAll(i) : [.. least[i].Zip(paths.ReadAll(i), Math.Min)])];
            }

            return [.. least!.Select(each => each.Median())];
        }
    }

    private static bool HasSettled(double[] before, double[] now, double initialSize)
    {
        var both = Moments.Of([.. before, .. now]);
        return both.Max - both.Min <= AtRest * Math.Max(Math.Abs(both.Mean), 1e-3 * initialSize)
            || (now.Length > 1 && KolmogorovSmirnov.Distance([.. before.Order()], [.. now.Order()]) < SameLaw && Correlation.Spearman(before, now) < Forgotten);
    }
}
