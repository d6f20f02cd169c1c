using Sirocco.Models;
using Sirocco.Symbolic;

namespace Sirocco.Analysis;

/// <summary>How rates depend on time: what repeats, and what changes for good.</summary>
internal sealed class Seasons
{
    private const int MostCycles = 2000;

    private readonly Expr[] forcings;
    private readonly Expr[] periods;

    public Seasons(IEnumerable<Expr> expressions, IEnumerable<TimedEvent> events)
    {
        var nodes = expressions.Nodes().Where(node => node.Uses(Dependence.Time)).ToList();
        forcings = [.. expressions.Where(IsOfTimeAlone).Concat(nodes.Where(node => !IsOfTimeAlone(node)).SelectMany(node => node.Operands).Where(IsOfTimeAlone)).Distinct()];
        periods =
        [
            .. nodes.Where(IsCyclic).Select(node => (Node: (Call)node, Speed: node.Operands[0].Derivative(Symbol.Time))).Where(each => each.Speed is { IsFixed: true, IsZero: false })
                .Select(each => (each.Node.Function == Function.Floor ? 1 : 2 * Math.PI) / each.Speed),
            .. events.Select(each => each.Period).OfType<Expr>(),
        ];
    }

    /// <summary>Replaces time by a number wherever it is not part of a cycle.</summary>
    public static Expr AtLateTime(Expr expr, double time) => expr.Rewrite(node =>
        !node.Uses(Dependence.Time) || IsCyclic(node) || (node is Sum && IsOfTimeAlone(node) && node.Operands.Any(IsWholeCycles)) ? node
        : node == Symbol.Time ? (Expr)time
        : null);

    /// <summary>The length of each cycle, longest first.</summary>
    public List<double> Cycles(Func<Expr, double> leaf) =>
        [.. periods.Select(period => Math.Abs(period.Evaluate(leaf))).Where(length => length > 0 && double.IsFinite(length)).OrderDescending()];

    /// <summary>The time after which all rates and events repeat; null when there is none.</summary>
    public double? Period(Func<Expr, double> leaf)
    {
        var lengths = Cycles(leaf);
        var common = lengths.FirstOrDefault(1);
        foreach (var length in lengths)
        {
            common *= Enumerable.Range(1, MostCycles).FirstOrDefault(times => times * common / length is var cycles && Math.Abs(cycles - Math.Round(cycles)) < 1e-9);
        }

        return common > 0 && common <= 5 * MostCycles * lengths.LastOrDefault(1) && forcings.All(forcing => Repeats(forcing, common, leaf)) ? common : null;
    }

    private static bool IsCyclic(Expr node) => node is Call { Function: Function.Sin or Function.Cos or Function.Floor };

    private static bool IsWholeCycles(Expr term) => Product.FactorsOf(term).Any(factor => factor is Call { Function: Function.Floor });

    private static bool IsOfTimeAlone(Expr node) => node.Uses(Dependence.Time) && !node.Uses((Dependence.Varying & ~Dependence.Time) | Dependence.Local);

    private static bool Repeats(Expr forcing, double period, Func<Expr, double> leaf)
    {
        var times = Enumerable.Range(1, 24).Select(i => period * (i * 0.6180339887 % 1)).ToList();
        var size = times.Max(time => Math.Abs(At(time)));
        return times.TrueForAll(time => Math.Abs(At(time) - At(time + period)) <= 1e-6 * size && Math.Abs(At(time) - At(time + (65537 * period))) <= 1e-5 * size);

        double At(double time) => forcing.Evaluate(node => node == Symbol.Time ? time : leaf(node));
    }
}
