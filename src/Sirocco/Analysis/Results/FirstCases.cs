using Sirocco.Symbolic;

namespace Sirocco.Analysis;

/// <summary>
/// In a compartment that is left a fixed time after it is entered, only those who entered during the history ever leave
/// that way. Any other initial value is a fault of the model: the surplus stays, and a deficit goes below zero.
/// </summary>
/// <param name="Entered">How many the history puts in the compartment at time 0.</param>
internal sealed record FirstCases(string State, double Initial, double Entered)
{
    // Initial values are often given to two or three digits.
    private const double Agreement = 0.01;

    public static IEnumerable<FirstCases> Mismatches(ModelAnalysis analysis) =>
        from state in Enumerable.Range(0, analysis.Structure.Symbols.Length)
        where analysis.Structure.Dynamics.States[state].IsCompartment
        let initial = analysis.Start.Initial[state]
        let entered = EnteredBeforeStart(analysis, state)
        where Math.Abs(initial - entered) > Agreement * Math.Max(initial, entered)
        select new FirstCases(analysis.Structure.Symbols[state].Name, initial, entered);

    // NaN unless the drift has a gain, and the same term a fixed time ago as a loss, less those who have died since.
    private static double EnteredBeforeStart(ModelAnalysis analysis, int state)
    {
        var drift = analysis.Structure.Dynamics.Drift[state];
        if (!drift.Uses(Dependence.Past) || drift.Uses(Dependence.Integral | Dependence.Time | Dependence.Regime))
        {
            return double.NaN;
        }

        var terms = Sum.TermsOf(drift.Expand()).Select(Terms.SplitByStates).ToList();
        var lost =
            terms.FindAll(term => term.OfStates.Uses(Dependence.Past) && analysis.Model.Evaluate(term.Coefficient) < 0);
        if (lost is not [var (delayed, loss)] || delayed.Uses(Dependence.State)
            || delayed.Nodes().OfType<Past>().Select(past => past.Lag).Distinct().ToList() is not [var lagFormula])
        {
            return double.NaN;
        }

        var inflow = delayed.WithoutDelays();
        var gain = terms.Where(term => term.OfStates == inflow).Sum(term => analysis.Model.Evaluate(term.Coefficient));
        var survival = -analysis.Model.Evaluate(loss) / gain;
        var lag = analysis.Model.Evaluate(lagFormula);
        return survival is > 0 and <= 1 && lag > 0
            ? gain * Quadrature.Integrate(
                age => Math.Pow(survival, age / lag) * inflow.Evaluate(leaf => Before(leaf, age)), 0, lag)
            : double.NaN;

        double Before(Expr leaf, double age) =>
            leaf.Uses(Dependence.State)
            && analysis.Structure.Dynamics.States[analysis.Structure.Symbols.IndexOf((Symbol)leaf)].History
                is { } history
                ? analysis.Model.Evaluate(history.Substitute(Symbol.Time, -age))
                : analysis.Leaf(leaf);
    }
}
