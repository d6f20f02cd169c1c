using MathNet.Numerics.Distributions;
using Sirocco.Sweeps;

namespace Sirocco.Tests.Sweeps;

public sealed class RankCorrelationTests
{
    [Fact]
    public void Intervals_cover_the_value_for_normal_variables_nineteen_times_in_twenty()
    {
        // With y = a + 2b + noise, Spearman's correlations are (6/pi) asin(r/2), and a and b are independent.
        double withA = Spearman(1 / Math.Sqrt(6)), withB = Spearman(2 / Math.Sqrt(6));
        var truth = withA / Math.Sqrt(1 - (withB * withB));
        var random = new Random(3);
        const int Trials = 300;
        var covered = Enumerable.Range(0, Trials).Count(_ =>
        {
            double[] a = Draw(), b = Draw(), noise = Draw();
            var found = RankCorrelation.Of("y", [("a", a), ("b", b)], [.. a.Select((x, i) => Math.Exp(x + (2 * b[i]) + noise[i]))]).Correlations.Single(each => each.Parameter == "a");
            return found.Low <= truth && truth <= found.High;
        });
        Assert.Equal(0.95 * Trials, covered, 3.5 * Math.Sqrt(Trials * 0.95 * 0.05));

        static double Spearman(double pearson) => 6 / Math.PI * Math.Asin(pearson / 2);

        double[] Draw() => [.. Normal.Samples(random, 0, 1).Take(200)];
    }

    [Fact]
    public void With_one_input_it_is_the_Spearman_correlation_with_ties_and_without_gaps()
    {
        double[] x = [.. Enumerable.Range(0, 40).Select(i => (double)(i / 3))], y = [.. Enumerable.Range(0, 40).Select(i => (double)(i * i % 17) + (i / 4))];
        var found = RankCorrelation.Of("y", [("x", [.. x, 5])], [.. y, double.NaN]);
        Assert.Equal(40, found.Points);
        Assert.Equal(MathNet.Numerics.Statistics.Correlation.Spearman(x, y), found.Correlations[0].Value, 1e-12);
    }

    [Fact]
    public void A_measure_of_one_parameter_alone_follows_it_and_no_other()
    {
        var sweep = Sweeper.Run(Model.Parse("param a = 1 in [0, 2], b = 1 in [1, 5]; state X = 1; X' = -a*b*X"), new SweepSettings { Sample = 50, Measures = ["1/b, 3"] });
        Assert.Equal([new("b", -1, -1, -1), new("a", 0, 0, 0)], RankCorrelation.Of(sweep, "1/b").Correlations.Select(each => each with { Low = Math.Round(each.Low, 9), High = Math.Round(each.High, 9) }));
        Assert.Contains("the same at every point", RankCorrelation.Of(sweep, "3").Problem);
    }
}
