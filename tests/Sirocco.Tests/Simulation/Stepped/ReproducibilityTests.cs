using MathNet.Numerics.Statistics;
using Sirocco.Kernels.Vectors;
using Sirocco.Simulation;
using Sirocco.Simulation.Stepped;
using static Sirocco.Tests.Simulation.Stepped.Simulated;

namespace Sirocco.Tests.Simulation.Stepped;

public class ReproducibilityTests
{
    private static readonly Model Everything = Model.Parse("""
        param beta = 0.4, p = 1.3
        state S = 9, I = 1, R = 0
        brownian W, V, U
        regimes calm, storm
        calm -> storm : 0.6
        storm -> calm : 0.9
        poisson J : 0.5 with Y ~ normal(0, 0.1)
        S -> I : if(calm, beta, 2*beta)*(1 + 0.3*sin(t))*S*integral(u, 0, 1, exp(-u)*I(t - u)^p)/(1 + I)
        I -> R : I*tanh(I)
        R -> S : log(1 + R)
        dS += 0.1*S dW + (exp(Y) - 1)*S dJ
        dI += 0.2*I dV + 0.1*I dU
        every 0.77: S = 0.9*S, R = R + 0.1*S
        when I > 3: I = I/2
        """);

    [Fact]
    public void Brownian_paths_all_differ_and_have_unit_variance()
    {
        var run = Run("real X = 0; brownian W; dX = dW", 1);
        Assert.Equal(1000, run.Finals("X").Distinct().Count());
        Statistical.VarianceNear(1, run.Final("X"));
    }

    [Theory]
    [InlineData("dW2", 0)]
    [InlineData("dW1", 1)]
    public void One_name_is_one_noise(string second, double correlation)
    {
        var run = Run($"real X = 0, Y = 0; brownian W1, W2; dX = dW1; dY = {second}", 1, 0.1, 4000);
        Statistical.Near(correlation, new Estimate(Correlation.Pearson(run.Finals("X"), run.Finals("Y")), (1 - correlation) / Math.Sqrt(4000)), 1e-12);
    }

    [Fact]
    public void Threads_change_nothing()
    {
        var runs = new[] { 1, 3, 16 }.Select(threads => Simulator.Run(Everything, new RunSettings { Time = 5, Paths = 2500, Threads = threads })).ToList();
        Assert.All(runs, run => Assert.Equal(runs[0].Names.SelectMany(runs[0].Series), run.Names.SelectMany(run.Series)));
    }

    [Fact]
    public void A_path_and_the_step_do_not_depend_on_the_number_of_paths()
    {
        var (few, many) = (Run(Everything, 5, paths: 10), Run(Everything, 5, paths: 1500));
        Assert.Equal(few.Dt, many.Dt);
        Assert.Equal(few.Finals("I"), many.Finals("I").Take(10));
    }

    [Theory]
    [InlineData(Method.Positive)]
    [InlineData(Method.Milstein)]
    [InlineData(Method.Langevin)]
    public void The_vector_width_changes_nothing(Method method)
    {
        var finals = new[] { VectorWidth.Bits128, VectorWidth.Portable, VectorWidth.Bits512 }.Select(width =>
        {
            var block = new VectorEngine(Everything.Dynamics, method, [Everything.Dynamics.States[1].Symbol], width).CreateBlock(new Stepping(0.05, 3));
            block.Start(1, Everything, 0, 40);
            block.AdvanceTo(3, default);
            return block.Output(0).ToArray();
        }).ToList();
        Assert.Contains(finals[0], value => value > 0);
        Assert.All(finals, final => Assert.Equal(finals[0], final));
    }

    [Fact]
    public void A_lane_with_its_own_parameters_matches_a_run_with_them()
    {
        var block = Engines.Compile(Everything, new EngineOptions(Method.Positive, [Everything.Dynamics.States[1].Symbol]) { Varying = ["beta"] }).CreateBlock(new Stepping(0.01, 2));
        block.Start(1, [new PathStart(Everything, 5), new PathStart(Everything.With("beta", 0.7), 0)]);
        block.AdvanceTo(2, default);
        Assert.Equal(Run(Everything.With("beta", 0.7), 2, 0.01, 1).Final("I").Mean, block.Output(0)[1], 1e-12);
    }

    [Fact]
    public void Outputs_inside_steps_lie_on_the_same_Brownian_path()
    {
        const string Text = "real X = 0; brownian W; dX = dW";
        var cut = Run(Text, 1, 0.5, 4000, every: 0.15);
        Assert.Equal(Run(Text, 1, 0.5, 4000).Finals("X"), cut.Finals("X"), (a, b) => Math.Abs(a - b) < 1e-12);
        Assert.All(cut.Times.Zip(cut.Series("X")), each => Statistical.VarianceNear(each.First, each.Second));
    }
}
