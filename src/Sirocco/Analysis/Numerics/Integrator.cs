using Sirocco.Simulation.Ode;

namespace Sirocco.Analysis;

/// <summary>
/// The Dormand-Prince pair at a tight tolerance, for the auxiliary equations of analysis: period maps, time averages
/// and densities. It samples both ends of each step, so it finds and steps over jumps in the right-hand side.
/// </summary>
/// <param name="floors">For each component, the size below which its error is judged absolutely.</param>
internal sealed class Integrator(Integrator.Slope slope, double[] floors, double longestStep = double.PositiveInfinity)
{
    private const double Tolerance = 1e-11;

    // Of the time itself: a shorter step would be lost in rounding.
    private const double Resolution = 1e-14;
    private const int MostSteps = 400_000;

    private readonly double[] firstSlope = new double[floors.Length];
    private readonly double[] lastSlope = new double[floors.Length];
    private readonly double[] trial = new double[floors.Length];
    private DormandPrincePair? pair;
    private int steps;

    public delegate void Slope(double time, double[] state, double[] slope);

    /// <returns>False when the solution is not finite, or this integrator has used up its steps.</returns>
    public bool Advance(double[] state, double from, double to)
    {
        var shortest = Resolution * Math.Max(Math.Abs(from), Math.Abs(to));
        var time = from;
        var step = Math.Min((to - from) / 4, longestStep);
        slope(time, state, firstSlope);
        while (to - time > shortest)
        {
            step = Math.Min(Math.Max(step, shortest), to - time);
            var error = Attempt(state, time, step);
            if (++steps > MostSteps || (step <= shortest && !double.IsFinite(error)))
            {
                return false;
            }

            if (error <= 1 || step <= shortest)
            {
                time += step;
                trial.CopyTo(state, 0);
                lastSlope.CopyTo(firstSlope, 0);
            }

            step = Math.Min(
                longestStep, step * (double.IsFinite(error) ? Math.Clamp(0.85 * Math.Pow(error, -0.2), 0.1, 5) : 0.1));
        }

        return true;
    }

    private double Attempt(double[] state, double time, double step)
    {
        pair ??= new DormandPrincePair(slope.Invoke, firstSlope, lastSlope);
        pair.Take(time, time + step, state, trial);
        var worst = 0.0;
        for (var i = 0; i < state.Length; i++)
        {
            worst = Math.Max(worst, Math.Abs(pair.Error(i)) / (Tolerance * (floors[i] + Math.Abs(trial[i]))));
        }

        return worst;
    }
}
