using Sirocco.Kernels.Scalar;
using Sirocco.Symbolic;

namespace Sirocco.Simulation.Ode;

/// <summary>A compiled function of one variable, such as a delay kernel or a history, that knows where it jumps.</summary>
internal sealed class Curve
{
    private const int MostJumps = 10_000;

    private readonly Expr formula;
    private readonly ScalarKernel kernel;
    private readonly CompiledSwitches switches;

    public Curve(Expr formula, Symbol variable)
    {
        this.formula = formula;
        kernel = ScalarKernel.Compile([formula], [variable]);
        var set = new SwitchSet(variable.Dependence, variable.Dependence);
        set.Freeze(formula);
        switches = new CompiledSwitches(set, [variable, .. set.Modes]);
    }

    public Func<double, double> Bind(Func<Expr, double> leaf)
    {
        var constants = kernel.Bind(leaf);
        return place =>
        {
            var value = 0.0;
            kernel.Evaluate(new ReadOnlySpan<double>(in place), constants, new Span<double>(ref value));
            return value;
        };
    }

    /// <summary>Both ends, and between them each place where the curve has a step or a corner.</summary>
    public List<double> Corners(Func<Expr, double> leaf, double from, double to)
    {
        List<double> corners = [from];
        var point = new double[1 + switches.Switches.Count];
        var tracker = new SwitchTracker(switches, leaf, point, place => point[0] = place);
        var apart = 1e-13 * Math.Max(Math.Abs(from), Math.Abs(to));
        while (corners.Count <= MostJumps)
        {
            point[0] = corners[^1] + apart;
            tracker.Refresh();
            var next = tracker.FirstChange(point[0], to, resolution: 1e-6 * apart);
            corners.Add(next < to - apart ? next : to);
            if (corners[^1] == to)
            {
                return corners;
            }
        }

        throw new InputException($"{formula} has more than the limit of 10,000 steps within the delay.");
    }
}
