using Sirocco.Models;
using Sirocco.Symbolic;

namespace Sirocco.Analysis;

/// <summary>
/// The linear equations that Itô's formula gives for the means of monomials in some states, in each regime. They are
/// built up on demand, and refused where they do not close or do not hold.
/// </summary>
internal sealed class MomentEquations
{
    private const int MostUnknowns = 120;
    private const int HighestDegree = 6;

    private readonly Dynamics dynamics;
    private readonly int[] regimes;
    private readonly Dictionary<Expr, Expr> eliminated;
    private readonly List<Expr> monomials = [];

    // For each monomial and regime, the polynomial at which it changes.
    private readonly Dictionary<Expr, OrderedDictionary<Expr, Expr>[]> rates = [];

    /// <param name="states">The random states; any other in their equations counts as a constant.</param>
    /// <param name="eliminated">Formulas for those of them that conserved totals determine.</param>
    /// <exception cref="ComputationException">A noise grows faster than the states.</exception>
    public MomentEquations(Dynamics dynamics, int[] states, int[] regimes, Dictionary<Expr, Expr> eliminated)
    {
        this.dynamics = dynamics;
        this.regimes = regimes;
        this.eliminated = eliminated;
        Variables = [.. states.Select(i => dynamics.States[i].Symbol).Except(eliminated.Keys)];
        if (!LinearGrowth.Holds(dynamics, states))
        {
            throw new ComputationException("The moment equations do not hold: a noise grows faster than linearly.");
        }
    }

    public HashSet<Expr> Variables { get; }

    /// <summary>The mean of each monomial while each regime holds; regimes are counted among those given.</summary>
    public List<(Expr Monomial, int Regime)> Unknowns =>
        [.. monomials.SelectMany(_ => Enumerable.Range(0, regimes.Length), (monomial, regime) => (monomial, regime))];

    /// <summary>Adds monomials, and all that their equations need.</summary>
    /// <returns>How many there now are.</returns>
    /// <exception cref="ComputationException">The equations do not close.</exception>
    public int Close(IEnumerable<Expr> seeds)
    {
        monomials.AddRange(seeds.Except([Expr.One, .. monomials]));
        while (rates.Count < monomials.Count)
        {
            var next = monomials[rates.Count];
            if (Terms.Degree(next) > HighestDegree || monomials.Count * regimes.Length > MostUnknowns)
            {
                throw DoesNotClose();
            }

            var change = Generator.Apply(dynamics, next);
            rates[next] = Array.ConvertAll(regimes, regime => Split(change.InRegime(regime)));
            monomials.AddRange(rates[next].SelectMany(each => each.Keys).Except([Expr.One, .. monomials]));
        }

        return monomials.Count;
    }

    /// <summary>Closes the equations for a polynomial, and gives its coefficient of each unknown.</summary>
    /// <param name="inEachRegime">The polynomial.</param>
    /// <param name="constants">Its constant term in each regime.</param>
    public Expr[] WeightsOf(Expr[] inEachRegime, out Expr[] constants)
    {
        var polynomials = Array.ConvertAll(inEachRegime, Split);
        Close(polynomials.SelectMany(each => each.Keys));
        constants = Array.ConvertAll(polynomials, each => Coefficient(each, Expr.One));
        return [.. Unknowns.Select(each => Coefficient(polynomials[each.Regime], each.Monomial))];
    }

    /// <summary>The unknowns change at the rate of this matrix times themselves, plus their sources.</summary>
    /// <param name="switching">The rate from one regime to another.</param>
    public Expr[][] Matrix(Func<int, int, Expr> switching)
    {
        var unknowns = Unknowns;
        return [.. unknowns.Select(row => unknowns.Select(column => Entry(row, column)).ToArray())];

        Expr Entry((Expr Monomial, int Regime) row, (Expr Monomial, int Regime) column)
        {
            var isSame = row.Monomial == column.Monomial;
            if (row.Regime != column.Regime)
            {
                return isSame ? switching(regimes[column.Regime], regimes[row.Regime]) : Expr.Zero;
            }

            var leaving = isSame ? Sum.Of(regimes.Select(other => switching(regimes[row.Regime], other))) : Expr.Zero;
            return Coefficient(rates[row.Monomial][row.Regime], column.Monomial) - leaving;
        }
    }

    /// <summary>What an unknown gains for each unit of its regime's probability.</summary>
    public Expr Source((Expr Monomial, int Regime) unknown) =>
        Coefficient(rates[unknown.Monomial][unknown.Regime], Expr.One);

    private static Expr Coefficient(OrderedDictionary<Expr, Expr> polynomial, Expr monomial) =>
        polynomial.TryGetValue(monomial, out var found) ? found : Expr.Zero;

    private static ComputationException DoesNotClose() => new("The moment equations do not close.");

    private OrderedDictionary<Expr, Expr> Split(Expr expr) =>
        Terms.AsPolynomial(expr.Substitute(eliminated), Variables) ?? throw DoesNotClose();
}
