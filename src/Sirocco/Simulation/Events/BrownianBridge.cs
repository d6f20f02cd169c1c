namespace Sirocco.Simulation;

/// <summary>Brownian motion between two known ends, and a level that it may reach on the way.</summary>
internal static class BrownianBridge
{
    /// <summary>The chance of reaching the level.</summary>
    /// <param name="start">The gap from the level at the start.</param>
    /// <param name="variance">Of the motion over the whole stretch.</param>
    public static double CrossingChance(double start, double end, double variance) =>
        start * end <= 0 ? 1 : Math.Exp(-2 * start * end / variance);

    /// <summary>
    /// The share of the stretch after which a bridge that reaches the level first does. Its odds have an inverse
    /// Gaussian law, which is drawn as by Michael, Schucany and Haas.
    /// </summary>
    /// <param name="start">Not zero.</param>
    public static double FirstPassage(double start, double end, double variance, double normal, double uniform)
    {
        // In terms of the reciprocal of the odds, which stays finite when the end lies on the level.
        var ratio = Math.Abs(end / start);
        var spread = normal * normal * (variance / start / start) / 2;
        var larger = ratio + spread + Math.Sqrt(spread * (spread + (2 * ratio)));
        return 1 / (1 + (uniform * (larger + ratio) <= larger ? larger : ratio * ratio / larger));
    }
}
