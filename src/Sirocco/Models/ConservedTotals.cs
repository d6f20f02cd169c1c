using Sirocco.Symbolic;

namespace Sirocco.Models;

/// <summary>
/// Weighted sums of states that given changes leave constant, whatever the parameters. They are found by matching
/// terms, so each one is an identity; one whose weights are parameters is not found.
/// </summary>
/// <remarks>Each "change" holds one expression for each state: the drift, one noise, or one jump.</remarks>
internal static class ConservedTotals
{
    private const double Rounding = 1e-10;
    private const int MostCandidates = 1000;

    /// <summary>The Itô drift, every noise and every jump: all that moves the states between events.</summary>
    public static IEnumerable<ImmutableArray<Expr>> AllChanges(Dynamics dynamics) =>
        [dynamics.ItoDrift, .. NoiseChanges(dynamics), .. dynamics.Jumps.Select(jump => jump.Sizes)];

    public static IEnumerable<ImmutableArray<Expr>> NoiseChanges(Dynamics dynamics) =>
        dynamics.Brownians.Select((_, j) => dynamics.States.Select(state => state.Noise[j]).ToImmutableArray());

    /// <summary>A basis of all the conserved sums; weights may be negative.</summary>
    public static List<double[]> Basis(int states, IEnumerable<ImmutableArray<Expr>> changes)
    {
        var basis = UnitVectors(states);
        foreach (var constraint in Constraints(changes))
        {
            var moved = basis.ConvertAll(weights => Apply(constraint, weights));
            var pivot = moved.FindIndex(value => value != 0);
            if (pivot >= 0)
            {
                basis = [.. basis.Index().Where(each => each.Index != pivot)
                    .Select(each => moved[each.Index] == 0 ? each.Item : Combine(each.Item, basis[pivot], -moved[each.Index] / moved[pivot]))];
            }
        }

        return basis;
    }

    /// <summary>The conserved sums with no negative weight that contain no smaller one (Farkas's elimination).</summary>
    public static List<double[]> NonNegative(int states, IEnumerable<ImmutableArray<Expr>> changes)
    {
        var totals = UnitVectors(states);
        foreach (var constraint in Constraints(changes))
        {
            var bySign = totals.Select(weights => (Weights: weights, Moved: Apply(constraint, weights))).ToLookup(each => Math.Sign(each.Moved));
            totals = [.. bySign[0].Select(each => each.Weights)];
            var combined = bySign[1].SelectMany(_ => bySign[-1], (up, down) => Combine(up.Weights, down.Weights, -up.Moved / down.Moved));
            foreach (var candidate in combined.Take(MostCandidates - totals.Count).OrderBy(weights => weights.Count(weight => weight != 0)))
            {
                if (!totals.Any(known => Covers(candidate, known)))
                {
                    totals.Add(candidate);
                }
            }
        }

        return totals;
    }

    public static Expr Total(IEnumerable<Expr> terms, double[] weights) => Sum.Of(terms.Select((term, i) => weights[i] == 0 ? Expr.Zero : weights[i] * term));

    private static bool Covers(double[] larger, double[] smaller) => !smaller.Where((weight, i) => weight != 0 && larger[i] == 0).Any();

    private static List<double[]> UnitVectors(int states) =>
        [.. Enumerable.Range(0, states).Select(i =>
        {
            var unit = new double[states];
            unit[i] = 1;
            return unit;
        })];

    // Each distinct term of each change must cancel by itself. Short constraints first keep the candidates few.
    private static IEnumerable<(int State, double Coefficient)[]> Constraints(IEnumerable<ImmutableArray<Expr>> changes) =>
        changes.SelectMany(change => change
                .SelectMany((expr, state) => Sum.TermsOf(expr.Expand()).Select(term => (State: state, Split: Product.SplitCoefficient(term))))
                .GroupBy(term => term.Split.Unscaled, (_, like) => like.Select(term => (term.State, term.Split.Coefficient)).ToArray()))
            .OrderBy(constraint => constraint.Length);

    private static double Apply((int State, double Coefficient)[] constraint, double[] weights)
    {
        var (total, size) = (0.0, 0.0);
        foreach (var (state, coefficient) in constraint)
        {
            (total, size) = (total + (coefficient * weights[state]), size + Math.Abs(coefficient * weights[state]));
        }

        return double.IsNaN(total) ? 1 : Math.Abs(total) <= Rounding * size && double.IsFinite(size) ? 0 : total;
    }

    // Scaled so that the smallest weight is 1, which makes the usual totals whole numbers.
    private static double[] Combine(double[] first, double[] second, double times)
    {
        var sum = first.Select((weight, i) => weight + (times * second[i]) is var total && Math.Abs(total) > Rounding * Math.Abs(weight) ? total : 0).ToArray();
        var unit = sum.Where(weight => weight != 0).DefaultIfEmpty(1).MinBy(Math.Abs);
        return [.. sum.Select(weight => weight / unit).Select(weight => Math.Abs(weight - Math.Round(weight)) < Rounding ? Math.Round(weight) + 0.0 : weight)];
    }
}
