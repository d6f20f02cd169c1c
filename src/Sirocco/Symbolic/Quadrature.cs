using MathNet.Numerics.Integration;

namespace Sirocco.Symbolic;

/// <summary>
/// Adaptive Gauss-Legendre quadrature for delay kernels, which may have steps, narrow peaks or an integrable
/// singularity at an end. The integrand is never evaluated at a limit.
/// </summary>
internal static class Quadrature
{
    private const double RelativeTolerance = 1e-12;
    private const int MostSplits = 2000;

    private static readonly GaussLegendreRule Rule = new(0, 1, 8);
    private static readonly double[] Nodes = Rule.Abscissas;
    private static readonly double[] Weights = Rule.Weights;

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

        for (var splits = 0; splits < MostSplits && error > RelativeTolerance * magnitude; splits++)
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
            var value = Panel(integrand, left, middle) + Panel(integrand, middle, right);
            var change = Math.Abs(value - Panel(integrand, left, right));
            (magnitude, error) = (magnitude + Math.Abs(value), error + change);
            worstFirst.Enqueue((left, right, value, change), -change);
        }
    }

    private static double Panel(Func<double, double> integrand, double from, double to)
    {
        var total = 0.0;
        for (var i = 0; i < Nodes.Length; i++)
        {
            total += Weights[i] * integrand(from + ((to - from) * Nodes[i]));
        }

        return total * (to - from);
    }
}
