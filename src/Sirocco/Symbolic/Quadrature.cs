using MathNet.Numerics.Integration;

namespace Sirocco.Symbolic;

/// <summary>
/// Adaptive Gauss-Legendre quadrature for delay kernels, which may have steps, narrow peaks or an integrable
/// singularity at an end.
/// </summary>
internal static class Quadrature
{
    private const double RelativeTolerance = 1e-12;
    private const int MostSplits = 2000;

    // A value at an edge that swamps a whole panel is a singularity, and says nothing of the error.
    private const double SingularEnd = 100;

    private static readonly GaussLegendreRule Rule = new(0, 1, 8);
    private static readonly (double[] Nodes, double[] Weights) Gauss = (Rule.Abscissas, Rule.Weights);

    // Lobatto's nine points, the outer two just inside. Gauss's points never come near an edge or the middle, so
    // two Gauss rules would agree on a wrong value when a step lies there.
    private static readonly (double[] Nodes, double[] Weights) Lobatto = (
        [1e-12, 0.05012100229426992, 0.16140686024463113, 0.3184412680869109, 0.5, 0.6815587319130891, 0.8385931397553689, 0.9498789977057301, 1 - 1e-12],
        [1.0 / 72, 0.08274768078040276, 0.13726935625008085, 0.17321425548652317, 0.18575963718820862, 0.17321425548652317, 0.13726935625008085, 0.08274768078040276, 1.0 / 72]);

    /// <returns>The integral, or NaN when it does not converge.</returns>
    /// <param name="panels">How many pieces to start from; a peak much narrower than one can be missed.</param>
    public static double Integrate(Func<double, double> integrand, double from, double to, int panels = 16)
    {
        var worstFirst = new PriorityQueue<(double From, double To, double Value, double Error), double>();
        var (magnitude, error) = (0.0, 0.0);
        for (var i = 0; i < panels && from != to; i++)
        {
            Add(from + ((to - from) * i / panels), from + ((to - from) * (i + 1) / panels));
        }

        for (var splits = 0; splits < MostSplits && error > RelativeTolerance * magnitude && CanSplit(worstFirst.Peek().From, worstFirst.Peek().To); splits++)
        {
            var worst = worstFirst.Dequeue();
            (magnitude, error) = (magnitude - Math.Abs(worst.Value), error - worst.Error);
            Add(worst.From, (worst.From + worst.To) / 2);
            Add((worst.From + worst.To) / 2, worst.To);
        }

        return error > 1e-6 * magnitude ? double.NaN : worstFirst.UnorderedItems.Sum(piece => piece.Element.Value);

        void Add(double left, double right)
        {
            var middle = (left + right) / 2;
            var value = Panel(Gauss, integrand, left, middle) + Panel(Gauss, integrand, middle, right);
            var check = Panel(Lobatto, integrand, left, right);
            var change = Math.Abs(value - (Math.Abs(check) <= SingularEnd * Math.Abs(value) || value == 0 ? check : Panel(Gauss, integrand, left, right)));
            (magnitude, error) = (magnitude + Math.Abs(value), error + change);
            worstFirst.Enqueue((left, right, value, change), -change);
        }
    }

    // In a narrower piece, points would round onto its edges.
    private static bool CanSplit(double from, double to) => Math.Abs(to - from) > 1e-13 * Math.Abs(from);

    private static double Panel((double[] Nodes, double[] Weights) rule, Func<double, double> integrand, double from, double to)
    {
        var total = 0.0;
        for (var i = 0; i < rule.Nodes.Length; i++)
        {
            total += rule.Weights[i] * integrand(from + ((to - from) * rule.Nodes[i]));
        }

        return total * (to - from);
    }
}
