using Sirocco.Models;
using Sirocco.Simulation;
using Sirocco.Symbolic;

namespace Sirocco.Analysis;

/// <summary>
/// The noise-free motion of a block and its drivers through seasons and timed events. The drivers settle on a periodic
/// orbit, and the block's growth over one period of it is its Floquet exponent.
/// </summary>
internal sealed class PeriodMap : IEventTarget
{
    private const int MostEvents = 20_000;
    private const int FewestSteps = 128;

    private readonly InfectedBlock block;
    private readonly Equations equations;
    private readonly Tape.Frame drivers;
    private readonly Tape.Frame growth;
    private readonly (double First, double Period, Tape.Frame Values)[] events;
    private readonly double[] point;
    private readonly double[] scales;
    private readonly Func<Expr, double> leaf;
    private readonly EventSchedule schedule;
    private double[] moving = [];
    private double now;
    private double longestStep = double.PositiveInfinity;

    public PeriodMap(ModelAnalysis analysis, InfectedBlock block)
    {
        (this.block, equations) = (block, block.Periodic);
        (drivers, growth) = (equations.Drivers.Bind(analysis.Leaf), equations.Growth.Bind(analysis.Leaf));
        events = Array.ConvertAll(equations.Events, each => (each.Event.First.Evaluate(analysis.Leaf), each.Event.Period?.Evaluate(analysis.Leaf) ?? double.PositiveInfinity, each.Values.Bind(analysis.Leaf)));
        leaf = analysis.Leaf;
        schedule = new EventSchedule([.. equations.Events.Select(each => each.Event)]);
        point = analysis.Start.WithoutDiseaseKeepingTotals();
        scales = Array.ConvertAll(block.Drivers, driver => analysis.Start.Scales[driver]);
        if (Array.Exists(events, each => !(each.Period > 0 && each.First >= 0 && double.IsFinite(each.First))))
        {
            throw new ComputationException("An event has a period that is not positive, or a time before zero.");
        }
    }

    /// <summary>The time by which every event has begun.</summary>
    private double LastBeginning => events.Select(each => each.First).DefaultIfEmpty().Max();

    /// <summary>The disease-free state just after the last event, when none repeats; null if it cannot be followed.</summary>
    public double[]? AfterEvents()
    {
        var state = Array.ConvertAll(block.Drivers, driver => point[driver]);
        return Advance(state, -1, LastBeginning) ? [.. Place(state, 0)] : null;
    }

    /// <summary>The Floquet exponent; null when the drivers do not settle on an orbit of this period.</summary>
    public double? Exponent(double period)
    {
        longestStep = (block.Own | block.OfDrivers).HasFlag(Dependence.Time) ? period / FewestSteps : longestStep;
        var state = Array.ConvertAll(block.Drivers, driver => point[driver]);

        // The section lies between events, so that rounding cannot count one twice.
        var section = period * (Math.Floor(LastBeginning / period) + 1.0123456789);
        if (state.Length > 0 && !(Advance(state, -1, section) && PeriodicOrbit.Settle(state, scales, trial => Advance(trial, section, section + period))))
        {
            return null;
        }

        var size = block.States.Length;
        double[] joint = [.. state, 0, .. Dense.Identity(size).Cast<double>()];
        return Advance(joint, section, section + period)
            ? (joint[state.Length] + Math.Log(Dense.Build(size, size, (i, j) => joint[state.Length + 1 + (i * size) + j]).Radius())) / period
            : null;
    }

    ulong IEventTarget.Holds(int trigger) => 0;

    ulong IEventTarget.Passed(int trigger) => 0;

    void IEventTarget.Apply(int index, ulong paths) => Fire(index, moving, now);

    // A state holds the drivers and then, optionally, the logarithm of a scale and the fundamental matrix divided by that scale.
    private bool Advance(double[] state, double from, double to)
    {
        var integrator = new Integrator(Slope, [.. scales.Select(scale => 1e-3 * scale), .. Enumerable.Repeat(1e-2, state.Length - scales.Length)], longestStep);
        moving = state;
        now = Math.Max(from, 0);
        schedule.Start(leaf, horizon: 0);
        schedule.SkipThrough(from);
        for (var instants = 0; schedule.Next <= to + EventSchedule.Slack(to); instants++)
        {
            if (instants == MostEvents || !integrator.Advance(state, now, schedule.Next))
            {
                return false;
            }

            now = schedule.Next;
            schedule.Fire(now, this);
        }

        return integrator.Advance(state, now, to);
    }

    private double[] Place(double[] state, double time)
    {
        for (var i = 0; i < scales.Length; i++)
        {
            point[block.Drivers[i]] = state[i];
        }

        point[^1] = time;
        return point;
    }

    private void Slope(double time, double[] state, double[] slope)
    {
        drivers.MoveTo(Place(state, time));
        for (var i = 0; i < scales.Length; i++)
        {
            slope[i] = drivers[i];
        }

        if (state.Length > scales.Length)
        {
            var matrix = state.AsSpan(scales.Length + 1);
            var change = slope.AsSpan(scales.Length + 1);
            Multiply(growth.MoveTo(point).Jacobian(block.States), matrix, change);
            var (along, norm) = (0.0, 0.0);
            for (var i = 0; i < matrix.Length; i++)
            {
                (along, norm) = (along + (matrix[i] * change[i]), norm + (matrix[i] * matrix[i]));
            }

            slope[scales.Length] = norm > 0 ? along / norm : 0;
            Dense.Subtract(change, matrix, slope[scales.Length]);
        }
    }

    private void Fire(int index, double[] state, double time)
    {
        var values = events[index].Values.MoveTo(Place(state, time));
        if (state.Length > scales.Length)
        {
            var matrix = state.AsSpan(scales.Length + 1);
            Multiply(values.Jacobian(block.States), matrix.ToArray(), matrix);
        }

        var termSizes = new double[equations.Events[index].Values.Count];
        values.TermSizes(termSizes);
        for (var i = 0; i < scales.Length; i++)
        {
            // A trial state of the search for an orbit may lie below zero already, which is not the event's fault.
            var slot = block.States.Length + i;
            var driver = block.Structure.Dynamics.States[block.Drivers[i]];
            state[i] = state[i] < 0 || !double.IsFinite(values[slot])
                ? values[slot]
                : EventSchedule.Checked(equations.Events[index].Event.Name, driver, values[slot], termSizes[slot], time);
        }
    }

    private static void Multiply(double[,] left, ReadOnlySpan<double> right, Span<double> product)
    {
        var size = left.Rows();
        product.Clear();
        for (var i = 0; i < size; i++)
        {
            for (var k = 0; k < size; k++)
            {
                Dense.Subtract(product.Slice(i * size, size), right.Slice(k * size, size), -left[i, k]);
            }
        }
    }

    /// <summary>The symbolic part. For a single compartment the growth includes what noise, jumps and regimes do to its logarithm.</summary>
    internal sealed class Equations(InfectedBlock block)
    {
        public Tape Drivers { get; } = block.Structure.Record(block.Drivers.Select(driver => block.Rare.Dynamics.States[driver].OwnDrift));

        public Tape Growth { get; } = block.Structure.Record(
            block.Growth is { } single ? [block.OverRegimes(single.Rate) * block.Structure.Symbols[block.States[0]]] : block.Drift.Select(block.OverRegimes).Select(each => each.WithoutDelays()));

        /// <summary>Each event with the new values of the block and then of the drivers.</summary>
        public (TimedEvent Event, Tape Values)[] Events { get; } = [.. block.Events.OfType<TimedEvent>().Select(each => (each, block.Structure.Record(
            block.States.Concat(block.Drivers).Select(state => each.Assignments.FirstOrDefault(change => change.State == state).Value ?? block.Structure.Symbols[state]))))];
    }
}
