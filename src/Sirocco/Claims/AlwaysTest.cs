using Sirocco.Models;
using Sirocco.Simulation;
using Sirocco.Symbolic;

namespace Sirocco.Claims;

/// <summary>Tests that a condition holds on every path at every time up to the horizon.</summary>
internal static class AlwaysTest
{
    private const int Paths = 256;
    private const int Samples = 4000;
    private const double Rounding = 1e-7;

    // An overshoot that the method makes shrinks to a third or less at an eighth of the step; a real one stays.
    private const int Halvings = 3;
    private const double Stays = 0.7;
    private const double Shrinks = 0.45;
    private const int FewestToRefute = 3;

    public static Finding Run(Experiment experiment, Condition condition)
    {
        var model = experiment.Model;
        var value = condition.Value.WithInitialValues(model);
        if (condition.Comparison?.Sign == "!=")
        {
            return new Finding(ClaimVerdict.Inconclusive, "A path can cross a value between two steps, so != cannot be watched. Say on which side it stays.");
        }

        var (gap, size) = (Margins.AtStart(Margins.Gap(value), model), Margins.AtStart(Margins.Size(value), model));
        if (gap < -Rounding * size || (gap == 0 && Margins.AtStart(value, model) == 0))
        {
            return new Finding(ClaimVerdict.Refuted, "It fails at the start.");
        }

        return KeptPositive(value, model) is { } state ? Positivity(experiment, value, state) : Watched(experiment, value);
    }

    /// <returns>The compartment of which the condition only says that it is positive, or not negative; or null.</returns>
    public static string? KeptPositive(Expr condition, Model model) =>
        condition is Call { Function: Function.Less or Function.LessOrEqual, Operands: [{ IsZero: true }, Symbol { Dependence: Dependence.State } state] }
        && model.Dynamics.States[model.Dynamics.IndexOf(state.Name)].IsCompartment
            ? state.Name
            : null;

    /// <summary>Follows paths, and keeps each one's smallest margin.</summary>
    public static Watch Follow(Experiment experiment, Expr condition, int paths, int samples, int halvings = 0)
    {
        var set = experiment.Start([Margins.Gap(condition), Margins.Size(condition)], paths, halvings);
        var (least, size) = (set.ReadAll(0), set.ReadAll(1).Max());
        foreach (var _ in set.Sample(experiment.Horizon, samples))
        {
            var gaps = set.ReadAll(0);
            for (var path = 0; path < gaps.Length; path++)
            {
                least[path] = Math.Min(least[path], gaps[path]);
            }

            size = Math.Max(size, set.ReadAll(1)[0]);
        }

        return new Watch(set, least, size);
    }

    // The method keeps compartments non-negative whatever the model does, so the equations themselves are examined.
    private static Finding Positivity(Experiment experiment, Expr condition, string state)
    {
        var leak = BoundaryLeaks.Find(experiment.Model).FirstOrDefault(each => each.State == state);
        var isStrict = condition is Call { Function: Function.Less };
        var watch = Follow(experiment, condition, leak is null ? PathBlock.Lanes : Paths, Samples / 4);
        var reached = Reached(watch);
        if (reached == 0)
        {
            // Given time, chance finds a leak that a few hundred paths miss.
            return leak is null ? new Finding(ClaimVerdict.Supported, $"No term was found that takes {state} below zero, and it does not reach zero in {watch.Paths.Description}.")
                : new Finding(experiment.IsRandom ? ClaimVerdict.Inconclusive : ClaimVerdict.Supported, $"{leak.Message} It does not get there in {watch.Paths.Description}.");
        }

        if (leak is null && !isStrict)
        {
            return new Finding(ClaimVerdict.Supported, $"No term was found that takes {state} below zero, where it stops in {Share(reached, watch.Paths)}.");
        }

        var again = experiment.IsRandom ? Reached(Follow(experiment, condition, Paths, Samples / 4, Halvings)) * watch.Paths.Count / (double)Paths : reached;
        var account = $"{leak?.Message} {state} reaches zero in {Share(reached, watch.Paths)}".TrimStart();
        return again >= 0.5 * reached && reached >= Math.Min(FewestToRefute, watch.Paths.Count)
            ? new Finding(ClaimVerdict.Refuted, $"{account}{(experiment.IsRandom ? ", and still does at an eighth of the step" : "")}.")
            : new Finding(ClaimVerdict.Inconclusive, $"{account}, which is too rare, or depends too much on the step, to decide.");

        // A state that only becomes too small to represent has not reached zero.
        int Reached(Watch seen) => seen.Least.Index().Count(each => seen.Paths.Flags(each.Index) is var flags
            && (flags.HasFlag(PathFlags.Boundary) ? each.Item <= 1e-3 * seen.Size && (leak is not null || each.Item <= 0)
                : isStrict && each.Item <= 0 && !flags.HasFlag(PathFlags.Underflow)));
    }

    private static Finding Watched(Experiment experiment, Expr condition)
    {
        var watch = Follow(experiment, condition, Paths, Samples);
        var held = watch.Paths.CountFlagged(PathFlags.Boundary) is > 0 and var count ? $" On {count} of them a compartment was held at zero." : "";
        if (watch.Breaches == 0)
        {
            var closest = watch.Least.Min() > Rounding * watch.Size ? $", with {Wording.Number(watch.Least.Min(), 3)} to spare" : "";
            return new Finding(ClaimVerdict.Supported, $"It holds throughout {watch.Paths.Description}{closest}.{held}");
        }

        var account = $"It fails in {Share(watch.Breaches, watch.Paths)}, by up to {Wording.Number(-watch.Least.Min(), 3)}";
        if (!experiment.IsRandom)
        {
            return new Finding(ClaimVerdict.Refuted, $"{account}.{held}");
        }

        var (half, finest) = (Follow(experiment, condition, Paths, Samples, 1), Follow(experiment, condition, Paths, Samples, Halvings));
        return new[] { watch, half, finest }.All(each => each.Breaches >= FewestToRefute) && finest.Depth >= Stays * half.Depth && finest.Depth >= Shrinks * watch.Depth
            ? new Finding(ClaimVerdict.Refuted, $"{account}; at half the step in {half.Breaches}, and at an eighth in {finest.Breaches}.{held}")
            : finest.Depth <= Shrinks * watch.Depth && watch.Breaches >= FewestToRefute && -finest.Least.Min() <= 1e-4 * finest.Size
            ? new Finding(
                ClaimVerdict.Supported,
                $"{account}, but by no more than {Wording.Number(Math.Max(0, -finest.Least.Min()), 3)} at an eighth of the step: that is the method's error.{held}")
            : new Finding(
                ClaimVerdict.Inconclusive,
                $"{account}, and in {finest.Breaches} at an eighth of the step. That is too rare, or too near the method's error, to decide.{held}");
    }

    private static string Share(int count, PathSet paths) => paths.Count == 1 ? paths.Description : $"{count} of {paths.Description}";

    /// <summary>Paths that have been followed to the horizon.</summary>
    /// <param name="Least">The smallest margin on each.</param>
    /// <param name="Size">The size of what was compared.</param>
    internal sealed record Watch(PathSet Paths, double[] Least, double Size)
    {
        public int Breaches => Least.Count(gap => gap < -Rounding * Size);

        /// <summary>By how much the condition fails, in the mean over all paths.</summary>
        public double Depth => Least.Average(gap => Math.Max(0, -gap));
    }
}
