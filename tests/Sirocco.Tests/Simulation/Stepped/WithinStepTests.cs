using MathNet.Numerics.Distributions;
using Sirocco.Simulation;
using static Sirocco.Tests.Simulation.Stepped.Simulated;

namespace Sirocco.Tests.Simulation.Stepped;

/// <summary>What happens between the ends of a step, at steps that are long on purpose.</summary>
public class WithinStepTests
{
    [Theory]
    [InlineData(Method.Positive)]
    [InlineData(Method.Euler)]
    public void Birth_and_death_as_jumps_has_the_law_of_the_process(Method method)
    {
        var run =
            Run("state X = 1; poisson B : 2*X; poisson D : X; dX = dB - dD; let gone = X == 0", 2, 1, 10_000, method);
        Statistical.MeanNear(Math.Exp(2), run.Final("X"));
        Statistical.MeanNear((Math.Exp(2) - 1) / ((2 * Math.Exp(2)) - 1), run.Final("gone"));
    }

    [Fact]
    public void A_jump_that_ends_its_own_rate_comes_once_and_at_its_time()
    {
        var run = Run("state A = 1, B = 0, T = 0; poisson J : 2*A; dA = -A dJ; dB = 1 dJ; T' = A", 20, 5, 4000);
        Assert.Equal((1, 1), (run.Final("B").Min, run.Final("B").Max));
        Statistical.MeanNear(0.5, run.Final("T"));
    }

    [Theory]
    [InlineData("1 + cos(2*pi*t)", 4)]
    [InlineData("if(t < 1.3, 0, 2)", 5.4)]
    [InlineData("10*A", 2)]
    public void A_rate_that_changes_within_a_step_is_followed(string rate, double expected)
    {
        var run = Run($"state A = 1, N = 0; A' = -5*A; poisson J : {rate}; dN = dJ", 4, 2, 4000);
        Statistical.MeanNear(expected, run.Final("N"));
    }

    [Fact]
    public void A_short_regime_lasts_its_own_time()
    {
        const string Text =
            "state S = 1, C = 0; S' = 0; regimes calm, storm; calm -> storm : 1e-3*S; storm -> calm : 1; C' = storm";
        Statistical.MeanNear(1e-3 / 1.001 * (1000 - (1 / 1.001)), Run(Text, 1000, 50, 10_000).Final("C"));
    }

    [Theory]
    [InlineData("X > 1", Method.Positive)]
    [InlineData("X == 1", Method.Euler)]
    [InlineData("X > 1 and over == 0", Method.Milstein)]
    [InlineData("X > 1", Method.Langevin)]
    [InlineData("X > 1", Method.Exact)]
    [InlineData("X == 1", Method.Tau)]
    public void Brownian_motion_crosses_a_level_as_often_as_reflection_says(string condition, Method method)
    {
        var text = "state N = 1; N -> : N; real X = 0, over = 0; brownian V, W; dX = 0.6 dV + 0.8 dW; over' = 0; "
            + $"when {condition}: over = 1";
        var run = Run(text, 1, 0.5, 10_000, method);
        Statistical.MeanNear(2 * Normal.CDF(0, 1, -1), run.Final("over"));
        Statistical.VarianceNear(1, run.Final("X"));
    }

    [Fact]
    public void A_crossing_has_the_time_of_first_passage_and_lies_on_the_level()
    {
        // With drift 2, the time to reach 1 has mean 1/2 and variance 1/8.
        const string Text = "real X = 0, T = 0, At = 0; brownian W; dX = 2 dt + dW; T' = 0; At' = 0; "
            + "when X > 1 and T == 0: T = t, At = X";
        var run = Run(Text, 12, 3, 10_000);
        Statistical.MeanNear(0.5, run.Final("T"), 0.002);
        Assert.Equal(Math.Sqrt(0.125), run.Final("T").Sd, 0.02);
        Assert.All(run.Finals("At"), at => Assert.InRange(at, 1, 1.005));
    }

    [Fact]
    public void The_chosen_step_gets_a_rare_crossing_right()
    {
        // From the backward equation, with an absorbing level.
        const string Text = """
            param beta = 0.3; state S = 0.5, I = 0.5, over = 0; brownian W
            S -> I : beta*S*I; I -> S : 0.1*I; perturb beta by 0.1 dW; when I > 0.79: over = 1
            """;
        var run =
            Simulator.Run(Model.Parse(Text), new RunSettings { Time = 365, Paths = 40_000, Every = 365, Threads = 1 });
        Statistical.MeanNear(0.0088, run.Final("over"));
    }

    [Fact]
    public void A_pulse_on_a_clock_state_is_met() => Assert.Equal(
        2, Run("state C = 0, clock = 0; clock' = 1; C' = if(clock > 1003 and clock < 1005, 1, 0)", 3650, paths: 1)
            .Final("C").Mean, 0.002);

    [Theory]
    [InlineData(null)]
    [InlineData(1.0)]
    public void A_late_fast_outbreak_gets_shorter_steps(double? dt)
    {
        const string Text = "state S = 1, I = 0, R = 0; S -> I : 3.4*S*I; I -> R : 0.2*I; at 995: I = 1e-6";
        var expected = Run(Text, 1000, method: Method.Ode).Final("S").Mean;
        Assert.Equal(1, Run(Text, 1000, dt, 1).Final("S").Mean / expected, 0.02);
    }

    [Fact]
    public void A_method_that_keeps_its_step_says_when_it_was_far_too_long()
    {
        const string Text = "state S = 1, I = 0, R = 0; S -> I : 3.4*S*I; I -> R : 0.2*I; at 995: I = 1e-6";
        var run = Run(Text, 1000, 1, 1, Method.Euler);
        Assert.Contains(
            run.Warnings, warning => warning.Contains("far too long for what the path did from t = 995 on"));
        Assert.Null(run.StepBias("S"));
    }

    [Fact]
    public void A_let_has_a_bias_too()
    {
        var run = Run("state X = 1; X' = -X; let Y = X^2", 1, 0.01, 1, Method.Euler);
        Assert.Equal(run.Final("Y").Mean - Math.Exp(-2), run.StepBias("Y")!.Value.Value, 2e-5);
    }

    [Fact]
    public void The_bias_of_what_no_pilot_path_met_is_unknown()
    {
        var run = Run("real X = 0; brownian W; dX = dW; let far = X > 3.3", 1, 0.1, 20_000);
        Assert.Null(run.StepBias("far"));
        Assert.Equal(0, run.StepBias("X")!.Value.Value, 1e-12);
    }

    [Theory]
    [InlineData(Method.Ode)]
    [InlineData(Method.Positive)]
    [InlineData(Method.Exact)]
    public void Integrals_and_peaks_can_be_restarted(Method method)
    {
        var model = Model.Parse("state N = 1; N -> : N; real X = 0; X' = cos(t)");
        var x = model.Dynamics.States[1].Symbol;
        var engine = Engines.Compile(model, new EngineOptions(method, []) { Integrals = [x], Peaks = [x, -x] });
        var block = engine.CreateBlock(new Stepping(0.01, 6));
        block.Start(1, model, 0, 2);
        block.AdvanceTo(2, default);
        Assert.Equal(1, block.Peak(0, 1).Height, 1e-4);
        Assert.Equal(Math.PI / 2, block.Peak(0, 1).Time, 1e-3);
        block.RestartIntegrals();
        block.RestartPeaks();
        block.AdvanceTo(6, default);
        Assert.Equal(Math.Cos(2) - Math.Cos(6), block.Integral(0, 1), 1e-4);
        Assert.Equal(Math.Sin(2), block.Peak(0, 1).Height, 1e-4);
        Assert.Equal(1, block.Peak(1, 1).Height, 1e-4);
    }
}
