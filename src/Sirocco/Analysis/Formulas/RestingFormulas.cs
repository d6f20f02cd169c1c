using Sirocco.Symbolic;

namespace Sirocco.Analysis;

/// <summary>
/// The disease-free values of some states in closed form, for equations that are linear, or linear per head as the
/// logistic is.
/// </summary>
internal sealed class RestingFormulas
{
    // Groups of states are solved apart, so a system may have more states than one elimination takes.
    private const int MostStates = 3 * FormulaWriter.MostUnknowns;

    // A formula must give the computed value to this share of it.
    private const double Agreement = 1e-9;

    private readonly Model model;
    private readonly FormulaWriter writer;
    private readonly Subsystem system;
    private readonly RestingState rest;
    private readonly Expr[] symbols;
    private readonly Dictionary<Expr, Expr> known = [];

    private RestingFormulas(Model model, FormulaWriter writer, Subsystem system, RestingState rest)
    {
        this.model = model;
        this.writer = writer;
        this.system = system;
        this.rest = rest;
        symbols = Array.ConvertAll(system.States, Expr (state) => system.Structure.Symbols[state]);
    }

    /// <returns>
    /// A formula for each state; <c>disease_free(X)</c> where no closed form gives the resting value.
    /// </returns>
    public static Dictionary<Expr, Expr> Of(
        ModelAnalysis analysis, FormulaWriter writer, Subsystem system, RestingState rest) =>
        new RestingFormulas(analysis.Model, writer, system, rest).Solve();

    private static Query Unsolved(Expr state) => new(QueryKind.DiseaseFree, state);

    // The coefficients of a linear equation and then its right-hand side; null if it is not linear.
    private static Expr[]? Row(Expr equation, Expr[] unknowns)
    {
        if (Terms.AsAffine(equation, unknowns.ToHashSet()) is not { } terms)
        {
            return null;
        }

        return [.. unknowns.Select(CoefficientOf), -CoefficientOf(Expr.One)];

        Expr CoefficientOf(Expr monomial) => terms.GetValueOrDefault(monomial, Expr.Zero);
    }

    private Dictionary<Expr, Expr> Solve()
    {
        if (symbols.Length > MostStates)
        {
            return symbols.ToDictionary(symbol => symbol, Expr (symbol) => Unsolved(symbol));
        }

        int[] positions = [.. Enumerable.Range(0, symbols.Length)];
        var equations = Array.ConvertAll(positions, Equation);

        // Upstream groups of states are solved first, so that a chain of nonlinear links can still be linear in each.
        var groups = Graph.StrongComponents(positions, DependsOn);
        foreach (var group in groups.OrderBy(group => Graph.Reach(group, Upstream).Length))
        {
            SolveGroup(group, equations);
        }

        return known;

        bool DependsOn(int i, int j) => equations[i].Contains(symbols[j]);

        IEnumerable<int> Upstream(int i) => positions.Where(j => DependsOn(i, j));
    }

    // What is zero at rest.
    private Expr Equation(int position)
    {
        if (rest.Invariants.Find(each => each.Pivot == position) is { } total)
        {
            return Balance(total);
        }

        return rest.Point[system.States[position]] == 0 ? symbols[position] : system.Drift[position].WithoutDelays();
    }

    private void SolveGroup(int[] group, Expr[] equations)
    {
        var unknowns = Array.ConvertAll(group, i => symbols[i]);
        var rows = Array.ConvertAll(group, i =>
        {
            var equation = equations[i].Substitute(known);
            return Row(equation, unknowns) ?? Row(PerHead(equation, symbols[i]), unknowns);
        });
        var solution = Array.TrueForAll(rows, row => row is not null) ? writer.Solve(rows!) : null;
        foreach (var (row, i) in group.Index())
        {
            var formula = solution?[row][0];
            var expected = rest.Point[system.States[i]];
            known[symbols[i]] = formula is not null && Gives(formula, expected) ? formula : Unsolved(symbols[i]);
        }
    }

    private Expr PerHead(Expr equation, Expr state) => writer.Tidy((equation / state).Expand());

    private bool Gives(Expr formula, double expected) =>
        Math.Abs(formula.Evaluate(writer.Usual) - expected) <= Agreement * Math.Abs(expected);

    // The total minus its level. The level is written in the parameters if the initial values are, as in S = N - 1.
    private Expr Balance(Invariant total)
    {
        var members = Enumerable.Range(0, symbols.Length).Where(i => total.Weights[i] != 0).ToList();
        var atStart = Sum.Of(members.Select(i => total.Weights[i] * WithReturns(system.States[i])));
        var level = FormulaWriter.WithShortNumbers(writer.Tidy(atStart));
        if (!Array.TrueForAll(total.Weights, double.IsInteger) || !Gives(level, total.At(rest.Point, system.States)))
        {
            return symbols[total.Pivot] - Unsolved(symbols[total.Pivot]);
        }

        return Sum.Of(members.Select(i => total.Weights[i] * symbols[i])) - level;
    }

    // A state's initial value with its share of those who are put back among the susceptible.
    private Expr WithReturns(int state)
    {
        var returns = system.Structure.Homecomings
            .Select(each => (each.State, Homes: each.HomesFrom(ModelAnalysis.Of(model).Start.Initial)))
            .Where(each => each.Homes.Contains(state))
            .Select(each => Initial(each.State) * ShareAmong(each.Homes));
        return Initial(state) + Sum.Of(returns);

        Expr ShareAmong(int[] origins) => origins.Length == 1 ? 1 : Initial(state) / Sum.Of(origins.Select(Initial));
    }

    private Expr Initial(int state)
    {
        var all = system.Structure.Symbols;
        return model.FormulaOf(all[state].Name)
            .Rewrite(node => node is Symbol other && node.Uses(Dependence.State) ? Initial(all.IndexOf(other)) : null);
    }
}
