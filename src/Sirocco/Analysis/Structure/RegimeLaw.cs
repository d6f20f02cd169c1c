using Sirocco.Models;
using Sirocco.Symbolic;

namespace Sirocco.Analysis;

/// <summary>The long-run share of time in each regime, as formulas in the switching rates.</summary>
internal sealed class RegimeLaw
{
    private readonly Expr[,] rates;

    private RegimeLaw(int count, IEnumerable<RegimeSwitch> switches)
    {
        var all = Enumerable.Range(0, count).ToArray();
        var between = switches.ToLookup(each => (each.From, each.To), each => each.Rate);
        rates = new Expr[count, count];
        foreach (var (from, to) in all.SelectMany(_ => all, (from, to) => (from, to)))
        {
            rates[from, to] = from == to ? Expr.Zero : Sum.Of(between[(from, to)]);
        }

        var reach = Array.ConvertAll(all, start => Graph.Reach([start], Successors));
        Lasting = Array.FindAll(reach[0], regime => reach[0].All(other => reach[other].Contains(regime)));
        Shares = Lasting.Length == 0 ? [] : StationaryShares();

        IEnumerable<int> Successors(int from) => all.Where(to => !rates[from, to].IsZero);
    }

    /// <summary>The regimes to which the chain keeps returning. A model without regimes has the one regime 0.</summary>
    public int[] Lasting { get; }

    /// <summary>The share of each of <see cref="Lasting"/>.</summary>
    public Expr[] Shares { get; }

    public static Outcome<RegimeLaw> Of(Dynamics dynamics)
    {
        if (dynamics.Switches.Any(each => !each.Rate.IsFixed))
        {
            return None(
                "The switching rates depend on the state or on time, "
                + "so the regimes have no fixed shares to average over.");
        }

        var law = new RegimeLaw(Math.Max(dynamics.Regimes.Length, 1), dynamics.Switches);
        if (law.Lasting.Length == 0)
        {
            return None(
                "Chance decides in which regimes the chain ends up, so the model has no single long-run behaviour.");
        }

        return new(law, null);

        static Outcome<RegimeLaw> None(string reason) => new(null, reason);
    }

    public Expr Rate(int from, int to) => rates[from, to];

    /// <summary>
    /// The mean over the regimes. Terms and factors that are the same in all of them stay as written.
    /// </summary>
    public Expr Mean(Expr expr) => expr switch
    {
        _ when !expr.Uses(Dependence.Regime) => expr,
        Sum => Sum.Of(expr.Operands.Select(Mean)),
        Product when expr.Operands.Count(factor => factor.Uses(Dependence.Regime)) == 1 =>
            expr.With([.. expr.Operands.Select(Mean)]),
        _ => Sum.Of(Lasting.Select((regime, i) => Shares[i] * expr.InRegime(regime))),
    };

    private Expr[] StationaryShares()
    {
        if (Lasting is [var first, var second])
        {
            var both = rates[first, second] + rates[second, first];
            return [rates[second, first] / both, rates[first, second] / both];
        }

        var weights = StationaryWeights();
        var total = Sum.Of(weights);
        return [.. weights.Select(weight => weight / total)];
    }

    // Grassmann, Taksar and Heyman's elimination, which never subtracts.
    private List<Expr> StationaryWeights()
    {
        var count = Lasting.Length;
        var q = Array.ConvertAll(Lasting, from => Array.ConvertAll(Lasting, to => rates[from, to]));
        for (var last = count - 1; last > 0; last--)
        {
            var leaving = Sum.Of(q[last].Take(last));
            for (var i = 0; i < last; i++)
            {
                q[i][last] /= leaving;
                for (var j = 0; j < last; j++)
                {
                    q[i][j] += q[i][last] * q[last][j];
                }
            }
        }

        List<Expr> weights = [Expr.One];
        for (var next = 1; next < count; next++)
        {
            weights.Add(Sum.Of(weights.Select((weight, i) => weight * q[i][next])));
        }

        return weights;
    }
}
