using Sirocco.Kernels.Scalar;
using Sirocco.Models;
using Sirocco.Symbolic;

namespace Sirocco.Analysis;

/// <summary>Proves the signs of terms by interval arithmetic, over all states, times and regimes at once.</summary>
internal sealed class TermBounds(ModelAnalysis analysis)
{
    // Equal birth and death rates that were computed in two ways differ in the last few places.
    private const double Rounding = 1e-13;

    private static readonly Interval Anything = new(double.NegativeInfinity, double.PositiveInfinity);

    /// <summary>What an event adds to a weighted sum of the states.</summary>
    public static Expr ChangeOf(Expr total, ModelEvent happening, ImmutableArray<Symbol> states) =>
        total.Substitute(happening.Assignments.ToDictionary(Expr (set) => states[set.State], set => set.Value)) - total;

    /// <summary>Each product of states in an expression, with bounds on its coefficient; none that cancels.</summary>
    public List<(Expr Monomial, Interval Coefficient)> Terms(Expr expr) =>
    [
        .. Sum.TermsOf(expr.Expand()).Select(Analysis.Terms.SplitByStates)
            .GroupBy(term => term.OfStates, (monomial, like) =>
                (monomial, Bounds: OfSum([.. like.Select(each => each.Coefficient)])))
            .Where(term => term.Bounds.Magnitude != 0),
    ];

    public bool IsZero(Expr expr) => Terms(expr).Count == 0;

    public bool IsNeverPositive(Expr expr) =>
        Terms(expr).TrueForAll(term => (term.Coefficient * Of(term.Monomial)).High <= 0);

    /// <param name="least">The smallest value of a compartment.</param>
    public Interval Of(Expr expr, double least = 0) => Interval.Of(expr, leaf => leaf switch
    {
        _ when leaf == Symbol.Time => new(0, double.PositiveInfinity),
        _ when leaf == Symbol.Regime => new(0, analysis.Structure.Dynamics.Regimes.Length - 1),
        Symbol or Past when IsCompartment(leaf) => new(least, double.PositiveInfinity),
        _ when leaf.IsFixed && !leaf.Uses(Dependence.Local) => analysis.Leaf(leaf),
        _ => Anything,
    });

    private Interval OfSum(List<Expr> coefficients)
    {
        var total = Of(Sum.Of(coefficients));
        var size = coefficients.Sum(each => Of(each).Magnitude);
        return double.IsFinite(size) && total.Magnitude <= Rounding * size ? 0 : total;
    }

    private bool IsCompartment(Expr leaf) =>
        analysis.Structure.Symbols.IndexOf(leaf is Past past ? past.State : (Symbol)leaf) is >= 0 and var state
        && analysis.Structure.Dynamics.States[state].IsCompartment;
}
