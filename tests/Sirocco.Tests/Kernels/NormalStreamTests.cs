using MathNet.Numerics;
using MathNet.Numerics.Distributions;
using Sirocco.Kernels.Vectors;
using Sirocco.Simulation.Stepped;

namespace Sirocco.Tests.Kernels;

public class NormalStreamTests
{
    private const int Noises = 3;
    private const int Steps = 20_000;
    private const int PerStep = Noises * Row.Lanes;

    private static readonly double[] Draws = Draw(seed: 1);

    [Theory]
    [InlineData(1, 0, 1)]
    [InlineData(2, 1, 2)]
    [InlineData(3, 0, 15)]
    [InlineData(4, 3, 96)]
    [InlineData(6, 15, 10170)]
    public void Moments_are_normal(int power, double mean, double variance) =>
        Statistical.Near(mean, new Estimate(Draws.Average(z => Math.Pow(z, power)), Math.Sqrt(variance / Draws.Length)));

    [Theory]
    [InlineData(1)]
    [InlineData(2)]
    [InlineData(3)]
    [InlineData(4)]
    public void Both_tails_have_their_weight(double level)
    {
        var expected = Draws.Length * SpecialFunctions.Erfc(level / Math.Sqrt(2)) / 2;
        Statistical.Near(expected, new Estimate(Draws.Count(z => z > level), Math.Sqrt(expected)));
        Statistical.Near(expected, new Estimate(Draws.Count(z => z < -level), Math.Sqrt(expected)));
    }

    [Theory]
    [InlineData(1)] // the next lane
    [InlineData(Row.Group / 2)] // the other half of a widened vector
    [InlineData(Row.Lanes)] // the next noise, often from the same radius
    [InlineData(2 * Row.Lanes)]
    [InlineData(PerStep)] // the next step
    [InlineData(4 * PerStep)]
    public void Neighbours_are_independent(int distance) => AssertIndependent(Draws[..^distance], Draws[distance..]);

    [Fact]
    public void Neighbouring_seeds_are_independent()
    {
        var next = Draw(seed: 2);
        AssertIndependent(Draws, next);
        AssertIndependent(Draws[1..], next[..^1]);
    }

    // Pearson's test on a grid of equally likely cells sees any kind of dependence, not only correlation.
    private static void AssertIndependent(double[] first, double[] second)
    {
        const int Cells = 8;
        var edges = Enumerable.Range(1, Cells - 1).Select(k => Normal.InvCDF(0, 1, (double)k / Cells)).ToArray();
        var counts = new int[Cells * Cells];

        // A stride that is prime to the layout visits every lane and noise, and uses no draw twice.
        var pairs = 0;
        for (var i = 0; i < first.Length; i += 7, pairs++)
        {
            counts[(~Array.BinarySearch(edges, first[i]) * Cells) + ~Array.BinarySearch(edges, second[i])]++;
        }

        var expected = (double)pairs / counts.Length;
        Assert.InRange(ChiSquared.CDF(counts.Length - 1, counts.Sum(count => Math.Pow(count - expected, 2) / expected)), 1e-4, 1 - 1e-4);
    }

    private static unsafe double[] Draw(long seed)
    {
        var stream = new NormalStream(Noises, VectorWidth.Best);
        for (var lane = 0; lane < Row.Lanes; lane++)
        {
            stream.Seed(lane, StreamKeys.Brownian(seed, lane));
        }

        var draws = new double[Steps * PerStep];
        for (var step = 0; step < Steps; step++)
        {
            new Span<double>(stream.Draw(Row.Lanes), PerStep).CopyTo(draws.AsSpan(step * PerStep));
        }

        return draws;
    }
}
