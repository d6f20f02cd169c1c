using Sirocco.Simulation;
using Sirocco.Simulation.Counts;

namespace Sirocco.Tests.Simulation.Counts;

public class ExactTests
{
    private const string Sir = "param beta = 0.5, gamma = 0.25; state S = 995, I = 5, R = 0; infected I; I -> R : gamma*I; ";

    // Arrivals at a rate that does not depend on their number are Poisson, with the integral of the rate as their mean.
    [Theory]
    [InlineData("-> X : 2*t", 3, 9)]
    [InlineData("-> X : 3*(1 + sin(2*pi*t))", 2.5, 7.5 + (3 / Math.PI))]
    [InlineData("-> X : if(t > 400 and t < 400.001, 5000, 0)", 1000, 5)]
    [InlineData("-> X : 500*exp(-((t - 77)/0.01)^2)/sqrt(pi)", 100, 5)]
    [InlineData("-> X : 1/sqrt(t)", 4, 4)]
    [InlineData("-> X : floor(t)", 4, 6)]
    [InlineData("-> X : integral(u, 0, 1, 4*u*t + u^2*t^2)", 1, 10.0 / 9)]
    [InlineData("real Y = 8; Y' = -Y; -> X : Y", 30, 8)]
    [InlineData("state Y = 0; Y' = 1; when Y > 1: Y = 0; -> X : Y", 10, 5)]
    [InlineData("state Y = 1; Y' = 0; at 1: Y = 4; when t > 2: Y = 0; -> X : Y", 5, 5)]
    [InlineData("-> X : 10; X -> : X; every 1 from 0.5: X = 0", 3, 3.934693402873666)]
    public void Arrivals_are_Poisson(string text, double time, double mean) =>
        Counted.HasMoments(new Counted("state X = 0; " + text, Method.Exact, 3000, [time])["X"], mean, mean);

    [Theory]
    [InlineData("S -> I : beta*S*I/1000")]
    [InlineData("S -> I : beta*(1 + 0.5*cos(t))*S*I/1000; every 7: S = S + 3")]
    [InlineData("regimes a, b; a -> b : 0.2; b -> a : 0.3; S -> I : if(a, 1, 2)*beta*S*I/1000; poisson J : 0.3; dI += 2 dJ; when I > 100: S = floor(S/2)")]
    [InlineData("state W = 0; W' = I - W; S -> I : beta*S*W/1000")]
    [InlineData("real B = 0; brownian Z; dB = -B dt + 0.3 dZ; S -> I : beta*exp(B)*S*I/1000")]
    public void A_path_depends_on_neither_the_output_grid_nor_its_neighbours(string infection)
    {
        var coarse = new Counted(Sir + infection, Method.Exact, 70, [30]);
        var fine = new Counted(Sir + infection, Method.Exact, 8, [.. Enumerable.Range(0, 301).Select(i => i / 10.0)]);
        Assert.Equal(coarse["R"][..8], fine["R"]);
        Assert.Equal(coarse.Outbreaks[..8], fine.Outbreaks);
        Assert.True(coarse["R"].Distinct().Count() > 30);
    }

    [Theory]
    [InlineData(Method.Exact, "S -> I : beta*(1 + 0.5*cos(t))*S*I/1000; when I > 100: S = floor(S/2)")]
    [InlineData(Method.Tau, "S -> I : beta*S*I/1e6; at 0: S = 1e6")]
    public void An_ensemble_does_not_depend_on_the_threads(Method method, string infection)
    {
        var model = Model.Parse(Sir + infection);
        var settings = new RunSettings { Method = method, Paths = 200, Time = 40 };
        Assert.Equal(Simulator.Run(model, settings with { Threads = 1 }).Series("R"), Simulator.Run(model, settings with { Threads = 3 }).Series("R"));
    }

    [Fact]
    public void Each_lane_has_its_own_parameters()
    {
        var model = Model.Parse("param k = 0; state X = 0; -> X : k*t");
        var block = new ExactEngine(model, new EngineOptions(Method.Exact, [model.Dynamics.States[0].Symbol]) { Varying = ["k"] }).CreateBlock(new Stepping(double.PositiveInfinity, 2));
        block.Start(1, [new PathStart(model.With("k", 5000), 0), new PathStart(model, 1)]);
        block.AdvanceTo(2, CancellationToken.None);
        Assert.Equal(10_000, block.Output(0)[0], 4 * 100.0);
        Assert.Equal(0, block.Output(0)[1]);
    }

    // Each individual survives with probability exp(-integral of its hazard).
    [Theory]
    [InlineData("X -> : 0.5*X", 0.36787944117144233)]
    [InlineData("X -> : t*X", 0.1353352832366127)]
    [InlineData("X -> : 0.5*X + 0.5*t*X", 0.1353352832366127)]
    public void Survivors_are_binomial(string text, double survival) =>
        Counted.HasMoments(new Counted("state X = 20; " + text, Method.Exact, 3000, [2])["X"], 20 * survival, 20 * survival * (1 - survival));

    // The means of these linear models solve their noise-free equations.
    [Theory]
    [InlineData("regimes off, on; off -> on : 1; on -> off : 3; -> X : if(on, 40, 0)", 17.500838656569755)]
    [InlineData("regimes off, on; off -> on : 2*t; -> X : if(on, 10, 0)", 11.179186092375784)]
    [InlineData("poisson J : 2 with Y ~ exponential(3); state Z = 0; dZ = Y dJ; -> X : Z", 12)]
    [InlineData("state Z = 0; Z' = X + 1; -> X : Z", 2.7621956910836314)]
    [InlineData("state Z = 5; brownian W; dZ = -Z dt + 0.5*Z dW; -> X : Z", 4.323323583816936)]
    [InlineData("real Z = 0; brownian W; dZ = dW; -> X : Z^2", 2)]
    public void Rates_follow_regimes_jumps_and_other_states(string text, double mean) =>
        Counted.HasMean(new Counted("state X = 0; " + text, Method.Exact, 3000, [2], dt: 0.05)["X"], mean);

    [Theory]
    [InlineData(Method.Exact, 1, 1e4)]
    [InlineData(Method.Exact, 3, 1e4)]
    [InlineData(Method.Tau, 2, 1e9)]
    public void A_minor_outbreak_has_the_probability_of_the_branching_process(Method method, int cases, double people)
    {
        var text = FormattableString.Invariant($"state S = {people}, I = {cases}, R = 0; infected I; S -> I : 2*S*I/(S + I + R); I -> R : I");
        var outbreaks = new Counted(text, method, 3000, [9]).Outbreaks;
        Counted.HasMean(outbreaks.Select(each => each.ExtinctionTime < 9 && each.FinalSize < 200 ? 1.0 : 0), Math.Pow(0.5, cases));
    }

    [Theory]
    [InlineData("1")]
    [InlineData("(1 + 1e-9*t)")]
    public void An_outbreak_of_two_people_has_its_closed_forms(string forcing)
    {
        var counted = new Counted($"state S = 1, I = 1, R = 0; infected I; S -> I : 3*{forcing}*S*I; I -> R : I", Method.Exact, 5000, [100]);
        Assert.Equal(counted["R"], counted.Outbreaks.Select(each => each.FinalSize));
        Assert.Equal(counted["R"], counted.Outbreaks.Select(each => each.Peak));
        Counted.HasMean(counted["R"], 1.75);
        Counted.HasMean(counted.Outbreaks.Select(each => each.PeakTime), 0.75 / 4);
        Counted.HasMean(counted.Outbreaks.Select(each => each.ExtinctionTime), 0.25 + (0.75 * 1.5));
    }

    [Fact]
    public void A_large_model_moves_individuals_down_a_chain()
    {
        var chain = string.Concat(Enumerable.Range(1, 100).Select(i => $"; state X{i} = 0; X{i - 1} -> X{i} : X{i - 1}"));
        var counted = new Counted("state X0 = 50" + chain, Method.Exact, 500, [20]);
        var share = Math.Exp(-20) * Enumerable.Range(1, 20).Aggregate(1.0, (term, k) => term * 20 / k);
        Counted.HasMoments(counted["X20"], 50 * share, 50 * share * (1 - share));
    }

    [Fact]
    public void A_trigger_fires_at_the_transition_that_makes_it_true() =>
        Assert.All(new Counted("state X = 0; -> X : 1000; when X > 30: X = 0", Method.Exact, 300, [1])["X"], value => Assert.InRange(value, 0, 30));

    [Theory]
    [InlineData(Method.Exact, "100", 250)]
    [InlineData(Method.Exact, "100 + t", 250)]
    [InlineData(Method.Tau, "1e8", 250_000_000)]
    public void A_flow_that_does_not_vanish_stops_when_its_source_is_empty(Method method, string rate, int people)
    {
        var counted = new Counted($"state S = {people}, V = 0; S -> V : {rate}", method, 20, [10]);
        Assert.All(counted["V"], value => Assert.Equal(people, value));
        Assert.Equal(PathFlags.Boundary, counted.Flags);
    }

    [Fact]
    public void A_population_can_die_out_although_its_size_divides_a_rate()
    {
        var counted = new Counted("state S = 3, I = 1; S -> I : S*I/(S + I); S -> : S; I -> : I", Method.Exact, 100, [100]);
        Assert.All(counted["I"], value => Assert.Equal(0, value));
        Assert.Equal(PathFlags.None, counted.Flags);
    }

    [Theory]
    [InlineData("state S = 1e6/3; S -> : S", "S starts at 333333.333333, but counts are whole")]
    [InlineData("state S = 1e17; S -> : S", "limit of 9e15")]
    [InlineData("state S = 1; S' = -S", "this model has none")]
    [InlineData("state S = 1; S -> : S(t - 1)", "S(t - 1)")]
    [InlineData("state S = 1; S -> : S; dS += 2 dt", "S has a drift besides its flows")]
    [InlineData("param b = 1, sigma = 0.1; state S = 1; brownian W; S -> : b*S; perturb b by sigma dW", "--set sigma=0")]
    public void What_cannot_be_counted_is_refused_by_name(string text, string message) =>
        Assert.Contains(message, Assert.Throws<InputException>(() => new Counted(text, Method.Exact, 1, [1])).Message);

    [Fact]
    public void Noise_that_is_turned_off_is_no_obstacle() =>
        Counted.HasMean(new Counted("param b = 1, sigma = 0; state S = 0; brownian W; -> S : b; perturb b by sigma dW", Method.Exact, 500, [3])["S"], 3);

    [Theory]
    [InlineData(
        Method.Exact, "state S = 7; S -> : 1e-9*S; at 1: S = 0.8*S", "would make S = 5.6, but counts are whole")]
    [InlineData(Method.Exact, "state S = 7; S -> : S; at 1: S = S - 8", "would make S negative")]
    [InlineData(Method.Exact, "state S = 0; -> S : 100*(2.5 - S)", "The rate of the flow -> S is negative (-50)")]
    [InlineData(Method.Exact, "state S = 0; -> S : 100*(1 - t)", "is negative")]
    [InlineData(Method.Tau, "state S = 0; -> S : 1e9*(1 - t)", "is negative")]
    [InlineData(Method.Exact, "state S = 0; -> S : 1/S", "1/S is infinite at S = 0")]
    [InlineData(Method.Exact, "state S = 0; -> S : 100*sqrt(1 - t)", "has no finite value at t = 1")]
    [InlineData(Method.Exact, "state S = 1; S -> 2 S : S^2", "limit of 100 million transitions")]
    [InlineData(Method.Tau, "state S = 1; S -> 2 S : 10*S", "S grew past the limit")]
    public void What_goes_wrong_on_the_way_is_named(Method method, string text, string message) =>
        Assert.Contains(message, Assert.Throws<ComputationException>(() => new Counted(text, method, 1, [50])).Message);

    [Fact]
    public void A_long_path_can_be_cancelled()
    {
        var model = Model.Parse("state X = 0; -> X : 1e12*(1 + t)", "test");
        var block = new ExactEngine(model, new EngineOptions(Method.Exact, [])).CreateBlock(new Stepping(double.PositiveInfinity, 1));
        block.Start(1, model, 0, 1);
        using var source = new CancellationTokenSource(20);
        Assert.Throws<OperationCanceledException>(() => block.AdvanceTo(1, source.Token));
    }
}
