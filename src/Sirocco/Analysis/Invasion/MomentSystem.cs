using Sirocco.Models;
using Sirocco.Symbolic;

namespace Sirocco.Analysis;

/// <summary>
/// The long-run mean of a polynomial in the random drivers. Where Itô's formula takes a finite set of monomials to
/// combinations of themselves, their stationary moments in each regime solve linear equations.
/// </summary>
internal sealed class MomentSystem
{
    // Of the moments' own rates: an eigenvalue this near zero does not show that the moments settle.
    private const double Rounding = 1e-12;

    private readonly InfectedBlock block;
    private readonly MomentEquations closure;
    private readonly Tape equations;
    private readonly Tape polynomial;

    // The unknowns that must be finite for the drivers to have a stationary law with a mean.
    private readonly int[] essential;

    /// <exception cref="ComputationException">The equations do not close, or do not hold.</exception>
    public MomentSystem(InfectedBlock block, Expr target)
    {
        this.block = block;
        var structure = block.Structure;
        var law = block.OfDrivers.HasFlag(Dependence.Regime) ? block.Rare.Regimes.Required : null;
        var lasting = law?.Lasting ?? [0];
        var shares = law?.Shares ?? [Expr.One];
        closure = new MomentEquations(block.Rare.Dynamics, block.RandomDrivers, lasting, ByTotals());

        var basic = closure.Close(
            closure.Variables.SelectMany(each => IsCompartment(each) ? [each] : (Expr[])[each, each * each]));
        var targets =
            Array.ConvertAll(lasting, regime => law is null ? block.OverRegimes(target) : target.InRegime(regime));
        Weights = closure.WeightsOf(targets, out var constants);
        Offset = Sum.Of(constants.Zip(shares, (constant, share) => constant * share));
        essential = [.. Enumerable.Range(0, basic * lasting.Length)];
        Matrix = closure.Matrix((from, to) => law?.Rate(from, to) ?? Expr.Zero);
        Sources = [.. closure.Unknowns.Select(row => shares[row.Regime] * closure.Source(row))];
        equations = structure.Record([.. Sources, .. Matrix.SelectMany(row => row)]);
        polynomial = structure.Record([.. Weights, Offset]);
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
        var system = equations.Bind(Level).MoveTo(point);
        var target = polynomial.Bind(Level).MoveTo(point);
        var matrix = Dense.Build(count, count, (i, j) => system[count + (i * count) + j]);
        if (!double.IsFinite(matrix.Largest()))
        {
            return null;
        }

        if (!Settles(matrix))
        {
            return HasInfiniteLoss(matrix, target, system) ? _ => double.NegativeInfinity : null;
        }

        var moments = matrix.Solve(Dense.Build(count, 1, (i, _) => -system[i]));
        var moment = (double[])point.Clone();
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

        double Level(Expr node) =>
            node is Query { Kind: QueryKind.DiseaseFree, Argument: Symbol state }
            && block.Structure.Symbols.IndexOf(state) is var i && block.Drivers.Contains(i)
                ? point[i]
                : leaf(node);
    }

    // Moments of different degrees have different units, so only the diagonal is a rate to judge by.
    private static bool Settles(double[,] matrix) =>
        matrix.Rows() == 0
        || matrix.Abscissa() < -Rounding * Enumerable.Range(0, matrix.Rows()).Max(i => Math.Abs(matrix[i, i]));

    private bool IsCompartment(Expr symbol) =>
        block.Structure.Dynamics.States[block.Structure.Symbols.IndexOf((Symbol)symbol)].IsCompartment;

    // The means exist, but a higher moment that only lowers the growth does not.
    private bool HasInfiniteLoss(double[,] matrix, Tape.Frame target, Tape.Frame system)
    {
        var all = Enumerable.Range(0, Sources.Length).ToList();
        var higher = all.Skip(essential.Length).Where(i => target[i] != 0).ToList();
        var unknowns = closure.Unknowns;
        return Settles(matrix.Part(essential)) && essential.Any(i => system[i] > 0)
            && higher.TrueForAll(i => target[i] < 0 && Terms.States([unknowns[i].Monomial]).All(IsCompartment))
            && !Settles(matrix.Part(Graph.Reach(higher, i => all.Where(j => matrix[i, j] != 0))));
    }

    // Each total that the drivers conserve determines one of them; its level is that of the disease-free state.
    private Dictionary<Expr, Expr> ByTotals()
    {
        var drivers = block.RandomDrivers;
        var symbols = block.Structure.Symbols;
        var deviations = Array.ConvertAll(drivers, i => symbols[i] - new Query(QueryKind.DiseaseFree, symbols[i]));
        var changes = ConservedTotals.AllChanges(block.Rare.Dynamics)
            .Select(change => drivers.Select(i => change[i]).ToImmutableArray());
        var eliminated = new Dictionary<Expr, Expr>();
        foreach (var weights in ConservedTotals.Basis(drivers.Length, changes))
        {
            var balance = ConservedTotals.Total(deviations, weights).Substitute(eliminated).Expand();
            var pivot = symbols[drivers.Last(i => balance.Contains(symbols[i]))];
            var value = (pivot - (balance / balance.Derivative(pivot))).Expand();
            eliminated = eliminated.ToDictionary(each => each.Key, each => each.Value.Substitute(pivot, value));
            eliminated[pivot] = value;
        }

        return eliminated;
    }
}
