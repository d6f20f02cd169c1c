using MathNet.Numerics;
using Sirocco.Kernels.Vectors;
using Sirocco.Simulation;
using Sirocco.Simulation.Stepped;
using static Sirocco.Benchmarks.Measure;

namespace Sirocco.Benchmarks;

/// <summary>Counts far tails of the normal numbers, which takes too many draws for a test.</summary>
internal static class NormalTails
{
    private const int Noises = 4;
    private const long Steps = 1L << 26;

    public static unsafe void Run()
    {
        double[] levels = [3, 4, 4.5, 5, 5.5, 6];
        var counts = new long[levels.Length];
        var stream = new BrownianPaths(Noises, 1, VectorWidth.Best);
        Enumerable.Range(0, PathBlock.Lanes).ToList().ForEach(lane => stream.Seed(lane, 1, lane));
        for (var step = 0L; step < Steps; step++)
        {
            foreach (var z in new ReadOnlySpan<double>(stream.WholeStep(PathBlock.Lanes), Noises * PathBlock.Lanes))
            {
                for (var level = 0; level < levels.Length && Math.Abs(z) > levels[level]; level++)
                {
                    counts[level]++;
                }
            }
        }

        const long Draws = Steps * Noises * PathBlock.Lanes;
        Table($"Tails of {Draws:N0} normals", "Beyond", "Seen", "Expected", "Difference, in standard errors");
        foreach (var (level, count) in levels.Zip(counts))
        {
            var expected = Draws * SpecialFunctions.Erfc(level / Math.Sqrt(2));
            Row($"{level}", $"{count:N0}", $"{expected:N0}", $"{(count - expected) / Math.Sqrt(expected):F1}");
        }
    }
}
