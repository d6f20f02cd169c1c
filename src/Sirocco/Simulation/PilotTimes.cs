using Sirocco.Models;
using Sirocco.Symbolic;

namespace Sirocco.Simulation;

/// <summary>When the pilot looks at its paths: all along the run, and soon after each change on the timeline.</summary>
internal static class PilotTimes
{
    // Steps times operations of the model. A run that is longer is judged up to this far past its last change.
    private const int AffordableWork = 20_000_000;
    private const int FewestAffordableSteps = 2000;
    private const int MostAffordableSteps = 100_000;

    // How many such stretches the pilot will go through to reach that change.
    private const int MostStretches = 20;
    private const int MostChanges = 8;

    // In steps: nearer than this to a grid point is on it.
    private const double GridTolerance = 1e-6;

    private static readonly double[] Shares =
        [0.005, 0.01, 0.02, 0.035, .. Enumerable.Range(1, 20).Select(k => k / 20.0)];
    private static readonly int[] StepsAfterChange = [4, 16, 64];

    /// <returns>In order. The last is the horizon if the pilot can afford to get there.</returns>
    public static double[] For(Model model, double dt, double horizon)
    {
        var operations = model.Dynamics.Expressions.Nodes().Count() + 1;
        var affordable = Math.Clamp(AffordableWork / operations, FewestAffordableSteps, MostAffordableSteps);
        var whole = Math.Max(1, Math.Floor((horizon / dt) + GridTolerance));
        var changes = Changes(model, horizon).ConvertAll(time => Math.Ceiling(time / dt));
        var steps = Math.Min(whole, Math.Min(changes.DefaultIfEmpty().Max() + affordable, MostStretches * affordable));
        var looks = Shares.Select(share => Math.Max(1, Math.Round(share * steps)))
            .Concat(changes.TakeLast(MostChanges).SelectMany(_ => StepsAfterChange, (change, later) => change + later))
            .Where(step => step < steps);
        return [.. looks.Distinct().Order().Select(step => step * dt), steps == whole ? horizon : steps * dt];
    }

    private static List<double> Changes(Model model, double horizon)
    {
        var beginnings = model.Dynamics.Events.OfType<TimedEvent>().Select(timed => model.Evaluate(timed.First));
        var lastChange = Math.Min(Timeline.Of(model).LastChange, horizon);
        return [.. beginnings.Append(lastChange).Where(time => time > 0 && time <= horizon).Distinct().Order()];
    }
}
