using Sirocco.Models;
using Sirocco.Symbolic;

namespace Sirocco.Analysis;

/// <summary>
/// The long-run mean of a polynomial in the random drivers. Where Itô's formula takes a finite set of monomials to
/// combinations of themselves, their stationary moments in each regime solve linear equations.
/// </summary>
internal sealed class MomentSystem
{
    private const int MostUnknowns = 120;
    private const int HighestDegree = 6;

    private readonly InfectedBlock block;
    private readonly List<Expr> monomials = [];
    private readonly Tape equations;
    private readonly Tape polynomial;
    private readonly int regimes;

    // The unknowns that must be finite for the drivers to have a stationary law with a mean.
    private readonly int[] essential;

    /// <exception cref="ComputationException">The equations do not close.</exception>
    public MomentSystem(InfectedBlock block, Expr target)
    {
        this.block = block;
        var (dynamics, structure) = (block.Rare.Dynamics, block.Structure);
        var law = block.OfDrivers.HasFlag(Dependence.Regime) ? block.Rare.Regimes.Required : null;
        var (lasting, shares) = (law?.Lasting ?? [0], law?.Shares ?? [Expr.One]);
        var eliminated = ByTotals();
        var variables = structure.SymbolsOf(block.RandomDrivers).Except(eliminated.Keys).ToHashSet();
        var targets = Array.ConvertAll(lasting, regime => Split(law is null ? block.OverRegimes(target) : target.InRegime(regime)));
        List<OrderedDictionary<Expr, Expr>[]> rates = [];
        var basic = Close(variables.SelectMany(symbol => IsCompartment(symbol) ? [symbol] : (Expr[])[symbol, symbol * symbol]));
        var count = Close(targets.SelectMany(each => each.Keys));

        regimes = lasting.Length;
        essential = [.. Enumerable.Range(0, basic * regimes)];
        var unknowns = Enumerable.Range(0, count * regimes).Select(i => (Monomial: i / regimes, Regime: i % regimes)).ToList();
        Matrix = [.. unknowns.Select(row => unknowns.Select(column =>
            (row.Regime == column.Regime ? Coefficient(rates[row.Monomial][row.Regime], monomials[column.Monomial]) : Expr.Zero)
            + (row.Monomial == column.Monomial ? Switching(column.Regime, row.Regime) : Expr.Zero)).ToArray())];
        Sources = [.. unknowns.Select(row => shares[row.Regime] * Coefficient(rates[row.Monomial][row.Regime], Expr.One))];
        Weights = [.. unknowns.Select(row => Coefficient(targets[row.Regime], monomials[row.Monomial]))];
        Offset = Sum.Of(targets.Select((each, regime) => shares[regime] * Coefficient(each, Expr.One)));
        equations = structure.Record([.. Sources, .. Matrix.SelectMany(row => row)]);
        polynomial = structure.Record([.. Weights, Offset]);

        OrderedDictionary<Expr, Expr> Split(Expr expr) => Terms.AsPolynomial(expr.Substitute(eliminated), variables) ?? throw DoesNotClose();

        int Close(IEnumerable<Expr> seeds)
        {
            monomials.AddRange(seeds.Except([Expr.One, .. monomials]));
            while (rates.Count < monomials.Count)
            {
                var change = Terms.Degree(monomials[rates.Count]) <= HighestDegree && monomials.Count * lasting.Length <= MostUnknowns
                    ? Generator.Apply(dynamics, monomials[rates.Count])
                    : throw DoesNotClose();
                rates.Add(Array.ConvertAll(lasting, regime => Split(change.InRegime(regime))));
                monomials.AddRange(rates[^1].SelectMany(each => each.Keys).Except([Expr.One, .. monomials]));
            }

            return monomials.Count;
        }

        Expr Switching(int from, int to) =>
            law is null ? Expr.Zero : from == to ? -Sum.Of(lasting.Select(other => law.Rate(lasting[from], other))) : law.Rate(lasting[from], lasting[to]);
    }

    /// <summary>The moments m change at the rate Matrix m + Sources.</summary>
    public Expr[][] Matrix { get; }

    public Expr[] Sources { get; }

    /// <summary>The target's mean is Offset + Weights . m.</summary>
    public Expr[] Weights { get; }

    public Expr Offset { get; }

    /// <summary>The target's mean at each time; null when the moments do not show what it is.</summary>
    /// <param name="point">Where the drivers rest without noise.</param>
    public Func<double, double>? Mean(Func<Expr, double> leaf, double[] point)
    {
        var count = Sources.Length;
        var (system, target) = (equations.Bind(Level).MoveTo(point), polynomial.Bind(Level).MoveTo(point));
        var matrix = Dense.Build(count, count, (i, j) => system[count + (i * count) + j]);
        if (!double.IsFinite(matrix.Largest()))
        {
            return null;
        }

        if (matrix.Abscissa() >= -1e-12 * matrix.Largest())
        {
            return HasInfiniteLoss(matrix, target, system) ? _ => double.NegativeInfinity : null;
        }

        var (moments, moment) = (matrix.Solve(Dense.Build(count, 1, (i, _) => -system[i])), (double[])point.Clone());
        return moments is null ? null : time =>
        {
            moment[^1] = time;
            var total = target.MoveTo(moment)[count];
            for (var i = 0; i < count; i++)
            {
                total += target[i] * moments[i, 0];
            }

            return total;
        };

        double Level(Expr node) => node is Query { Kind: QueryKind.DiseaseFree, Argument: Symbol state } && block.Structure.Symbols.IndexOf(state) is var i && block.Drivers.Contains(i)
            ? point[i]
            : leaf(node);
    }

    private static Expr Coefficient(OrderedDictionary<Expr, Expr> polynomial, Expr monomial) => polynomial.TryGetValue(monomial, out var found) ? found : Expr.Zero;

    private static ComputationException DoesNotClose() => new("The moment equations do not close.");

    private bool IsCompartment(Expr symbol) => block.Structure.Dynamics.States[block.Structure.Symbols.IndexOf((Symbol)symbol)].IsCompartment;

    // The means exist, but a higher moment that only lowers the growth does not.
    private bool HasInfiniteLoss(double[,] matrix, Tape.Frame target, Tape.Frame system)
    {
        var all = Enumerable.Range(0, Sources.Length).ToList();
        var higher = all.Skip(essential.Length).Where(i => target[i] != 0).ToList();
        return matrix.Part(essential).Abscissa() < -1e-12 * matrix.Largest() && essential.Any(i => system[i] > 0)
            && higher.TrueForAll(i => target[i] < 0 && Terms.States([monomials[i / regimes]]).All(IsCompartment))
            && matrix.Part(Graph.Reach(higher, i => all.Where(j => matrix[i, j] != 0))).Abscissa() >= -1e-12 * matrix.Largest();
    }

    // Each total that the drivers conserve determines one of them; its level is that of the disease-free state.
    private Dictionary<Expr, Expr> ByTotals()
    {
        var (drivers, symbols) = (block.RandomDrivers, block.Structure.Symbols);
        var eliminated = new Dictionary<Expr, Expr>();
        var changes = ConservedTotals.AllChanges(block.Rare.Dynamics).Select(change => drivers.Select(i => change[i]).ToImmutableArray());
        foreach (var weights in ConservedTotals.Basis(drivers.Length, changes))
        {
            var balance = ConservedTotals.Total(drivers.Select(i => symbols[i] - new Query(QueryKind.DiseaseFree, symbols[i])), weights).Substitute(eliminated).Expand();
            var pivot = symbols[drivers.Last(i => balance.Contains(symbols[i]))];
            var value = (pivot - (balance / balance.Derivative(pivot))).Expand();
            eliminated = eliminated.ToDictionary(each => each.Key, each => each.Value.Substitute(pivot, value));
            eliminated[pivot] = value;
        }

        return eliminated;
    }
}
