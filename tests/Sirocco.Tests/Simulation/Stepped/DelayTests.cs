using Sirocco.Simulation;
using Sirocco.Simulation.Stepped;
using static Sirocco.Tests.Simulation.Stepped.Simulated;

namespace Sirocco.Tests.Simulation.Stepped;

public class DelayTests
{
    [Theory]
    [InlineData(Method.Positive, 1e-3)]
    [InlineData(Method.Euler, 0.02)]
    public void A_lag_off_the_grid_is_interpolated(Method method, double stepBias)
    {
        var series = Run("real X = 1; brownian W; dX = -X(t - 1) dt + 0.1 dW", 2, 0.03, 4000, method, every: 1).Series("X");
        Statistical.MeanNear(0, series[1], stepBias);
        Statistical.MeanNear(-0.5, series[2], stepBias);
        Statistical.VarianceNear(0.01, series[1]);
    }

    // With X = exp(-t/2) at all times, each integral is a known multiple of X, here down to 1e-87.
    [Theory]
    [InlineData("integral(u, 0, 2, X(t - u))", 3.43656365691809)] // 2(e - 1)
    [InlineData("integral(u, 0.503, 2.007, X(t - u))", 2.8837187)] // 2(e^1.0035 - e^0.2515)
    [InlineData("integral(u, 0, 2, exp(-1.5*u)*X(t - u))", 0.864664716763387)] // 1 - e^-2
    [InlineData("integral(u, 0, 2, u*exp(-u/2)*X(t - u))", 2)]
    [InlineData("integral(u, 0, 4, exp(-u/2)/sqrt(u)*X(t - u))", 4)]
    [InlineData("integral(u, 0, 1, X(t - u - 1))", 2.13912111551783)] // 2(e - e^0.5)
    [InlineData("integral(u, 0, 2, X(t - u)/(1 + X(t - u)/X))*1", 1.24022901391656)] // 2 ln((1 + e)/2)
    [InlineData("X(t - 2)", Math.E)]
    public void Any_kernel_keeps_its_relative_precision_as_the_state_decays(string delayed, double multiple)
    {
        var run = Run($"state X = 1; history X = exp(-t/2); X' = -X/2; let H = {delayed}", 400, 0.002, 1, every: 0.7);
        Assert.All(run.Series("H").Zip(run.Series("X")), each => Assert.Equal(multiple, each.First.Mean / each.Second.Mean, 1e-4 * multiple));
    }

    [Theory]
    [InlineData("1/5", true)]
    [InlineData("exp(-0.3*u)", true)]
    [InlineData("u*exp(-u)", false)]
    public void Uniform_and_exponential_kernels_take_the_constant_cost_path(string kernel, bool isGeometric)
    {
        var model = Model.Parse($"state X = 1; X' = -integral(u, 0, 5.003, {kernel}*X(t - u))");
        var engine = (VectorEngine)Engines.Compile(model, new EngineOptions(Method.Euler, []));
        Assert.Equal(isGeometric, TapWeights.For(Assert.Single(engine.Delays!.Taps), model, 0.001).Ratio is not null);
    }

    [Fact]
    public void A_history_that_jumps_at_zero_is_integrated_across() =>
        Assert.Equal(3 + 1, Run("real X = 1, Y = 0; history X = 3; X' = 0; Y' = X(t - 1)", 2, 0.1, 1).Final("Y").Mean, 1e-12);

    [Theory]
    [InlineData(-1, "0 or more")]
    [InlineData(1e9, "the limit is")]
    public void An_impossible_lag_is_refused(double lag, string message) =>
        Assert.Contains(message, Assert.ThrowsAny<InputException>(() => Run(Model.Parse("param tau = 1; real X = 1; X' = -X(t - tau)").With("tau", lag), 1, 0.01)).Message);
}
