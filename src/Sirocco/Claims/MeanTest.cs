using Sirocco.Models;
using Sirocco.Statistics;

namespace Sirocco.Claims;

/// <summary>Tests a comparison between means over paths, at times spread up to the horizon.</summary>
internal static class MeanTest
{
    private const int Paths = 512;
    private const int Times = 50;
    private const double Rounding = 1e-7;
    private const double HeavyShare = 0.2;

    // A little more than elsewhere, since every time is a try.
    private const double ErrorsToDoubt = Experiment.ErrorsToSupport + 1;

    public static Finding Run(Experiment experiment, Comparison sides)
    {
        var coarse = Follow(experiment, sides, Paths, 0, out var paths);
        var fine = experiment.IsRandom ? Follow(experiment, sides, Paths, 1, out paths) : coarse;
        var worst = fine.Zip(coarse, (at, other) => at with { Gap = at.Gap.Beside(other.Gap), Agrees = other.Errors < -ErrorsToDoubt }).MinBy(at => at.Errors)!;
        var verdict = worst.Errors < -Experiment.ErrorsToRefute && worst is { Agrees: true, IsHeavy: false } ? ClaimVerdict.Refuted
            : worst.Errors < -ErrorsToDoubt || fine.Count(at => at.IsHeavy) > fine.Count / 2 || sides.Sign == "!=" ? ClaimVerdict.Inconclusive
            : ClaimVerdict.Supported;
        var doubt = verdict != ClaimVerdict.Inconclusive ? "" : fine.Any(at => at.IsHeavy) ? " A few paths carry the mean, so it cannot be trusted." : " That is too near to decide.";
        return new Finding(
            verdict,
            $"Of {fine.Count} times in {paths.Description}, the least favourable is t = {Wording.Number(worst.Time)}, where the sides' means are {Wording.Number(worst.Left)} and {Wording.Number(worst.Right)}.{doubt}")
        {
            Measured = worst.Left,
            Bound = worst.Right.Value,
        };
    }

    public static List<Moment> Follow(Experiment experiment, Comparison sides, int count, int halvings, out PathSet paths)
    {
        var set = paths = experiment.Start([sides.Left.WithInitialValues(experiment.Model), sides.Right.WithInitialValues(experiment.Model)], count, halvings);
        return [.. set.Sample(experiment.Horizon, Times).Select(time =>
        {
            var (left, right) = (set.ReadAll(0), set.ReadAll(1));
            var differences = left.Zip(right, (x, y) => x - y).ToArray();
            var difference = Moments.Of(differences).MeanEstimate;
            var gap = difference with { Value = BoundTest.Gap(sides.Sign, difference.Value, 0) };
            var size = Math.Abs(left.Average()) + Math.Abs(right.Average());
            return new Moment(time, Moments.Of(left).MeanEstimate, Moments.Of(right).MeanEstimate, new Measurement(gap, Rounding * size))
            {
                IsHeavy = gap.Se > Rounding * size && Measurement.Dominance(differences) > HeavyShare,
            };
        })];
    }

    /// <summary>The two means at one time, and by how much the comparison holds.</summary>
    internal sealed record Moment(double Time, Estimate Left, Estimate Right, Measurement Gap)
    {
        public bool IsHeavy { get; init; }

        /// <summary>True when the run at the other step fails here too.</summary>
        public bool Agrees { get; init; }

        /// <summary>The margin in standard errors, with the benefit of the allowance.</summary>
        public double Errors => (Gap.Estimate.Value + Gap.Allowance) / Math.Max(Gap.Estimate.Se, Math.Max(1e-3 * Gap.Allowance, double.Epsilon));
    }
}
