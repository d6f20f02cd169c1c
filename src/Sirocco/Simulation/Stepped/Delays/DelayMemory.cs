using Sirocco.Kernels.Vectors;
using Sirocco.Symbolic;

namespace Sirocco.Simulation.Stepped;

/// <summary>A block's memory of the past, which keeps each tap's rows at its values for the start and the end of the step.</summary>
internal sealed unsafe class DelayMemory
{
    private const long MostRows = 1_000_000;

    private readonly DelayProgram program;
    private readonly StateRows layout;
    private readonly RowBuffer rows;
    private readonly double dt;
    private readonly double[] settings;
    private readonly TapWeights[] weights;
    private readonly GeometricWindow?[] windows;
    private readonly SignalRing ring;
    private readonly RowBuffer atGridPoint;
    private readonly RowBuffer endOfHistory;
    private int lanes;

    public DelayMemory(DelayProgram program, StateRows layout, RowBuffer rows, Model model, double dt)
    {
        (this.program, this.layout, this.rows, this.dt) = (program, layout, rows, dt);
        settings = [.. program.Settings.Select(model.Evaluate)];
        weights = [.. program.Taps.Select(tap => TapWeights.For(tap, model, dt))];
        var needed = ((long)program.Signals.Length * Reach) + weights.Sum(tap => tap.Ratio is null ? 0L : tap.Weights.Length);
        if (needed > MostRows)
        {
            throw new InputException($"At a step of {TextPrinter.Rounded(dt)} the delays need {needed} past values for each path; the limit is {MostRows}. Use a longer step.");
        }

        ring = new SignalRing(program.Signals.Length, Reach);
        windows = [.. weights.Select((tap, i) => tap.Ratio is { } ratio ? new GeometricWindow(ring, program.Taps[i].Signal, tap, ratio) : null)];
        (atGridPoint, endOfHistory) = (new RowBuffer(weights.Length), new RowBuffer(program.Signals.Length));
    }

    private int Reach => weights.Max(tap => tap.Reach);

    /// <summary>True when the model has the lags and kernels that this memory was made for.</summary>
    public bool Suits(Model model) => program.Settings.Select(model.Evaluate).SequenceEqual(settings);

    public void Start(int lanesInUse)
    {
        lanes = lanesInUse;
        for (var age = Reach; age >= 1; age--)
        {
            program.RecordHistory.Run(rows, lanes, -age * dt, ring.Push());
        }

        program.RecordHistory.Run(rows, lanes, 0, endOfHistory.Address());
        Array.ForEach(windows, window => window?.Reset());
        LookAhead();
        EndStep();
    }

    /// <summary>Remembers the present, which must be a grid point, and finds the taps' values at the next one.</summary>
    public void BeginStep(long step)
    {
        var newest = ring.Push();
        program.Record.Run(rows, lanes, step * dt, newest);
        if (step == 0)
        {
            // Where the history does not meet the initial value, their mean keeps integrals across the jump second order.
            RowMath.Mix(newest, 0.5, newest, 0.5, endOfHistory.Address(), endOfHistory.Rows * Row.Lanes);
        }

        LookAhead();
    }

    /// <summary>Makes the taps' end values those of a point this share of the way to the next grid point.</summary>
    public void ShortenStep(bool isFirstPart, double share)
    {
        for (var tap = 0; tap < weights.Length; tap++)
        {
            if (isFirstPart)
            {
                rows[layout.TapsAtEnd[tap]].CopyTo(atGridPoint[tap]);
            }

            RowMath.Mix(rows.Address(layout.TapsAtEnd[tap].Index), 1 - share, rows.Address(layout.Taps[tap].Index), share, atGridPoint.Address(tap), lanes);
        }
    }

    public void EndStep()
    {
        for (var tap = 0; tap < weights.Length; tap++)
        {
            rows[layout.TapsAtEnd[tap]].CopyTo(rows[layout.Taps[tap]]);
        }
    }

    /// <summary>Multiplies one lane's memory of every signal for which <paramref name="isScaled"/> holds.</summary>
    public void Rescale(int lane, Func<Expr, bool> isScaled, double factor)
    {
        foreach (var (signal, _) in program.Signals.Index().Where(each => isScaled(each.Item)))
        {
            ring.Rescale(signal, lane, factor);
            endOfHistory[signal][lane] *= factor;
            foreach (var (tap, _) in program.Taps.Index().Where(each => each.Item.Signal == signal))
            {
                windows[tap]?.Rescale(lane, factor);
                rows[layout.Taps[tap]][lane] *= factor;
                atGridPoint[tap][lane] *= factor;
            }
        }
    }

    private void LookAhead()
    {
        for (var tap = 0; tap < weights.Length; tap++)
        {
            var into = layout.TapsAtEnd[tap];
            if (windows[tap] is { } window)
            {
                window.Compute(rows.Address(into.Index), lanes);
            }
            else
            {
                rows[into].Clear();
                ring.AddWeighted(rows.Address(into.Index), program.Taps[tap].Signal, weights[tap].FirstAge, weights[tap].Weights.AsSpan(), lanes);
            }
        }
    }
}
