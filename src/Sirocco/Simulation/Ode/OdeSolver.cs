using Sirocco.Symbolic;

namespace Sirocco.Simulation.Ode;

/// <summary>
/// Solves a system step by step from time 0. Each step ends where the solution may stop being smooth; between its
/// ends the solution is read from <see cref="Piece"/>.
/// </summary>
internal sealed class OdeSolver
{
    // A state that starts from zero may grow as any power of t, which no step follows to a relative tolerance. Until
    // it reaches this share of the largest state or turns back, its error is measured against that share.
    private const double FillingShare = 1e-10;

    // A capped flow would empty its source within this share of the horizon.
    private const double CapShare = 1e-9;

    private readonly OdeSystem system;
    private readonly Func<Expr, double> leaf;
    private readonly Step step;
    private readonly OdeField field;
    private readonly StepControl control;
    private readonly Breakdown breakdown;
    private readonly double horizon;
    private readonly bool[] isFilling;
    private readonly double[] conditions, passed, oldModes, between;
    private bool startsAnew = true, endsRough, endsAtSwitch, hasUnderflowed;

    public OdeSolver(OdeSystem system, Model model, Stepping stepping, double tolerance)
    {
        horizon = stepping.Horizon > 0 ? stepping.Horizon : 1;
        var timescale = CapShare * horizon;
        (this.system, leaf) = (system, node => node == OdeSystem.Timescale ? timescale : model.ValueOf(node));
        step = new Step(system.States.Length, tolerance);
        field = new OdeField(system, leaf, step.Piece);
        control = new StepControl(field, step, stepping with { Horizon = horizon });
        breakdown = new Breakdown(system, field, step);
        (isFilling, between, oldModes) = (new bool[step.Size], new double[step.Size], new double[system.Switches.Switches.Count]);
        (conditions, passed) = (new double[system.Conditions.OutputCount], new double[system.Conditions.OutputCount]);
    }

    /// <summary>The end of the last step.</summary>
    public double Time => step.End;

    /// <summary>The states at <see cref="Time"/>.</summary>
    public ReadOnlySpan<double> State => step.NextState;

    public Piece Piece => step.Piece;

    public PathFailure? Failure { get; private set; }

    public PathFlags Flags => (this.field.WasHeld ? PathFlags.Boundary : PathFlags.None) | (hasUnderflowed ? PathFlags.Underflow : PathFlags.None);

    public bool Holds(int trigger) => conditions[trigger] != 0;

    public bool Passed(int trigger) => passed[trigger] != 0;

    /// <summary>Goes on from other values: at time 0, or after a jump at or before the end of the last step. With delays, only at its end.</summary>
    public void Restart(double time, ReadOnlySpan<double> state, double regime = 0)
    {
        state.CopyTo(step.NextState);
        (step.End, field.Point[step.Size + 1], field.Slide) = (time, regime, null);
        (endsRough, endsAtSwitch) = (true, false);
        field.Delays?.NoteJump(time);
        Settle();
    }

    /// <summary>Takes one step that does not pass the limit. <see cref="Settle"/> must come before the next.</summary>
    /// <returns>False if there is a <see cref="Failure"/> instead.</returns>
    public bool TryStep(double limit)
    {
        step.Start = step.End;
        step.NextState.CopyTo(step.State, 0);
        step.NextSlope.CopyTo(step.Slope, 0);
        SetFloors();
        field.BadPoint = Array.TrueForAll(step.Slope, double.IsFinite) ? null : field.BadPoint;
        var echo = field.Delays?.NextEcho(step.Start) ?? double.PositiveInfinity;
        var nearness = field.Delays?.Slack(step.Start) / 2 ?? 0;
        if (field.BadPoint is not null || !control.TryStep(echo < limit - nearness ? echo : limit))
        {
            step.End = step.Start;
            Failure = breakdown.Explain();
            return false;
        }

        var change = field.Tracker.FirstChange(step.Start, step.End, resolution: 1e-18 * horizon);
        endsAtSwitch = !double.IsNaN(change);
        if (change < step.End)
        {
            step.End = change;
            step.Piece.At(change, step.NextState);
        }

        Failure = breakdown.Review(endsAtSwitch);
        field.Delays?.History.Append(step.End, startsAnew);
        startsAnew = false;
        endsRough = KeepInRange() | endsAtSwitch | step.End >= echo - nearness;
        if (!endsRough && oldModes.Length > 0)
        {
            field.MoveTo(step.End, step.NextState);
            field.Slide = field.Slide?.Holds() == true ? field.Slide : null;
            endsRough = field.Slide is null && field.Tracker.IsStale();
        }

        if (!endsRough)
        {
            field.Measure();
        }

        return Failure is null;
    }

    /// <summary>Moves from just before <see cref="Time"/> to just after it, where modes and conditions may be others.</summary>
    public void Settle()
    {
        Array.Clear(passed);
        if (!endsRough)
        {
            return;
        }

        (startsAnew, endsRough) = (true, false);
        control.Restart();
        (step.Piece.Start, step.Piece.Length) = (step.End, horizon);
        for (var i = 0; i < step.Size; i++)
        {
            step.Piece.Set(i, step.NextState[i]);
        }

        field.Delays?.Pivot = double.PositiveInfinity;
        field.MoveTo(step.End, step.NextState);
        field.Tracker.Modes.CopyTo(oldModes);
        field.Slide = field.Slide?.Holds() == true ? field.Slide : null;
        field.Tracker.Refresh();
        if (endsAtSwitch)
        {
            CrossSwitches();
        }

        field.Conditions(conditions);
        field.EvaluateHere(step.NextSlope);
        field.Measure();
    }

    /// <summary>The inputs of the system's kernels at a time within the last step, or at its end.</summary>
    public ReadOnlySpan<double> PointAt(double time)
    {
        step.Piece.At(time, between);
        field.Delays?.Pivot = double.PositiveInfinity;
        field.MoveTo(time, time >= step.End ? step.NextState : between, isObserved: true);
        return field.Point;
    }

    private void CrossSwitches()
    {
        field.Delays?.NoteJump(step.End);
        var modes = field.Tracker.Modes;
        for (var i = 0; i < modes.Length; i++)
        {
            if (modes[i] * oldModes[i] < 0 && !system.Switches.Switches[i].IsFloor)
            {
                var mode = modes[i];
                modes[i] = 0;
                field.Conditions(passed);
                modes[i] = mode;
            }

            if (modes[i] != oldModes[i])
            {
                field.Slide ??= Slide.Find(system, field, leaf, i, oldModes[i]);
            }
        }
    }

    private void SetFloors()
    {
        var largest = 0.0;
        foreach (var value in step.State)
        {
            largest = Math.Max(largest, Math.Abs(value));
        }

        for (var i = 0; i < step.Size; i++)
        {
            var value = step.State[i];
            isFilling[i] = value == 0 || (isFilling[i] && Math.Abs(value) < FillingShare * largest && (value > 0 ? step.Slope[i] >= 0 : step.Slope[i] <= 0));
            step.Floor[i] = isFilling[i] || (field.WasHeld && system.IsCapped[i]) ? FillingShare * largest : 0;
        }
    }

    // The slopes never take an empty compartment below zero, so what is below it is error within the tolerance.
    private bool KeepInRange()
    {
        var isChanged = false;
        for (var i = 0; i < step.Size; i++)
        {
            var value = step.NextState[i];
            var underflows = value != 0 && Math.Abs(value) < Math.Min(Step.Tiny, Math.Abs(step.State[i]));
            if (underflows || (value < 0 && system.States[i].IsCompartment))
            {
                hasUnderflowed |= underflows && step.Floor[i] == 0;
                (step.NextState[i], isChanged) = (0, true);
            }
        }

        return isChanged;
    }
}
