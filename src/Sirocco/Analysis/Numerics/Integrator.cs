namespace Sirocco.Analysis;

/// <summary>
/// The Dormand-Prince pair at a tight tolerance, for the auxiliary equations of analysis: period maps, time averages
/// and densities. It samples both ends of each step, so it finds and steps over jumps in the right-hand side.
/// </summary>
/// <param name="floors">For each component, the size below which its error is judged absolutely.</param>
internal sealed class Integrator(Integrator.Slope slope, double[] floors, double longestStep = double.PositiveInfinity)
{
    private const double Tolerance = 1e-11;
    private const int MostSteps = 400_000;

    private static readonly double[] Times = [0, 0.2, 0.3, 0.8, 8.0 / 9, 1, 1];
    private static readonly double[] Errors = [71.0 / 57600, 0, -71.0 / 16695, 71.0 / 1920, -17253.0 / 339200, 22.0 / 525, -1.0 / 40];
    private static readonly double[][] Stages =
    [
        [],
        [0.2],
        [3.0 / 40, 9.0 / 40],
        [44.0 / 45, -56.0 / 15, 32.0 / 9],
        [19372.0 / 6561, -25360.0 / 2187, 64448.0 / 6561, -212.0 / 729],
        [9017.0 / 3168, -355.0 / 33, 46732.0 / 5247, 49.0 / 176, -5103.0 / 18656],
        [35.0 / 384, 0, 500.0 / 1113, 125.0 / 192, -2187.0 / 6784, 11.0 / 84],
    ];

    private readonly double[][] slopes = [.. Times.Select(_ => new double[floors.Length])];
    private readonly double[] trial = new double[floors.Length];
    private int steps;

    public delegate void Slope(double time, double[] state, double[] slope);

    /// <summary>The mean of a function over one period; NaN if it cannot be found.</summary>
    public static double Mean(Func<double, double> function, double period)
    {
        const int FewestSteps = 128;
        var size = Enumerable.Range(0, 7).Max(i => Math.Abs(function(period * (i + 0.5) / 7)));
        double[] total = [0];
        var integrator = new Integrator((time, _, slope) => slope[0] = function(time), [Math.Max(size * period, 1e-200)], period / FewestSteps);
        return integrator.Advance(total, 0, period) ? total[0] / period : double.NaN;
    }

    /// <returns>False when the solution is not finite, or this integrator has used up its steps.</returns>
    public bool Advance(double[] state, double from, double to)
    {
        var shortest = 1e-14 * Math.Max(Math.Abs(from), Math.Abs(to));
        var (time, step) = (from, Math.Min((to - from) / 4, longestStep));
        slope(time, state, slopes[0]);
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
                (slopes[0], slopes[^1]) = (slopes[^1], slopes[0]);
            }

            step = Math.Min(longestStep, step * (double.IsFinite(error) ? Math.Clamp(0.85 * Math.Pow(error, -0.2), 0.1, 5) : 0.1));
        }

        return true;
    }

    private double Attempt(double[] state, double time, double step)
    {
        for (var stage = 1; stage < Stages.Length; stage++)
        {
            state.CopyTo(trial, 0);
            for (var k = 0; k < stage; k++)
            {
                Dense.Subtract(trial, slopes[k], -step * Stages[stage][k]);
            }

            slope(time + (Times[stage] * step), trial, slopes[stage]);
        }

        var worst = 0.0;
        for (var i = 0; i < state.Length; i++)
        {
            var error = 0.0;
            for (var k = 0; k < Errors.Length; k++)
            {
                error += Errors[k] * slopes[k][i];
            }

            worst = Math.Max(worst, Math.Abs(step * error) / (Tolerance * (floors[i] + Math.Abs(trial[i]))));
        }

        return worst;
    }
}
