using Sirocco.Analysis;
using Sirocco.Symbolic;

namespace Sirocco.Claims;

/// <summary>
/// With positive probability, and in as short a time as one likes, a Brownian motion carries the state any distance
/// along its own field (the support theorem of Stroock and Varadhan). A condition that fails somewhere along that curve
/// does not hold on every path, however seldom a simulation would show it.
/// </summary>
internal static class NoiseReach
{
    // The Brownian displacement starts at this share of its usual size in the fastest time, and then doubles.
    private const double FirstShare = 1e-2;
    private const int Doublings = 24;

    // Of the terms that are compared: a failure far beyond the integrator's error.
    private const double Clear = 1e-6;

    // A state that has shrunk or grown by this factor is at the end of its range.
    private const double Range = 1e30;

    /// <returns>The name of a Brownian motion that can break the condition from the start; or null.</returns>
    public static string? Breaking(Experiment experiment, Expr condition)
    {
        var dynamics = experiment.Analysis.Structure.Dynamics;

        // An event may turn the path back on its way.
        if (condition.Uses(Dependence.Past) || dynamics.Events.Any(each => each is Models.TriggeredEvent))
        {
            return null;
        }

        return dynamics.Brownians.Where(
            (_, k) => Breaks(experiment, condition, k, 1) || Breaks(experiment, condition, k, -1))
            .FirstOrDefault();
    }

    private static bool Breaks(Experiment experiment, Expr condition, int brownian, int sign)
    {
        var analysis = experiment.Analysis;
        var states = analysis.Structure.Dynamics.States;
        var frame = analysis.Structure.Record(states.Select(state => AtStart(state.Noise[brownian])))
            .Bind(analysis.Leaf);
        var margin = Margins.Scaled(condition).InRegime(0);
        var scales = analysis.Start.Scales;
        double[] point = [.. experiment.Model.InitialState(), 0];
        var integrator = new Integrator(Slope, [.. scales.Select(scale => (scale / Range) + Terms.JustAboveZero)]);
        var reached = 0.0;
        for (var doubling = 0; doubling < Doublings; doubling++)
        {
            var next = Math.ScaleB(FirstShare / Math.Sqrt(experiment.Scales.Fastest), doubling);
            if (!integrator.Advance(point, reached, next) || Enumerable.Range(0, states.Length).Any(IsOutOfRange))
            {
                return false;
            }

            if (analysis.Evaluate(margin, point) < -Clear)
            {
                return true;
            }

            reached = next;
        }

        return false;

        // The past stays as it was while the noise acts.
        Expr AtStart(Expr noise) => noise.InRegime(0).Rewrite(node =>
            node is Past or Integral && node.Uses(Dependence.Past)
                ? (Expr)Margins.AtStart(node, experiment.Model)
                : null);

        bool IsOutOfRange(int i) =>
            Math.Abs(point[i]) > Range * scales[i]
                || (states[i].IsCompartment && point[i] != 0 && point[i] < scales[i] / Range);

        void Slope(double _, double[] at, double[] slope)
        {
            frame.MoveTo(at);
            for (var i = 0; i < slope.Length; i++)
            {
                slope[i] = i < states.Length ? sign * frame[i] : 0;
            }
        }
    }
}
