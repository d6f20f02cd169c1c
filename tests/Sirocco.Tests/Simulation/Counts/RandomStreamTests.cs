using MathNet.Numerics.Distributions;
using Sirocco.Simulation.Counts;

namespace Sirocco.Tests.Simulation.Counts;

public class RandomStreamTests
{
    private const int Draws = 1_000_000;

    [Fact]
    public void Pairs_are_exponential_and_uniform_and_independent()
    {
        var pairs = new double[2 * Draws];
        new RandomStream(1, 0).FillPairs(pairs);
        var (waits, picks) = (pairs.Where((_, i) => i % 2 == 0).ToArray(), pairs.Where((_, i) => i % 2 == 1).ToArray());
        FollowsLaw(waits, [0.001, 0.03, 0.06, 0.2, 0.5, 1, 2, 4, 7, 9.2, 10], x => 1 - Math.Exp(-x));
        FollowsLaw(picks, [0.001, 0.1, 0.5, 0.9, 0.999], x => x);
        Counted.HasMean(waits.Zip(picks, (wait, pick) => (wait - 1) * (pick - 0.5)), 0);
    }

    [Fact]
    public void The_first_numbers_of_neighbouring_paths_and_seeds_are_unrelated()
    {
        var firsts = Enumerable.Range(0, 90_000).Select(i => new RandomStream(i / 300, i % 300).Normal()).ToArray();
        Assert.Equal(firsts.Length, firsts.Distinct().Count());
        FollowsLaw(firsts, [-3, -1, 0, 1, 3], x => Normal.CDF(0, 1, x));
        Counted.HasMean(firsts.Zip(firsts.Skip(1), (x, y) => x * y), 0);
    }

    [Theory]
    [InlineData(0.3)]
    [InlineData(9.9)]
    [InlineData(10)]
    [InlineData(500)]
    [InlineData(1e14)]
    public void Poisson_numbers_follow_their_law(double mean)
    {
        var random = new RandomStream(2, 0);
        var counts = Enumerable.Range(0, Draws / 4).Select(_ => random.Poisson(mean)).ToArray();
        double[] places = [.. new[] { -2.5, -1, 0, 1, 2, 3.5 }.Select(z => Math.Max(0, Math.Floor(mean + (z * Math.Sqrt(mean)))))];
        FollowsLaw(counts, places, x => mean < 1e6 ? Poisson.CDF(mean, x) : Normal.CDF(mean, Math.Sqrt(mean), x));
    }

    private static void FollowsLaw(double[] sample, double[] places, Func<double, double> law)
    {
        foreach (var place in places)
        {
            Assert.Equal(law(place), sample.Count(value => value <= place) / (double)sample.Length, 4 * Math.Sqrt(law(place) * (1 - law(place)) / sample.Length));
        }
    }
}
