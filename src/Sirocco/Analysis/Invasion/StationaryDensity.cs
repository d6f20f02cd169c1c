namespace Sirocco.Analysis;

/// <summary>
/// Means under the stationary law of a diffusion dv = b dt + s dW on the whole line, whose density is proportional to
/// exp(∫ 2b/s²)/s².
/// </summary>
internal static class StationaryDensity
{
    private const double Negligible = 1e-17;
    private const int MostStretches = 60;

    /// <param name="near">A point near the middle of the law.</param>
    /// <returns>The mean; infinity of either sign when the law exists but the mean does not; NaN when there is no such law.</returns>
    public static double Mean(Func<double, (double Drift, double Variance)> diffusion, Func<double, double> function, double near)
    {
        if (Centre(Drift, near) is var centre && !double.IsNaN(centre))
        {
            return MeanAround(centre, Drift, diffusion, function);
        }

        // The logarithm of a square-root process that touches zero drifts down everywhere, and yet its density has a peak.
        return MeanAround(Centre(Uphill, near), Uphill, diffusion, function) is var mean && double.IsFinite(mean) ? mean : double.NaN;

        double Drift(double v) => diffusion(v).Drift;

        double Uphill(double v) => Drift(v) - ((diffusion(v + 1e-3).Variance - diffusion(v - 1e-3).Variance) / 4e-3);
    }

    private static double MeanAround(double centre, Func<double, double> pull, Func<double, (double Drift, double Variance)> diffusion, Func<double, double> function)
    {
        var nudge = 1e-6 * (Math.Abs(centre) + 1e-6);
        var variance = diffusion(centre).Variance;
        var width = Math.Sqrt(variance * nudge / (pull(centre - nudge) - pull(centre + nudge)));
        if (!(width > 0 && double.IsFinite(width)))
        {
            return double.NaN;
        }

        width = Math.Min(width, 1 + Math.Abs(centre));
        var size = Math.Max(Math.Abs(function(centre - width)) + Math.Abs(function(centre + width)), 1e-200);
        var (mass, total) = (0.0, 0.0);
        foreach (var unit in (double[])[width, -width])
        {
            // The log density without its 1/s², the mass and the integral, in widths from the centre.
            double[] sums = [0, 0, 0];
            var integrator = new Integrator(Slope, [1, 1, size]);
            var (reached, tail) = (0.0, new double[3]);
            for (var stretch = 0; ; stretch++)
            {
                var next = reached + 1 + (0.2 * reached);
                if (stretch == MostStretches || !integrator.Advance(sums, reached, next))
                {
                    return tail[1] < 1e-12 * sums[1] ? Math.Sign(tail[2]) * double.PositiveInfinity : double.NaN;
                }

                Slope(reached = next, sums, tail);
                if ((tail[1] + (Math.Abs(tail[2]) / size)) * reached < Negligible * sums[1])
                {
                    break;
                }
            }

            (mass, total) = (mass + sums[1], total + sums[2]);

            void Slope(double distance, double[] state, double[] slope)
            {
                var here = diffusion(centre + (distance * unit));
                var density = Math.Exp(state[0]) * variance / here.Variance;
                (slope[0], slope[1], slope[2]) = (2 * unit * here.Drift / here.Variance, density, density == 0 ? 0 : density * function(centre + (distance * unit)));
            }
        }

        return total / mass;
    }

    // Where the pull turns from upward to downward.
    private static double Centre(Func<double, double> pull, double near)
    {
        for (var reach = 1e-3 * (Math.Abs(near) + 1e-3); reach < 1e3 * (Math.Abs(near) + 1); reach *= 2)
        {
            if (pull(near - reach) > 0 && pull(near + reach) < 0)
            {
                return Bracket.Root(pull, near - reach, near + reach);
            }
        }

        return double.NaN;
    }
}
