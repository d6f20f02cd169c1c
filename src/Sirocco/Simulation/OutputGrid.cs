using System.Globalization;

namespace Sirocco.Simulation;

/// <summary>The times at which a run is summarised.</summary>
internal static class OutputGrid
{
    public const int DefaultIntervals = 200;

    /// <summary>About <see cref="DefaultIntervals"/> intervals, each a whole number of steps where the step is fixed.</summary>
    public static double DefaultSpacing(double horizon, double? fixedStep) =>
        Tidy(fixedStep is { } dt ? dt * Math.Max(1, Math.Round(horizon / DefaultIntervals / dt)) : horizon / DefaultIntervals);

    /// <summary>0, the multiples of the spacing, and the horizon.</summary>
    public static ImmutableArray<double> Times(double horizon, double spacing) =>
        [.. Enumerable.Range(0, Math.Max(1, (int)Math.Ceiling((horizon / spacing) - 1e-7))).Select(k => Tidy(k * spacing)), horizon];

    // Three steps of 0.1 should read 0.3, not 0.30000000000000004.
    private static double Tidy(double time) => double.Parse(time.ToString("G15", CultureInfo.InvariantCulture), CultureInfo.InvariantCulture);
}
