namespace Sirocco.Tests.Sweeps;

public sealed class SharedLanesTests
{
    [Theory]
    [InlineData(1)]
    [InlineData(5)]
    [InlineData(100)]
    public void Each_point_has_the_paths_of_a_run_at_its_values(int paths)
    {
        // sigma4 starts at zero, where a run compiles its noise away.
        var (model, run) = (Model.Load("nzi-2019").WithScenario("fig4").With("sigma4", 0), new RunSettings { Paths = paths, Time = 5, Dt = 0.05, Seed = 7 });
        var sweep = Sweeper.Run(model, new SweepSettings { Axes = [new("sigma4", 0.01, 0.03, 3), new("I", 1, 9, 9)], Measures = ["mean(I)"], Run = run });
        foreach (var point in new[] { 0, 12, 13, 26 })
        {
            var alone = Simulator.Run(model.With("sigma4", sweep.Values("sigma4")[point]).With("I", sweep.Values("I")[point]), run).Final("I");
            Assert.Equal(alone.Mean, sweep.Estimates("mean(I)")[point].Value, 1e-11);
        }
    }

    [Fact]
    public void Common_random_numbers_leave_a_curve_its_exact_shape()
    {
        var sweep = Swept.Run(Swept.Growth, "mean(X)", new RunSettings { Paths = 10 }, new SweepAxis("a", 0, 1, 50));
        var means = sweep.Estimates("mean(X)");
        Assert.All(Enumerable.Range(0, 50), point => Assert.Equal(Math.Exp(2 * sweep.Values("a")[point]), means[point].Value / means[0].Value, 1e-8));
    }

    [Fact]
    public void Threads_change_no_bit()
    {
        Assert.Equal(On(1), On(5));

        static IReadOnlyList<Estimate> On(int threads) => Swept.Run(Swept.Growth, "peak(X)", new RunSettings { Paths = 24, Threads = threads }, new SweepAxis("s", 0, 1, 90)).Estimates("peak(X)");
    }

    [Fact]
    public void A_few_points_share_out_their_paths_and_threads_change_neither_values_nor_reasons()
    {
        Assert.Equal([3, 3, 2], Enumerable.Range(0, 3).Select(piece => Sirocco.Sweeps.SweepRunner.ThreadsFor(piece, 3, 8)));
        var (alone, shared) = (On(1), On(8));
        Assert.Equal(alone.Estimates("median(X)"), shared.Estimates("median(X)"));
        Assert.Equal((null, alone.Note(1)), (shared.Note(0), shared.Note(1)));
        Assert.Contains("negative", shared.Note(1));

        static Sweep On(int threads) =>
            Swept.Run(Swept.Growth + "; param c = 0; at 1: X = X - c", "median(X)", new RunSettings { Paths = 1000, Dt = 0.1, Threads = threads }, new SweepAxis("c", 0, 0.55, 2));
    }

    [Fact]
    public void Points_with_different_lags_get_blocks_of_their_own()
    {
        // By steps, the mean at t = 2 is -1 + (2 - lag)^2/2 for a lag from 1 to 2.
        var sweep = Swept.Run(
            "param lag = 1, s = 0.01; real X = 1; brownian W; time 2; dX = -X(t - lag) dt + s dW", "mean(X)", new RunSettings { Paths = 16, Dt = 0.005 }, new("lag", 1, 2, 5), new("s", 0.01, 0.02, 2));
        sweep.Follows("mean(X)", lag => -1 + (Math.Pow(2 - lag, 2) / 2), 0.005);
    }

    [Fact]
    public void The_step_suits_the_stiffest_corner()
    {
        var sweep = Swept.Run("param k = 1; real X = 1; brownian W; time 10; dX = -k*X dt + dW", "sd(X)", new RunSettings { Method = Method.Euler, Paths = 500, Seed = 2 }, new SweepAxis("k", 1, 50, 3));
        sweep.Follows("sd(X)", k => Math.Sqrt(0.5 / k));
    }

    [Theory]
    [InlineData("state X = 1; at 1: X = X - c", "negative")]
    [InlineData("state X = 1 - c", "starts at")]
    public void A_point_that_fails_takes_no_neighbour_with_it(string fault, string reason)
    {
        var sweep = Swept.Run($"param c = 0; brownian W; time 2; dX = 1e-6*X dW; {fault}", "mean(X), 2*c", new RunSettings { Paths = 4 }, new SweepAxis("c", 0.05, 1.95, 20));
        foreach (var (point, c) in sweep.Values("c").Index())
        {
            Assert.Equal(c < 1 ? 1 - c : double.NaN, sweep.Estimates("mean(X)")[point].Value, 1e-5);
            Assert.Equal(2 * c, sweep.Estimates("2*c")[point].Value);
            Assert.Equal(c > 1, sweep.Note(point)?.Contains(reason) ?? false);
        }

        Assert.Contains(sweep.Warnings, warning => warning.Contains("no value at 10 of 20 points"));
    }

    [Fact]
    public void A_blow_up_is_recorded_with_its_time()
    {
        var sweep = Swept.Run("param k = 1; state X = 1; time 2; X' = k*X^2", "mean(X)", new RunSettings(), new SweepAxis("k", 0.25, 1, 2));
        Assert.Equal(2, sweep.Estimates("mean(X)")[0].Value, 1e-6);
        Assert.Contains("blew up near t = 1", sweep.Note(1));
    }

    [Fact]
    public void Negative_paths_are_counted()
    {
        var sweep = Swept.Run(Swept.Growth, "mean(X)", new RunSettings { Method = Method.Euler, Paths = 1000, Dt = 2 }, new SweepAxis("s", 0, 2, 2));
        var share = MathNet.Numerics.Distributions.Normal.CDF(1.2, 2 * Math.Sqrt(2), 0);
        Assert.Equal(0, sweep.Results[0].Paths.Negative);
        Assert.Equal(1000 * share, sweep.Results[1].Paths.Negative, 4 * Math.Sqrt(1000 * share * (1 - share)));
    }
}
