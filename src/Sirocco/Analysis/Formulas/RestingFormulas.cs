using Sirocco.Symbolic;

namespace Sirocco.Analysis;

/// <summary>The disease-free values of some states in closed form, for equations that are linear, or linear per head as the logistic is.</summary>
internal static class RestingFormulas
{
    /// <returns>A formula for each state; <c>disease_free(X)</c> where no closed form gives the resting value.</returns>
    public static Dictionary<Expr, Expr> Of(ModelAnalysis analysis, FormulaWriter writer, Subsystem system, RestingState rest)
    {
        var symbols = Array.ConvertAll(system.States, Expr (state) => system.Structure.Symbols[state]);
        var known = new Dictionary<Expr, Expr>();
        var equations = system.States.Length > 3 * FormulaWriter.MostUnknowns ? [] : system.States.Select((state, i) =>
            rest.Invariants.Find(total => total.Pivot == i) is { } total ? Balance(analysis, writer, system, rest, total)
            : rest.Point[state] == 0 ? symbols[i]
            : system.Drift[i].WithoutDelays()).ToArray();

        // Upstream groups of states are solved first, so that a chain of nonlinear links can still be linear in each.
        var groups = Graph.StrongComponents([.. Enumerable.Range(0, equations.Length)], (i, j) => equations[i].Contains(symbols[j]));
        foreach (var group in groups.OrderBy(group => Graph.Reach(group, i => Enumerable.Range(0, equations.Length).Where(j => equations[i].Contains(symbols[j]))).Length))
        {
            var unknowns = Array.ConvertAll(group, i => symbols[i]);
            var rows = Array.ConvertAll(group, i => Row(equations[i].Substitute(known), unknowns) ?? Row(writer.Tidy((equations[i].Substitute(known) / symbols[i]).Expand()), unknowns));
            var solution = Array.TrueForAll(rows, row => row is not null) ? writer.Solve(rows!) : null;
            foreach (var (position, i) in group.Index())
            {
                var expected = rest.Point[system.States[i]];
                known[symbols[i]] = solution?[position][0] is { } formula && Math.Abs(formula.Evaluate(writer.Usual) - expected) <= 1e-9 * Math.Abs(expected) ? formula : Unsolved(symbols[i]);
            }
        }

        return symbols.ToDictionary(symbol => symbol, symbol => known.GetValueOrDefault(symbol) ?? Unsolved(symbol));
    }

    private static Query Unsolved(Expr state) => new(QueryKind.DiseaseFree, state);

    private static Expr[]? Row(Expr equation, Expr[] unknowns) =>
        Terms.AsPolynomial(equation, unknowns.ToHashSet()) is { } terms && terms.Keys.All(monomial => Terms.Degree(monomial) <= 1)
            ? [.. unknowns.Select(unknown => terms.GetValueOrDefault(unknown, Expr.Zero)), -terms.GetValueOrDefault(Expr.One, Expr.Zero)]
            : null;

    // The total minus its level. The level is written in the parameters if the initial values are, as in S = N - 1.
    private static Expr Balance(ModelAnalysis analysis, FormulaWriter writer, Subsystem system, RestingState rest, Invariant total)
    {
        var members = system.States.Index().Where(each => total.Weights[each.Index] != 0).Select(each => (State: each.Item, Weight: total.Weights[each.Index])).ToList();
        var level = FormulaWriter.WithShortNumbers(writer.Tidy(Sum.Of(members.Select(member => member.Weight * WithReturns(member.State)))));
        var pivot = system.Structure.Symbols[system.States[total.Pivot]];
        return members.TrueForAll(member => double.IsInteger(member.Weight)) && Math.Abs(level.Evaluate(writer.Usual) - total.At(rest.Point, system.States)) <= 1e-9 * Math.Abs(level.Evaluate(writer.Usual))
            ? Sum.Of(members.Select(member => member.Weight * system.Structure.Symbols[member.State])) - level
            : pivot - Unsolved(pivot);

        Expr WithReturns(int state) => Initial(state) + Sum.Of(system.Structure.Returns.Where(each => each.Origins.Contains(state))
            .Select(each => Initial(each.State) * (each.Origins.Length == 1 ? 1 : Initial(state) / Sum.Of(each.Origins.Select(Initial)))));

        Expr Initial(int state) => analysis.Model.FormulaOf(system.Structure.Symbols[state].Name)
            .Rewrite(node => node is Symbol other && node.Uses(Dependence.State) ? Initial(system.Structure.Symbols.IndexOf(other)) : null);
    }
}
