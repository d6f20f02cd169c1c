using Sirocco.Symbolic;

namespace Sirocco.Simulation.Ode;

/// <summary>The delay terms on one path, and the times at which they echo earlier jumps of the solution.</summary>
internal sealed class Delays
{
    private readonly DelayTerms terms;
    private readonly double[] lags;
    private readonly int[] slots;
    private readonly DelayQuadrature?[] integrals;
    private readonly List<double> echoLags = [];
    private readonly PriorityQueue<int, double> echoes = new();
    private readonly int mostEchoes;

    public Delays(DelayTerms terms, Func<Expr, double> leaf, Piece trial, int presentCount)
    {
        this.terms = terms;
        History = new History(terms, leaf, trial);
        (lags, slots, integrals) = (new double[terms.Terms.Length], new int[terms.Terms.Length], new DelayQuadrature?[terms.Terms.Length]);
        for (var i = 0; i < lags.Length; i++)
        {
            var integral = integrals[i] = terms.Integrands[i] is { } integrand ? new DelayQuadrature(integrand, History, leaf, presentCount) : null;
            (lags[i], slots[i]) = terms.Terms[i] is Past past ? (past.Lag.Evaluate(leaf), terms.SlotOf(past)) : (integral!.LongestLag, -1);
            if (!double.IsFinite(lags[i]) || (integral?.ShortestLag ?? lags[i]) < -1e-12 * Math.Abs(lags[i]))
            {
                throw new InputException($"{terms.Terms[i]} has a lag of {TextPrinter.Rounded(integral?.ShortestLag ?? lags[i])}. A lag must be a number of 0 or more.");
            }

            History.Memory = Math.Max(History.Memory, lags[i]);
            foreach (var lag in i >= terms.DrivingCount ? [] : integral?.CornerLags ?? [lags[i]])
            {
                if (lag > 0 && !echoLags.Contains(lag))
                {
                    echoLags.Add(lag);
                }
            }
        }

        // Each echo is one derivative smoother than the last. With many lags there are too many to stop at, and error control takes over.
        mostEchoes = echoLags.Count <= 2 ? 5 : echoLags.Count <= 4 ? 3 : echoLags.Count <= 12 ? 2 : 1;
        for (var slot = 0; slot < terms.States.Length && History.Memory > 0; slot++)
        {
            Survey(slot, leaf);
        }

        History.Cuts.Sort();
    }

    public History History { get; }

    /// <summary>Earlier than this a past value is taken from after a jump that it falls on, and later from before it.</summary>
    public double Pivot { get; set; } = double.PositiveInfinity;

    /// <summary>How near two echoes must be to count as one.</summary>
    public double Slack(double time) => 1e-14 * (time + History.Memory);

    /// <summary>Notes that the solution or its slope jumps at this time.</summary>
    public void NoteJump(double time) => Echo(time, 0);

    /// <summary>The next time after <paramref name="now"/> at which a step should end, or infinity.</summary>
    public double NextEcho(double now)
    {
        var order = int.MaxValue;
        double time;
        while (echoes.TryPeek(out _, out time) && time <= now + (Slack(now) / 2))
        {
            order = Math.Min(order, echoes.Dequeue());
        }

        Echo(now, order);
        return echoes.TryPeek(out _, out time) ? time : double.PositiveInfinity;
    }

    /// <param name="present">The states, time and the regime.</param>
    /// <param name="values">Takes as many of the terms as it has room for.</param>
    public void Evaluate(double time, ReadOnlySpan<double> present, Span<double> values)
    {
        var slack = Slack(time);
        for (var i = 0; i < values.Length; i++)
        {
            values[i] = integrals[i] is { } integral ? integral.Evaluate(time, present)
                : lags[i] <= slack ? present[terms.Indices[slots[i]]]
                : History.At(slots[i], time - lags[i], time < Pivot ? slack : -slack);
        }
    }

    private void Echo(double time, int order)
    {
        for (var i = 0; i < echoLags.Count && order < mostEchoes; i++)
        {
            if (time + echoLags[i] > 0)
            {
                echoes.Enqueue(order + 1, time + echoLags[i]);
            }
        }
    }

    private void Survey(int slot, Func<Expr, double> leaf)
    {
        if (terms.Histories[slot] is not { } curve)
        {
            return;
        }

        var (state, before) = (terms.States[slot], History.Before(slot));
        var corners = curve.Corners(leaf, -History.Memory, 0);
        corners.GetRange(1, corners.Count - 2).ForEach(NoteJump);
        foreach (var panel in Mesh.Of(before, corners))
        {
            if (double.IsNaN(panel.Lump) || (state.IsCompartment && Mesh.Gauss(time => Math.Min(before(time), 0), panel.From, panel.To) < -1e-12 * (panel.To - panel.From)))
            {
                throw new InputException(
                    $"The history of {state.Name}, {state.History}, is {(double.IsNaN(panel.Lump) ? "not a finite number" : "negative")} at some time within the delay before t = 0.");
            }

            History.Cuts.Add(panel.From);
        }
    }
}
