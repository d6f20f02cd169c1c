using Sirocco.Sweeps;

namespace Sirocco.Tests.Sweeps;

public sealed class SweepPointsTests
{
    private static readonly Model Ranged = Model.Parse("param a = 1 in [0, 2], b = 1 in [1, 5], c = 2*a; state X = 1; X' = -a*b*c*X");

    [Fact]
    public void A_grid_has_round_values_and_its_last_axis_changes_fastest()
    {
        var sweep = Sweeper.Run(Ranged, new SweepSettings { Axes = [new("a", -0.3, 0.1, 5), new("b", 100, 0.01, 5) { IsLogarithmic = true }], Measures = ["c"] });
        Assert.Equal([-0.3, -0.2, -0.1, 0, 0.1], sweep.Values("a").Distinct());
        Assert.Equal([100, 10, 1, 0.1, 0.01, 100], sweep.Values("b").Take(6));
        sweep.Follows("c", a => 2 * a);
    }

    [Theory]
    [InlineData(1, 7)]
    [InlineData(2, 100)]
    [InlineData(3, 1000)]
    public void A_sample_has_one_point_in_each_stratum_of_each_declared_range(long seed, int size)
    {
        var points = new SweepPoints(Ranged, [], size, seed);
        Assert.Equal(["a", "b"], points.Axes.Select(axis => axis.Name));
        var all = Enumerable.Range(0, size).ToList();
        var strata = points.Axes.Select((axis, i) => all.ConvertAll(point => (int)((points.Value(point, i) - axis.From) / (axis.To - axis.From) * size))).ToList();
        Assert.All(strata, each => Assert.Equal(all, each.Order()));
        var correlation = MathNet.Numerics.Statistics.Correlation.Pearson(strata[0].Select(i => (double)i), strata[1].Select(i => (double)i));
        Assert.InRange(correlation * Math.Sqrt(size - 1), -4, 4);
    }

    [Fact]
    public void A_sample_leaves_alone_what_was_set() => Assert.Equal(["b"], new SweepPoints(Ranged.With("a", 1.5), [], 10, 1).Axes.Select(axis => axis.Name));

    [Theory]
    [InlineData("aa", 0, 1, 3, "c", "Choose from")]
    [InlineData("a", 1, 1, 3, "c", "starts where it ends")]
    [InlineData("a", 0, 1, 1, "c", "at least 2")]
    [InlineData("a", 0, 1, 2_000_000, "c", "limit of 1,000,000")]
    [InlineData("a", 0, 1, 3, "X", "mean(X)")]
    [InlineData("a", 0, 1, 3, "maen(X)", "Did you mean 'mean'?")]
    [InlineData("a", 0, 1, 3, "mean(X)/mean(X)", "one thing to follow")]
    [InlineData("a", 0, 1, 3, "invasion", "infected I")]
    [InlineData("a", 0, 1, 3, "a", "is varied")]
    public void Bad_requests_are_refused_with_the_fix(string name, double from, double to, int count, string measure, string advice) =>
        Assert.Contains(advice, Assert.ThrowsAny<InputException>(() => Sweeper.Run(Ranged, new SweepSettings { Axes = [new(name, from, to, count)], Measures = [measure] })).Message);
}
