using MathNet.Numerics.Integration;
using Sirocco.Symbolic;

namespace Sirocco.Analysis;

/// <summary>
/// One way in which a past value of a state enters some drifts, to first order about a constant history.
/// </summary>
/// <param name="Effects">The derivative of each drift by the past value, or by the integral that holds it.</param>
/// <param name="Within">That integral; null for a single lag.</param>
/// <param name="Weight">The derivative of the integral's body by the past value.</param>
internal sealed record DelayTerm(Past Past, Expr[] Effects, Integral? Within, Expr Weight)
{
    // The eight-point rule integrates exp(-z lag) to rounding while z times a panel's width is at most this.
    private const double PanelReach = 4;

    private const int FewestFlatPanels = 8;
    private const int FewestPanels = 16;
    private const int MostPanels = 400;

    // A panel is halved until that changes its weight by less than this share of the whole kernel's.
    private const double Tolerance = 1e-13;
    private const int MostHalvings = 60;

    /// <summary>The weight of all lags together.</summary>
    public Expr TotalWeight => Within is null ? Expr.One : Integral.Of(Within.Variable, Within.From, Within.To, Weight);

    public static DelayTerm[] AllIn(Expr[] drifts)
    {
        // Each past value, or integral over them, hides behind a symbol by which the drifts can be differentiated.
        var standIns = new OrderedDictionary<Expr, Expr>();
        var hidden = Array.ConvertAll(drifts, drift => drift.Rewrite(Hide));
        var steady = standIns.ToDictionary(memory => memory.Value, memory => memory.Key.WithoutDelays());
        return [.. standIns.SelectMany(memory => Of(memory.Key, EffectsOf(memory.Value)))];

        Expr? Hide(Expr node)
        {
            if (!node.Uses(Dependence.Past))
            {
                return node;
            }

            if (node is not (Symbolic.Past or Integral))
            {
                return null;
            }

            standIns.TryAdd(node, Symbol.Local($"memory {standIns.Count}"));
            return standIns[node];
        }

        Expr[] EffectsOf(Expr standIn) =>
            Array.ConvertAll(hidden, drift => drift.Derivative(standIn).Substitute(steady));
    }

    /// <summary>
    /// The lags with their weights: one for a single lag, and a quadrature rule for a distributed one.
    /// </summary>
    /// <param name="reach">The largest |z| for which the rule must integrate exp(-z lag).</param>
    public (double Lag, double Weight)[] Masses(Func<Expr, double> leaf, double reach)
    {
        if (Within is null)
        {
            return [(Past.Lag.Evaluate(leaf), 1)];
        }

        var from = Within.From.Evaluate(leaf);
        var to = Within.To.Evaluate(leaf);
        var isFlat = !Weight.Contains(Within.Variable);
        var fewest = isFlat ? FewestFlatPanels : FewestPanels;
        var panels = (int)Math.Clamp(Math.Abs(to - from) * reach / PanelReach, fewest, MostPanels);
        var tolerance = isFlat ? 0 : Tolerance * Quadrature.Integrate(u => Math.Abs(At(Weight, u)), from, to);
        return [.. Enumerable.Range(0, panels).SelectMany(i => Refined(Edge(i), Edge(i + 1), 0))];

        double Edge(int index) => from + ((to - from) * index / panels);

        double At(Expr expr, double u) =>
            expr == Within.Variable ? u : expr.Evaluate(node => node == Within.Variable ? u : leaf(node));

        (double Lag, double Weight)[] Panel(double left, double right) =>
        [
            .. Gauss.Nodes
                .Select(node => left + ((right - left) * node))
                .Select((u, i) => (At(Past.Lag, u), Gauss.Weights[i] * (right - left) * At(Weight, u))),
        ];

        IEnumerable<(double Lag, double Weight)> Refined(double left, double right, int depth)
        {
            var whole = Panel(left, right);
            if (isFlat || depth >= MostHalvings)
            {
                return whole;
            }

            var middle = (left + right) / 2;
            var halves = Panel(left, middle).Concat(Panel(middle, right));
            var error = Math.Abs(whole.Sum(mass => mass.Weight) - halves.Sum(mass => mass.Weight));
            return error > tolerance
                ? Refined(left, middle, depth + 1).Concat(Refined(middle, right, depth + 1))
                : whole;
        }
    }

    private static IEnumerable<DelayTerm> Of(Expr memory, Expr[] effects)
    {
        if (memory is Past single)
        {
            return [new DelayTerm(single, effects, null, Expr.One)];
        }

        var integral = (Integral)memory;
        if (integral.Body.Nodes().Any(node => node is Integral && node.Uses(Dependence.Past)))
        {
            throw new ComputationException(
                "A delay inside two integrals cannot be linearised. Write it as one integral.");
        }

        return integral.Body.Nodes().OfType<Past>()
            .Select(past => new DelayTerm(past, effects, integral, integral.Body.Derivative(past).WithoutDelays()));
    }

    private static class Gauss
    {
        private static readonly GaussLegendreRule Rule = new(0, 1, 8);

        public static double[] Nodes { get; } = Rule.Abscissas;

        public static double[] Weights { get; } = Rule.Weights;
    }
}
