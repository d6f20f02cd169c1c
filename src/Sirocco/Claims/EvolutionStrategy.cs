using MathNet.Numerics.Distributions;

namespace Sirocco.Claims;

/// <summary>
/// Maximises a function of a few variables from the ranks of its values, learning the shape of narrow ridges as it
/// goes: the matrix adaptation evolution strategy of Beyer and Sendhoff (IEEE Trans. Evol. Comput. 21, 2017).
/// </summary>
/// <remarks>
/// In the paper, the shape is M, the path s, the step σ, a draw z and its direction d. The learning rates of the path,
/// and of the shape from the path and from the parents, are c_s, c_1 and c_w.
/// </remarks>
internal sealed class EvolutionStrategy
{
    // The variables span a unit cube, so a longer step explores nothing new.
    private const double LongestStep = 1;

    private readonly Random random;
    private readonly double[] mean;
    private readonly double[] path;
    private readonly double[] weights;
    private readonly double effectiveParents;
    private readonly double pathRate;
    private readonly double rankOneRate;
    private readonly double parentsRate;
    private readonly int population;
    private readonly double[][] shape;
    private double step;

    public EvolutionStrategy(double[] start, double step, Random random)
    {
        this.step = step;
        this.random = random;
        var n = start.Length;
        mean = [.. start];
        path = new double[n];
        shape = [.. start.Select((_, i) => start.Select((_, j) => i == j ? 1.0 : 0).ToArray())];

        // The method's usual settings, but with twice the population.
        population = 2 * (4 + (int)(3 * Math.Log(n)));
        var raw = Enumerable.Range(1, population / 2).Select(rank => Math.Log((population + 1) / 2.0 / rank)).ToArray();
        weights = [.. raw.Select(weight => weight / raw.Sum())];
        effectiveParents = 1 / weights.Sum(weight => weight * weight);
        pathRate = (effectiveParents + 2) / (n + effectiveParents + 5);
        rankOneRate = 2 / (Math.Pow(n + 1.3, 2) + effectiveParents);
        parentsRate = Math.Min(
            1 - rankOneRate,
            2 * (effectiveParents - 2 + (1 / effectiveParents)) / (Math.Pow(n + 2, 2) + effectiveParents));
    }

    /// <summary>Tries one generation and moves towards its better half.</summary>
    public void Advance(Func<double[], double> objective)
    {
        var generation = Enumerable.Range(0, population).Select(_ => Sample(objective)).ToList();
        var ranked = generation.OrderByDescending(each => each.Value).ToList();
        MoveMeanAndPath(ranked);
        AdaptShape(ranked);
        AdaptStep();
    }

    private Offspring Sample(Func<double[], double> objective)
    {
        var draw = Array.ConvertAll(mean, _ => Normal.Sample(random, 0, 1));
        var direction = Shaped(draw);
        var point = mean.Zip(direction, (centre, offset) => centre + (step * offset)).ToArray();
        return new Offspring(draw, direction, objective(point));
    }

    private void MoveMeanAndPath(List<Offspring> ranked)
    {
        var gain = Math.Sqrt(effectiveParents * pathRate * (2 - pathRate));
        for (var i = 0; i < mean.Length; i++)
        {
            mean[i] += step * Weighted(ranked, parent => parent.Direction[i]);
            path[i] = ((1 - pathRate) * path[i]) + (gain * Weighted(ranked, parent => parent.Draw[i]));
        }
    }

    private void AdaptShape(List<Offspring> ranked)
    {
        var kept = 1 - (rankOneRate / 2) - (parentsRate / 2);
        var shapedPath = Shaped(path);
        for (var i = 0; i < mean.Length; i++)
        {
            for (var j = 0; j < mean.Length; j++)
            {
                var fromPath = rankOneRate / 2 * shapedPath[i] * path[j];
                var fromParents = parentsRate / 2 * Weighted(ranked, parent => parent.Direction[i] * parent.Draw[j]);
                shape[i][j] = (kept * shape[i][j]) + fromPath + fromParents;
            }
        }
    }

    // A path longer than chance would make it means that the steps agree, and may lengthen.
    private void AdaptStep()
    {
        var excess = (path.Sum(x => x * x) / mean.Length) - 1;
        step = Math.Min(LongestStep, step * Math.Exp(pathRate / 2 * excess));
    }

    private double[] Shaped(double[] vector) => Array.ConvertAll(shape, row => row.Zip(vector, (x, y) => x * y).Sum());

    private double Weighted(List<Offspring> ranked, Func<Offspring, double> ofParent) =>
        weights.Select((weight, rank) => weight * ofParent(ranked[rank])).Sum();

    private readonly record struct Offspring(double[] Draw, double[] Direction, double Value);
}
