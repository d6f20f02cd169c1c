using Sirocco.Kernels.Scalar;
using Sirocco.Symbolic;

namespace Sirocco.Simulation.Ode;

/// <summary>
/// Motion along a threshold that both sides push towards, as when a control switches on above some prevalence. It is
/// Filippov's solution: the mixture of the two sides that stays on the threshold.
/// </summary>
internal sealed class Slide
{
    private readonly OdeField field;
    private readonly ScalarKernel gradient;
    private readonly double[] constants, direction, below, above;
    private readonly double lowMode, highMode;

    private Slide(OdeField field, int index, double lowMode, double highMode, ScalarKernel gradient, double[] constants)
    {
        (this.field, Index, this.lowMode, this.highMode, this.gradient, this.constants) = (field, index, lowMode, highMode, gradient, constants);
        (direction, below, above) = (new double[gradient.OutputCount], new double[gradient.OutputCount - 1], new double[gradient.OutputCount - 1]);
    }

    /// <summary>The switch whose threshold this is.</summary>
    public int Index { get; }

    /// <summary>The slide that starts at the field's point, where a switch has just left this mode, or null.</summary>
    public static Slide? Find(OdeSystem system, OdeField field, Func<Expr, double> leaf, int index, double oldMode)
    {
        var argument = system.Switches.Switches[index].Argument;
        if (!argument.Uses(Dependence.State) || argument.Uses(Dependence.Past))
        {
            return null;
        }

        var (mode, gradient) = (field.Tracker.Modes[index], system.Gradient(index));
        var slide = new Slide(field, index, Math.Min(oldMode, mode), Math.Max(oldMode, mode), gradient, gradient.Bind(leaf));
        return slide.Holds() ? slide : null;
    }

    /// <summary>True while both sides push towards the threshold at the field's point.</summary>
    public bool Holds() => Pushes() is ( > 0, < 0);

    public void Blend(Span<double> slopes)
    {
        var (up, down) = Pushes();
        var share = up <= 0 ? 0 : down >= 0 ? 1 : up / (up - down);
        for (var i = 0; i < below.Length; i++)
        {
            slopes[i] = below[i] + (share * (above[i] - below[i]));
        }
    }

    private (double FromBelow, double FromAbove) Pushes()
    {
        var mode = field.Tracker.Modes[Index];
        gradient.Evaluate(field.Point, constants, direction);
        var pushes = (Push(lowMode, below), Push(highMode, above));
        field.Tracker.Modes[Index] = mode;
        return pushes;
    }

    private double Push(double mode, double[] slopes)
    {
        field.Tracker.Modes[Index] = mode;
        field.SlopesOfModes(slopes);
        var push = direction[^1];
        for (var i = 0; i < slopes.Length; i++)
        {
            push += direction[i] * slopes[i];
        }

        return push;
    }
}
