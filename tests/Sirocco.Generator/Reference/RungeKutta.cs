namespace Sirocco.Generator;

/// <summary>The classical fourth-order step. A fifth slope, at its end, gives an estimate of its error.</summary>
internal sealed class RungeKutta(Dynamics dynamics, Inputs inputs)
{
    private const double RelativeTolerance = 1e-4;

    /// <summary>An infected compartment below this share of its strain is judged against that share.</summary>
    private const double MinorShareOfStrain = 1e-3;

    /// <summary>The same for any other compartment, as a share of the hosts.</summary>
    private const double MinorShareOfHosts = 1e-9;

    /// <summary>The estimate is blind where rate times step is 2, so no strain may grow that much in a step.</summary>
    private const double LargestGrowth = 2;

    private readonly double[] first = Vector(dynamics);
    private readonly double[] second = Vector(dynamics);
    private readonly double[] third = Vector(dynamics);
    private readonly double[] fourth = Vector(dynamics);
    private readonly double[] last = Vector(dynamics);
    private readonly double[] floors = Vector(dynamics);

    /// <summary>Writes the state after the step.</summary>
    /// <returns>The error over the tolerance: the step is good if this is at most 1.</returns>
    public double Try(double time, double step, double[] state, double[] next)
    {
        dynamics.Velocity(time, state, inputs, first);
        Move(state, first, step / 2, next);
        dynamics.Velocity(time + step / 2, next, inputs, second);
        Move(state, second, step / 2, next);
        dynamics.Velocity(time + step / 2, next, inputs, third);
        Move(state, third, step, next);
        dynamics.Velocity(time + step, next, inputs, fourth);
        for (var index = 0; index < state.Length; index++)
        {
            next[index] = state[index] + step / 6 * (first[index] + 2 * (second[index] + third[index]) + fourth[index]);
        }

        foreach (var strain in dynamics.Strains)
        {
            if (next.Total(strain) > LargestGrowth * state.Total(strain))
            {
                return double.PositiveInfinity;
            }
        }

        dynamics.Velocity(time + step, next, inputs, last);
        return step / 6 * LargestRelativeDifference(state, next) / RelativeTolerance;
    }

    /// <summary>Euler's step in place, for a moment so short that its error is nothing.</summary>
    public void Nudge(double time, double step, double[] state)
    {
        dynamics.Velocity(time, state, inputs, first);
        Move(state, first, step, state);
    }

    private static double[] Vector(Dynamics dynamics) => new double[dynamics.Model.Variables.Count];

    private static void Move(double[] state, double[] slope, double step, double[] result)
    {
        for (var index = 0; index < state.Length; index++)
        {
            result[index] = state[index] + step * slope[index];
        }
    }

    private double LargestRelativeDifference(double[] state, double[] next)
    {
        Array.Fill(floors, MinorShareOfHosts * state.Total(dynamics.Hosts));
        foreach (var strain in dynamics.Strains)
        {
            var floor = MinorShareOfStrain * state.Total(strain);
            foreach (var index in strain)
            {
                floors[index] = floor;
            }
        }

        var largest = 0.0;
        foreach (var index in dynamics.Compartments)
        {
            var size = Math.Max(state[index], next[index]) + floors[index];
            largest = Math.Max(largest, Math.Abs(fourth[index] - last[index]) / size);
        }

        return largest;
    }
}
