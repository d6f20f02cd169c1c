using Sirocco.Symbolic;

namespace Sirocco.Simulation;

/// <summary>Reads from a forcing's form whether it repeats, and how often. It belongs to one thread.</summary>
internal sealed class Periodicity(Func<Expr, double> leaf)
{
    // Slopes that cancel, as those of t - 7*floor(t/7) do, leave a few units in the last place.
    private const double Rounding = 1e-13;

    // Weeks and years of 365.25 days meet after 1,461 weeks.
    private const int MostCyclesJoined = 2000;
    private const int MostCyclesInPeriod = 20_000;
    private const double WholeWithin = 1e-9;

    private readonly Dictionary<Expr, double?> trends = [];

    /// <summary>
    /// The time after which cycles of these lengths all repeat; null if they never do, or none is given.
    /// </summary>
    public static double? CommonPeriod(IReadOnlyList<double> longestFirst)
    {
        if (longestFirst.Count == 0)
        {
            return null;
        }

        var common = longestFirst[0];
        foreach (var length in longestFirst)
        {
            common *= Enumerable.Range(1, MostCyclesJoined).FirstOrDefault(times => IsWhole(times * common / length));
        }

        return common > 0 && common <= MostCyclesInPeriod * longestFirst[^1] ? common : null;

        static bool IsWhole(double cycles) => Math.Abs(cycles - Math.Round(cycles)) < WholeWithin;
    }

    public bool Repeats(Expr forcing) => Trend(forcing) == 0;

    /// <summary>
    /// The slope of a forcing that is a line in time plus something that repeats; null for any other.
    /// </summary>
    public double? Trend(Expr forcing)
    {
        if (!forcing.Uses(Dependence.Time))
        {
            return 0;
        }

        if (!trends.TryGetValue(forcing, out var trend))
        {
            trend = TrendOf(forcing) is { } slope && double.IsFinite(slope) ? slope : null;
            trends[forcing] = trend;
        }

        return trend;
    }

    /// <summary>The length of each cycle in a forcing.</summary>
    public IEnumerable<double> Cycles(Expr forcing) =>
        from call in forcing.Nodes().OfType<Call>()
        where call.Function is Function.Sin or Function.Cos or Function.Floor
        let speed = Math.Abs(Trend(call.Operands[0]) ?? 0)
        where speed > 0
        select (call.Function == Function.Floor ? 1 : Math.Tau) / speed;

    private double? TrendOf(Expr node)
    {
        if (node == Symbol.Time)
        {
            return 1;
        }

        var parts = node.Operands.Select(Trend).OfType<double>().ToList();
        if (parts.Count < node.Operands.Length)
        {
            return null;
        }

        return node switch
        {
            _ when parts.TrueForAll(part => part == 0) => 0,
            Sum => Total(parts),
            Product => OfProduct(node),
            Call { Function: Function.Sin or Function.Cos } => 0,
            Call { Function: Function.Floor } => parts[0],
            Call { Function: Function.Min or Function.Max } when AreParallel() => parts[0],
            Call { Function: Function.Less or Function.LessOrEqual or Function.Equal } when AreParallel() => 0,
            _ => null,
        };

        bool AreParallel() => Total([parts[0], -parts[1]]) == 0;
    }

    private double? OfProduct(Expr product) =>
        product.Operands.Where(factor => factor.Uses(Dependence.Time)).ToList() is [var only]
            ? Trend(only) * product.With(product.Operands.Remove(only)).At(0, leaf)
            : null;

    private static double Total(List<double> slopes) =>
        Math.Abs(slopes.Sum()) <= Rounding * slopes.Sum(Math.Abs) ? 0 : slopes.Sum();
}
