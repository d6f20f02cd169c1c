using MathNet.Numerics.Integration;
using Sirocco.Symbolic;

namespace Sirocco.Analysis;

/// <summary>One way in which a past value of a state enters some drifts, to first order about a constant history.</summary>
/// <param name="Effects">The derivative of each drift by the past value, or by the integral that holds it.</param>
/// <param name="Within">That integral; null for a single lag.</param>
/// <param name="Weight">The derivative of the integral's body by the past value.</param>
internal sealed record DelayTerm(Past Past, Expr[] Effects, Integral? Within, Expr Weight)
{
    public static DelayTerm[] AllIn(Expr[] drifts)
    {
        var memories = new OrderedDictionary<Expr, Expr>();
        var hidden = Array.ConvertAll(drifts, drift => drift.Rewrite(node =>
            !node.Uses(Dependence.Past) ? node
            : node is not (Symbolic.Past or Integral) ? null
            : memories.TryGetValue(node, out var known) ? known
            : memories[node] = Symbol.Local($"memory {memories.Count}")));
        var steady = memories.ToDictionary(memory => memory.Value, memory => memory.Key.WithoutDelays());
        return [.. memories.SelectMany(memory => Of(memory.Key, Array.ConvertAll(hidden, drift => drift.Derivative(memory.Value).Substitute(steady))))];
    }

    /// <summary>The lags with their weights: one for a single lag, and a quadrature rule for a distributed one.</summary>
    /// <param name="reach">The largest |z| for which the rule must integrate exp(-z lag).</param>
    public (double Lag, double Weight)[] Masses(Func<Expr, double> leaf, double reach)
    {
        if (Within is null)
        {
            return [(Past.Lag.Evaluate(leaf), 1)];
        }

        var (from, to) = (Within.From.Evaluate(leaf), Within.To.Evaluate(leaf));
        var isFlat = !Weight.Contains(Within.Variable);
        var panels = (int)Math.Clamp(Math.Abs(to - from) * reach / 4, isFlat ? 8 : 16, 400);
        var tolerance = isFlat ? double.PositiveInfinity : 1e-13 * Quadrature.Integrate(u => Math.Abs(At(Weight, u)), from, to);
        return [.. Enumerable.Range(0, panels).SelectMany(i => Refined(from + ((to - from) * i / panels), from + ((to - from) * (i + 1) / panels), 0))];

        double At(Expr expr, double u) => expr == Within.Variable ? u : expr.Evaluate(node => node == Within.Variable ? u : leaf(node));

        (double Lag, double Weight)[] Panel(double left, double right) =>
            [.. Gauss.Nodes.Select(node => left + ((right - left) * node)).Select((u, i) => (At(Past.Lag, u), Gauss.Weights[i] * (right - left) * At(Weight, u)))];

        IEnumerable<(double Lag, double Weight)> Refined(double left, double right, int depth)
        {
            var (whole, middle) = (Panel(left, right), (left + right) / 2);
            return !isFlat && depth < 60 && Math.Abs(whole.Sum(mass => mass.Weight) - Panel(left, middle).Concat(Panel(middle, right)).Sum(mass => mass.Weight)) > tolerance
                ? Refined(left, middle, depth + 1).Concat(Refined(middle, right, depth + 1))
                : whole;
        }
    }

    private static IEnumerable<DelayTerm> Of(Expr memory, Expr[] effects) => memory switch
    {
        Past past => [new DelayTerm(past, effects, null, Expr.One)],
        Integral integral when !integral.Body.Nodes().Any(node => node is Integral && node.Uses(Dependence.Past)) =>
            integral.Body.Nodes().OfType<Past>().Select(past => new DelayTerm(past, effects, integral, integral.Body.Derivative(past).WithoutDelays())),
        _ => throw new ComputationException("A delay inside two integrals cannot be linearised. Write it as one integral."),
    };

    private static class Gauss
    {
        private static readonly GaussLegendreRule Rule = new(0, 1, 8);

        public static double[] Nodes { get; } = Rule.Abscissas;

        public static double[] Weights { get; } = Rule.Weights;
    }
}
