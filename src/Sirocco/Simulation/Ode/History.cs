using Sirocco.Models;
using Sirocco.Symbolic;

namespace Sirocco.Simulation.Ode;

/// <summary>The past of the delayed states: their history before time 0, the steps taken since, and the step being tried.</summary>
internal sealed class History
{
    // One Gauss rule of order 16 resolves many steps of a method of order 5, if they are alike and join smoothly.
    private const int StepsPerPanel = 10;
    private const double MostUnevenness = 4;

    private readonly int[] delayed;
    private readonly StateVariable[] states;
    private readonly Func<double, double>[] before;
    private readonly Piece trial;
    private readonly List<Piece> pieces = [];
    private readonly List<double> cuts = [];
    private int recent, stepsInPanel;
    private double panelStep;

    /// <param name="trial">Where the solver keeps the step that it is trying.</param>
    public History(DelayTerms terms, Func<Expr, double> leaf, Piece trial)
    {
        (delayed, states, this.trial) = (terms.Indices, terms.States, trial);
        before = new Func<double, double>[delayed.Length];
        for (var i = 0; i < before.Length; i++)
        {
            var initial = leaf(states[i].Symbol);
            before[i] = terms.Histories[i]?.Bind(leaf) ?? (_ => initial);
        }
    }

    /// <summary>The end of the steps taken.</summary>
    public double End { get; private set; }

    /// <summary>The longest lag; what is older is forgotten.</summary>
    public double Memory { get; set; }

    /// <summary>Set by any look at the step being tried, which makes that step an equation in itself.</summary>
    public bool SawTrial { get; set; }

    /// <summary>The times, in order, between which the past is smooth enough for one Gauss rule.</summary>
    public List<double> Cuts => cuts;

    public Func<double, double> Before(int slot) => before[slot];

    /// <param name="slot">An index into <see cref="DelayTerms.States"/>.</param>
    /// <param name="nudge">Picks the side of a jump that lies within rounding of the time.</param>
    public double At(int slot, double time, double nudge)
    {
        double value;
        var probe = time + nudge;
        if (probe < 0)
        {
            value = before[slot](probe);
        }
        else if (probe >= End)
        {
            SawTrial = true;
            value = trial.At(delayed[slot], time);
        }
        else
        {
            value = Find(probe).At(slot, time);
        }

        return states[slot].IsCompartment && value < 0 ? 0 : value;
    }

    /// <summary>Keeps the step that was tried, up to this time.</summary>
    /// <param name="startsAnew">True when it does not join the previous step smoothly.</param>
    public void Append(double end, bool startsAnew)
    {
        var unevenness = trial.Length / panelStep;
        if (startsAnew || ++stepsInPanel == StepsPerPanel || unevenness > MostUnevenness || unevenness < 1 / MostUnevenness)
        {
            cuts.Add(End);
            (stepsInPanel, panelStep) = (0, trial.Length);
        }

        pieces.Add(trial.Keep(delayed));
        var oldest = End - (1.01 * Memory);
        End = end;
        if (pieces.Count > 64 && pieces[pieces.Count / 2].Start < oldest)
        {
            pieces.RemoveRange(0, pieces.Count / 2);
            cuts.RemoveRange(0, FirstCutAfter(oldest));
            recent = 0;
        }
    }

    public int FirstCutAfter(double time) => cuts.BinarySearch(time) is var found && found >= 0 ? found + 1 : ~found;

    private Piece Find(double time)
    {
        if (pieces[recent].Start <= time && (recent + 1 == pieces.Count || time < pieces[recent + 1].Start))
        {
            return pieces[recent];
        }

        var (low, high) = (0, pieces.Count - 1);
        while (low < high)
        {
            var middle = (low + high + 1) / 2;
            (low, high) = pieces[middle].Start <= time ? (middle, high) : (low, middle - 1);
        }

        return pieces[recent = low];
    }
}
