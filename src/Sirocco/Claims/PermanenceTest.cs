using MathNet.Numerics.Statistics;
using Sirocco.Analysis;

namespace Sirocco.Claims;

/// <summary>
/// Tests that every compartment ends up above some positive level. Noise can take a path arbitrarily near zero
/// arbitrarily late, so with noise no simulation supports this.
/// </summary>
internal static class PermanenceTest
{
    private const int Paths = 64;
    private const double SettlingTimes = 16;
    private const int WindowsBack = 5;

    // A lowest value that keeps this share of itself while the time doubles has a floor.
    private const double Steady = 0.99;

    public static Finding Run(Experiment experiment)
    {
        if (FateTest.UnlessAllStay(experiment) is { } finding)
        {
            return finding;
        }

        var compartments = experiment.Model.Dynamics.States.Where(state => state.IsCompartment).ToList();
        var watched = experiment.Watching() with { Peaks = [.. compartments.Select(state => -state.Symbol)] };
        var paths = experiment.Start(watched, Paths);
        var enough = SettlingTimes * experiment.SettlingTime;
        var windows = experiment.Stages().TakeWhile(end => end <= enough)
            .Select(end => (End: end, Lows: LowsUntil(end))).ToList();
        var early = windows[Math.Max(windows.Count - WindowsBack, 1)];
        var late = windows[^1];
        var worst = Enumerable.Range(0, compartments.Count)
            .MinBy(i => early.Lows[i] > 0 ? late.Lows[i] / early.Lows[i] : 0);
        var hasFloors = !experiment.IsRandom && late.End >= experiment.SettlingTime
            && late.Lows.Zip(windows[^2].Lows, (now, before) => now > 0 && now >= Steady * before).All(holds => holds)
            && Enumerable.Range(0, compartments.Count)
            .All(i => !Trend.KeepsFalling(Change(^1, ^2, i), Change(^2, ^3, i)));
        return new Finding(
            hasFloors ? ClaimVerdict.Supported : ClaimVerdict.Inconclusive,
            new ByLows(compartments[worst].Name, early.End, early.Lows[worst], late.Lows[worst], paths.Reach));

        double[] LowsUntil(double end)
        {
            paths.AdvanceTo(end);
            return Array.ConvertAll(
                paths.TakePeaks(compartments.Count), peaks => peaks.Select(peak => -peak.Height).Median());
        }

        Estimate Change(Index later, Index earlier, int i) =>
            new(Math.Log(windows[later].Lows[i] / windows[earlier].Lows[i]), 0);
    }
}
