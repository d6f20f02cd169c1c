using Sirocco.Analysis;
using Sirocco.Models;

namespace Sirocco.Claims;

/// <summary>
/// Tests a comparison between means by their moment equations, well beyond the time that the model takes to settle.
/// </summary>
internal static class ExactMeanTest
{
    private const int TimesPerWindow = 400;
    private const int Doublings = 6;
    private const int Bisections = 30;

    // Of the terms of both sides: what the integrator's error can add up to.
    private const double Rounding = 1e-6;

    // Beyond these, numbers are about to underflow or overflow.
    private const double Smallest = 1e-150;
    private const double Largest = 1e150;

    /// <returns>Null where the equations do not close or do not hold.</returns>
    public static Finding? Run(Experiment experiment, Comparison sides)
    {
        var until = Math.ScaleB(experiment.SettlingTime, Doublings);
        if (ExactMeans.Of(experiment.Analysis, [sides.Left, sides.Right], until) is not { } means)
        {
            return null;
        }

        var latest = Read(means.Moments, 0);
        var worst = latest with { Margin = double.PositiveInfinity };
        foreach (var time in Times(experiment.Horizon, until))
        {
            if (After(latest, time) is not { } next)
            {
                break;
            }

            if (next.Margin < -Rounding)
            {
                return new Finding(ClaimVerdict.Refuted, FirstFailure(latest, next).Grounds(time));
            }

            latest = next;
            worst = next.Margin < worst.Margin ? next : worst;
        }

        return latest.Time >= experiment.Horizon
            ? new Finding(ClaimVerdict.Supported, worst.Grounds(latest.Time))
            : null;

        Reading Read(double[] moments, double time)
        {
            var left = means.MeanOf(0, moments, time);
            var right = means.MeanOf(1, moments, time);
            var size = left.Size + right.Size;
            return new(moments, time, left.Mean, right.Mean, size, size == 0
                ? 0
                : BoundTest.Gap(sides.Sign, left.Mean, right.Mean) / size);
        }

        Reading? After(Reading from, double time)
        {
            double[] moments = [.. from.Moments];
            return means.Advance(moments, from.Time, time)
                && Read(moments, time) is { Size: 0 or (> Smallest and < Largest) } next ? next : null;
        }

        Reading FirstFailure(Reading holds, Reading fails)
        {
            for (var i = 0; i < Bisections && After(holds, (holds.Time + fails.Time) / 2) is { } middle; i++)
            {
                (holds, fails) = middle.Margin < -Rounding ? (holds, middle) : (middle, fails);
            }

            return fails;
        }
    }

    private static IEnumerable<double> Times(double horizon, double until)
    {
        for (var (from, to) = (0.0, horizon); from < until; (from, to) = (to, 2 * to))
        {
            for (var i = 1; i <= TimesPerWindow; i++)
            {
                yield return double.Lerp(from, to, (double)i / TimesPerWindow);
            }
        }
    }

    /// <param name="Margin">By what share of <paramref name="Size"/> the comparison holds.</param>
    private sealed record Reading(double[] Moments, double Time, double Left, double Right, double Size, double Margin)
    {
        public ByMeans Grounds(double until) => new(null, until, Time, new Estimate(Left, 0), new Estimate(Right, 0));
    }
}
