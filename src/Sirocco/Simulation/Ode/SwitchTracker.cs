using Sirocco.Kernels.Scalar;
using Sirocco.Symbolic;

namespace Sirocco.Simulation.Ode;

/// <summary>The arguments of a set of switches, compiled for inputs that end with their modes.</summary>
internal sealed class CompiledSwitches(SwitchSet set, Expr[] inputs)
{
    public IReadOnlyList<Switch> Switches { get; } = set.Switches;

    public ScalarKernel Arguments { get; } = ScalarKernel.Compile(set.Arguments, inputs);

    public ScalarLayout Layout { get; } = new(inputs);
}

/// <summary>
/// Finds the first place along a curve where a mode changes. Interval bounds rule out most stretches, and find the
/// short pulse that has come and gone between two samples.
/// </summary>
internal sealed class SwitchTracker
{
    // An argument that rests on its threshold stays in doubt at every scale.
    private const int MostDoubts = 400;

    private readonly CompiledSwitches compiled;
    private readonly double[] point, constants, arguments, atStart, atMiddle;
    private readonly Action<double> moveTo;
    private readonly Func<Expr, Interval> rangeOf;
    private readonly int firstMode;
    private int doubts;

    /// <param name="point">The inputs, whose modes this tracker sets.</param>
    /// <param name="moveTo">Sets the other inputs to those at a place on the curve.</param>
    public SwitchTracker(CompiledSwitches compiled, Func<Expr, double> leaf, double[] point, Action<double> moveTo)
    {
        (this.compiled, this.point, this.moveTo) = (compiled, point, moveTo);
        constants = compiled.Arguments.Bind(leaf);
        arguments = new double[compiled.Switches.Count];
        (atStart, atMiddle) = (new double[point.Length], new double[point.Length]);
        firstMode = point.Length - arguments.Length;
        rangeOf = node => compiled.Layout.InputSlot(node) is >= 0 and var slot ? RangeThrough(atStart[slot], atMiddle[slot], point[slot]) : leaf(node);
    }

    public Span<double> Modes => point.AsSpan(firstMode);

    /// <summary>A switch whose mode is left alone, or -1.</summary>
    public int Ignored { get; set; } = -1;

    /// <summary>Sets the modes to those of the point as it stands.</summary>
    public void Refresh()
    {
        for (var pass = 0; pass < arguments.Length && Differs(update: true); pass++)
        {
        }
    }

    /// <summary>True when the modes are not those of the point as it stands.</summary>
    public bool IsStale() => Differs(update: false);

    /// <returns>The first place after <paramref name="from"/> that has other modes, or NaN. The point is left anywhere.</returns>
    public double FirstChange(double from, double to, double resolution)
    {
        doubts = 0;
        return arguments.Length == 0 ? double.NaN : Search(from, to, DiffersAt(to), resolution);
    }

    // Three samples of a smooth curve bound it, unless they bend enough to hide a turning point.
    private static Interval RangeThrough(double first, double middle, double last)
    {
        var bend = Math.Abs(first - (2 * middle) + last);
        var ends = Interval.Between(first, last);
        return bend <= ends.Width / 4 ? ends : ends + new Interval(-bend, bend);
    }

    private double Search(double from, double to, bool differsAtEnd, double resolution)
    {
        var middle = from + ((to - from) / 2);
        if (to - from <= resolution || middle <= from || middle >= to)
        {
            return differsAtEnd ? to : double.NaN;
        }

        if (!differsAtEnd && (doubts++ > MostDoubts || !MayChange(from, middle, to)))
        {
            return double.NaN;
        }

        var early = Search(from, middle, DiffersAt(middle), resolution);
        return double.IsNaN(early) ? Search(middle, to, differsAtEnd, resolution) : early;
    }

    private bool MayChange(double from, double middle, double to)
    {
        moveTo(from);
        point.CopyTo(atStart, 0);
        moveTo(middle);
        point.CopyTo(atMiddle, 0);
        moveTo(to);
        for (var i = 0; i < arguments.Length; i++)
        {
            var each = compiled.Switches[i];
            var range = Interval.Of(each.Argument, rangeOf);
            if (i != Ignored && !double.IsNaN(Modes[i]) && (each.ModeAt(range.Low) != Modes[i] || each.ModeAt(range.High) != Modes[i]))
            {
                return true;
            }
        }

        return false;
    }

    private bool DiffersAt(double place)
    {
        moveTo(place);
        return Differs(update: false);
    }

    private bool Differs(bool update)
    {
        compiled.Arguments.Evaluate(point, constants, arguments);
        var differs = false;
        for (var i = 0; i < arguments.Length; i++)
        {
            var mode = compiled.Switches[i].ModeAt(arguments[i]);
            if (i != Ignored && !mode.Equals(Modes[i]))
            {
                differs = true;
                Modes[i] = update ? mode : Modes[i];
            }
        }

        return differs;
    }
}
