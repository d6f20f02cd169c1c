using MathNet.Numerics.Distributions;

namespace Sirocco.Claims;

/// <summary>
/// Maximises a function of a few variables from the ranks of its values, learning the shape of narrow ridges as it
/// goes: the matrix adaptation evolution strategy of Beyer and Sendhoff (IEEE Trans. Evol. Comput. 21, 2017).
/// </summary>
internal sealed class EvolutionStrategy
{
    private readonly Random random;
    private readonly double[] mean;
    private readonly double[] path;
    private readonly double[] weights;
    private readonly double effectiveParents;
    private readonly int population;
    private double[][] shape;
    private double step;

    public EvolutionStrategy(double[] start, double step, Random random)
    {
        (mean, this.step, this.random, path) = ([.. start], step, random, new double[start.Length]);
        shape = [.. start.Select((_, i) => start.Select((_, j) => i == j ? 1.0 : 0).ToArray())];
        population = 2 * (4 + (int)(3 * Math.Log(start.Length)));
        var raw = Enumerable.Range(1, population / 2).Select(rank => Math.Log((population + 1) / 2.0 / rank)).ToArray();
        weights = [.. raw.Select(weight => weight / raw.Sum())];
        effectiveParents = 1 / weights.Sum(weight => weight * weight);
    }

    /// <summary>Tries one generation and moves towards its better half.</summary>
    public void Advance(Func<double[], double> objective)
    {
        var n = mean.Length;
        var ranked = Enumerable.Range(0, population).Select(_ =>
        {
            var draw = Array.ConvertAll(mean, _ => Normal.Sample(random, 0, 1));
            var direction = Shaped(draw);
            var point = mean.Zip(direction, (centre, offset) => centre + (step * offset)).ToArray();
            return (Draw: draw, Direction: direction, Value: objective(point));
        }).ToList().OrderByDescending(each => each.Value).ToList();

        var pathRate = (effectiveParents + 2) / (n + effectiveParents + 5);
        for (var i = 0; i < n; i++)
        {
            mean[i] += step * Weighted(parent => ranked[parent].Direction[i]);
            path[i] = ((1 - pathRate) * path[i]) + (Math.Sqrt(effectiveParents * pathRate * (2 - pathRate)) * Weighted(parent => ranked[parent].Draw[i]));
        }

        var fromPath = 2 / (Math.Pow(n + 1.3, 2) + effectiveParents);
        var fromParents = Math.Min(1 - fromPath, 2 * (effectiveParents - 2 + (1 / effectiveParents)) / (Math.Pow(n + 2, 2) + effectiveParents));
        var shapedPath = Shaped(path);
        shape = [.. shape.Select((row, i) => row.Select((entry, j) =>
            ((1 - (fromPath / 2) - (fromParents / 2)) * entry) + (fromPath / 2 * shapedPath[i] * path[j])
            + (fromParents / 2 * Weighted(parent => ranked[parent].Direction[i] * ranked[parent].Draw[j]))).ToArray())];
        step = Math.Min(1, step * Math.Exp(pathRate / 2 * ((path.Sum(x => x * x) / n) - 1)));
    }

    private double[] Shaped(double[] vector) => Array.ConvertAll(shape, row => row.Zip(vector, (x, y) => x * y).Sum());

    private double Weighted(Func<int, double> ofParent) => weights.Select((weight, parent) => weight * ofParent(parent)).Sum();
}
