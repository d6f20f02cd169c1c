using Sirocco.Symbolic;

namespace Sirocco.Simulation;

/// <summary>Jumps and switches that the pilot's few paths would seldom or never meet, although an ensemble does.</summary>
internal static class RareArrivals
{
    private const double FewestExpected = 0.5;

    public static bool AreIn(Model model, double horizon) =>
        model.Dynamics.Jumps.Select(jump => jump.Rate).Concat(model.Dynamics.Switches.Select(change => change.Rate)).Any(rate => WaitFactor(model, rate, horizon) < 1);

    /// <summary>What shortens the waits of a rare process so that it comes about once within the horizon; 1 for any other.</summary>
    public static double WaitFactor(Model model, Expr rate, double horizon) =>
        rate.IsFixed && model.Evaluate(rate) * horizon is > 0 and < FewestExpected and var expected ? expected : 1;
}
