using Sirocco.Simulation;

namespace Sirocco.Sweeps;

/// <summary>Tells from the looks on either side of a smooth path's highest one whether the true peak can be much higher.</summary>
/// <param name="mayJump">Events can make one side steep by themselves.</param>
internal sealed class PeakFlanks(bool mayJump)
{
    private const double Tolerance = 1e-3;

    private readonly Flanks[] lanes = new Flanks[PathBlock.Lanes];

    public void Look(ReadOnlySpan<double> values, bool isFirst)
    {
        for (var lane = 0; lane < values.Length; lane++)
        {
            var (value, known) = (values[lane], lanes[lane]);
            lanes[lane] = isFirst || value > known.Peak
                ? new Flanks(isFirst ? double.NaN : known.Latest, value, double.NaN, value)
                : known with { After = double.IsNaN(known.After) ? value : known.After, Latest = value };
        }
    }

    // A parabola's top is above its highest look by at most an eighth of the larger drop beside that look.
    public bool IsTooSharp(int lane)
    {
        var (before, peak, after, _) = lanes[lane];
        return (peak - (mayJump ? Math.Max(before, after) : Math.Min(before, after))) / 8 > Tolerance * Math.Abs(peak);
    }

    /// <summary>A side that has had no look is NaN.</summary>
    private readonly record struct Flanks(double Before, double Peak, double After, double Latest);
}
