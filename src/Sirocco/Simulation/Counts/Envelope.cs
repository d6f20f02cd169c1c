using Sirocco.Kernels.Scalar;
using Sirocco.Symbolic;

namespace Sirocco.Simulation.Counts;

/// <summary>
/// Bounds on the forcings over a window of time. Transitions are proposed at the bound and accepted in proportion to
/// the true rate (thinning), which is exact however loose the bound is.
/// </summary>
internal sealed class Envelope
{
    private const double LoosestShare = 0.05;

    private readonly CountSystem system;
    private readonly double[] point, weights;
    private readonly double allowedWaste;
    private readonly Func<Expr, Interval> rangeOf;
    private Background? background;
    private Interval window;
    private double length;

    /// <param name="allowedWaste">How many proposals in vain, over one window, are not worth a shorter one.</param>
    public Envelope(CountSystem system, double[] point, double allowedWaste)
    {
        (this.system, this.point, this.allowedWaste) = (system, point, allowedWaste);
        (Ceilings, weights) = (new double[system.Forcings.Count], new double[system.Forcings.Count]);
        rangeOf = RangeOf;
    }

    public double[] Ceilings { get; }

    public void Start(Background? moving, double horizon)
    {
        (background, length) = (moving, horizon);
        Array.Clear(Ceilings);
    }

    /// <summary>A forcing's value at a point.</summary>
    public double Forcing(int index, CountValues values, double[] at)
    {
        var value = 0.0;
        system.ForcingKernels[index].Evaluate(at, values.Forcings[index], new Span<double>(ref value));
        return value;
    }

    /// <summary>Sets the ceilings for a window that starts now.</summary>
    /// <returns>The end of the window.</returns>
    public double Open(double now, double limit, CountValues values, ReadOnlySpan<double> steadyRates)
    {
        Array.Clear(weights);
        for (var j = 0; j < steadyRates.Length; j++)
        {
            if (system.Channels[j].Forcing is >= 0 and var forcing)
            {
                weights[forcing] += Math.Abs(steadyRates[j]);
            }
        }

        var shortest = 1e-15 * limit;
        for (length = Math.Max(Math.Min(2 * length, limit - now), shortest); ; length /= 2)
        {
            window = new Interval(now, length >= limit - now ? limit : now + length);
            if (Fits(values, isLast: length <= shortest))
            {
                return window.High;
            }
        }
    }

    private bool Fits(CountValues values, bool isLast)
    {
        for (var k = 0; k < Ceilings.Length; k++)
        {
            var range = Interval.Of(values.ForcingFormulas[k], rangeOf);
            Ceilings[k] = range.Magnitude;
            if (isLast && !double.IsFinite(range.Magnitude))
            {
                // A singularity such as 1/sqrt(t) has no bound, and no weight within a rounding error of time.
                window = window with { Low = window.High };
                Ceilings[k] = Interval.Of(values.ForcingFormulas[k], rangeOf).Magnitude;
            }

            if (!isLast && weights[k] > 0 && !(range.Width < LoosestShare * range.Magnitude || weights[k] * range.Width * window.Width <= allowedWaste))
            {
                return false;
            }
        }

        return true;
    }

    private Interval RangeOf(Expr leaf)
    {
        var slot = system.Layout.InputSlot(leaf);
        return slot == system.Size ? window : background?.Range(slot, window) ?? point[slot];
    }
}
