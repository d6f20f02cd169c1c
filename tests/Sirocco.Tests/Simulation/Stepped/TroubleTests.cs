using Sirocco.Simulation;
using static Sirocco.Tests.Simulation.Stepped.Simulated;

namespace Sirocco.Tests.Simulation.Stepped;

/// <summary>Whatever is clipped, dropped or refused has to be said.</summary>
public class TroubleTests
{
    [Theory]
    [InlineData(Method.Positive, null)]
    [InlineData(Method.Euler, 0.001)]
    public void A_blow_up_is_reported_with_its_time(Method method, double? dt) =>
        Assert.Matches(@"X blew up near t = (1|1\.0\d*|0\.99\d*)\.", Assert.Throws<ComputationException>(() => Run("state X = 1; dX = X^2 dt", 2, dt, 10, method)).Message);

    [Fact]
    public void Failed_paths_are_counted_and_left_out()
    {
        // By reflection, Brownian motion from 1 reaches 0 by t = 1 with probability 0.3173; watching it at steps sees slightly fewer.
        var run = Run("real X = 1, Y = 0; brownian W; dX = dW; Y' = sqrt(X)", 1, 0.0001);
        Statistical.Near(0.3173, new Estimate(run.FailedPaths / 1000.0, Math.Sqrt(0.3173 * 0.6827 / 1000)), 0.003);
        Assert.Equal(1000 - run.FailedPaths, run.Final("X").Count);
        Assert.Contains(run.Warnings, warning => warning.Contains("Y became undefined"));
    }

    [Fact]
    public void An_underflow_gives_zeros_and_a_count()
    {
        var run = Run(Model.Load("nzi-2019").WithScenario("fig1"), 400, 0.05, 100);
        Assert.Equal((0, 100, 0), (run.Final("I").Max, run.Totals.UnderflowPaths, run.FailedPaths));
    }

    [Fact]
    public void A_flow_stops_when_its_source_is_empty()
    {
        var run = Run("state S = 250, V = 0; S -> V : 100", 5, paths: 1, every: 1);
        Assert.Equal(200, run.Series("V")[2].Mean, 0.1);
        Assert.Equal(250, run.Final("V").Mean, 1e-9);
        Assert.Contains(run.Warnings, warning => warning.Contains("does not vanish at S = 0"));
        Assert.Equal(1, run.Totals.BoundaryPaths);
    }

    [Fact]
    public void An_empty_source_passes_on_only_what_reaches_it() =>
        Assert.Equal(10, Run("state S = 5, V = 0; -> S : 10; S -> V : 100; V -> : V", 30, 0.01, 1).Final("V").Mean, 1e-6);

    [Fact]
    public void Square_root_noise_has_the_moments_of_Fellers_process()
    {
        var final = Run("state X = 0; brownian W; dX = (2 - X) dt + sqrt(X) dW", 10, paths: 20_000).Final("X");
        Statistical.MeanNear(2, final);
        Assert.Equal(1, final.Sd, 0.04);
        Assert.True(final.Min >= 0);
    }

    [Fact]
    public void Additive_noise_is_held_at_zero_and_counted()
    {
        var run = Run("state X = 0.1; brownian W; dX = dW", 1, 0.001);
        Assert.InRange(run.Totals.BoundaryPaths, 850, 950); // 2 Phi(-0.1) = 0.92
        Assert.Equal((0, 0), (run.NegativePaths, Math.Min(run.Final("X").Min, 0)));
    }

    [Fact]
    public void A_coarse_step_is_warned_of_and_a_fine_one_is_not()
    {
        var model = Model.Load("nzi-2019").WithScenario("fig4");
        Assert.Contains(Run(model, 50, 0.4, 10, Method.Euler).Warnings, warning => warning.Contains("too coarse"));
        Assert.Empty(Run(model, 500, 0.01, 10, Method.Euler).Warnings);
    }

    [Fact]
    public void The_estimated_bias_is_the_true_one()
    {
        var run = Run("state X = 1; X' = -X", 1, 0.01, 1, Method.Euler);
        Assert.Equal(run.Final("X").Mean - Math.Exp(-1), run.Plan.Step!.FinalBias[0].Value, 2e-5);
    }

    [Theory]
    [InlineData("if(t > 10.3 and t < 10.32, 50, 0)", 1)]
    [InlineData("sin(2*pi*t)^2", 200)]
    [InlineData("if(t - floor(t) < 0.25, 1, 0)", 100)]
    public void The_chosen_step_sees_pulses_and_seasons(string rate, double total) =>
        Assert.Equal(total, Run($"state X = 0; X' = {rate}", 400, paths: 1).Final("X").Mean, 0.002 * total);

    [Fact]
    public void The_chosen_step_copes_with_a_stiff_rate() =>
        Assert.Equal(Math.Exp(-2) / 0.999, Run("state A = 1, B = 0; A -> B : A; B -> : 1000*B", 2, paths: 1, method: Method.Euler).Final("B").Mean * 1000, 0.002);

    [Theory]
    [InlineData(1, 0, 1, "--dt")]
    [InlineData(1, double.NaN, 1, "--dt")]
    [InlineData(-1, 0.1, 1, "--time")]
    [InlineData(1e12, 1e-3, 1, "the limit is 1e9")]
    [InlineData(1, 0.1, 0, "--paths")]
    [InlineData(1e6, 0.01, 1e8, "the limit is 1e14")]
    public void An_impossible_request_is_refused_with_its_limit(double time, double dt, double paths, string message) =>
        Assert.Contains(message, Assert.Throws<InputException>(() => Simulator.Run(Model.Load("sis"), new RunSettings { Time = time, Dt = dt, Paths = (long)paths })).Message);

    [Fact]
    public void A_run_can_be_cancelled()
    {
        using var stop = new CancellationTokenSource();
        var plan = Simulator.Plan(Model.Load("sis"), new RunSettings { Paths = 100_000_000 }, default);
        Assert.ThrowsAny<OperationCanceledException>(() => Simulator.Run(plan, new RunHooks { Progress = _ => stop.Cancel() }, stop.Token));
    }

    [Fact]
    public void Fifty_densely_coupled_groups_behave_as_one()
    {
        var groups = Enumerable.Range(0, 50).Select(i =>
            $"state S{i} = 0.99, I{i} = 0.01, R{i} = 0; I{i} -> R{i} : I{i}; S{i} -> I{i} : S{i}*({string.Join(" + ", Enumerable.Range(0, 50).Select(j => $"{((i + j) % 2 == 0 ? "0.03" : "0.05")}*I{j}"))})");
        var run = Run(string.Join('\n', groups), 40, 0.05, 1);

        // The final-size relation of one group with R0 = 2.
        Assert.Equal(0.99 * Math.Exp(-2 * run.Final("R7").Mean), run.Final("S7").Mean, 2e-4);
        Assert.InRange(run.Final("R7").Mean, 0.79, 0.81);
    }
}
