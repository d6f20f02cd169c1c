using MathNet.Numerics.Distributions;
using Sirocco.Analysis;
using Sirocco.Statistics;

namespace Sirocco.Tests.Analysis;

public class StationaryTests
{
    // The stationary law is normal, with mean 2 and variance 1.
    private const string OrnsteinUhlenbeck = "real X = 30; brownian W; dX = (2 - X)/2 dt + dW";

    [Theory]
    [InlineData(1000, null)]
    [InlineData(1, 40_000.0)]
    public void A_normal_law_is_recovered_from_far_away(int paths, double? time)
    {
        var law = StationaryLaw.Estimate(Model.Parse(OrnsteinUhlenbeck), new RunSettings { Paths = paths, Time = time, Dt = 0.05 });
        Assert.True(law.Converged);
        Statistical.Near(2, law["X"].Mean!.Value);
        Statistical.Near(1, law["X"].Sd!.Value);
        Statistical.Near(Normal.InvCDF(2, 1, 0.05), law["X"].Q05!.Value);
        Assert.Equal(1, law["X"].Gaussian!.Value.Sd, 1e-9);
    }

    [Fact]
    public void Standard_errors_allow_for_autocorrelation()
    {
        // The variance of a time average over L is 4/L (1 - 2/L) here. Samples 0.4 apart, taken as independent, would give a tenth of it.
        var law = StationaryLaw.Estimate(Model.Parse(OrnsteinUhlenbeck).With("X", 2), new RunSettings { Paths = 2000, Time = 40 });
        var length = 40 - law.BurnIn;
        Assert.Equal(1, law["X"].Mean!.Value.Se / Math.Sqrt(4 / length * (1 - (2 / length)) / 2000), 4 / Math.Sqrt(2 * 2000));
    }

    [Fact]
    public void The_noisy_SIS_model_has_its_closed_form_moments()
    {
        var infected = StationaryLaw.Estimate(Model.Parse(
            "param beta = 0.5; state S = 90, I = 10; infected I; brownian W; S -> I : beta*S*I; I -> S : 45*I; perturb beta by 0.01 dW; time 20"))["I"];
        Statistical.Near(9.174312, infected.Mean!.Value);
        Statistical.Near(Math.Sqrt(7.57512), infected.Sd!.Value, 0.005 * Math.Sqrt(7.57512));
    }

    [Fact]
    public void The_law_of_Nzis_figure_4_agrees_with_an_independent_integration()
    {
        var law = StationaryLaw.Estimate(Model.Load("nzi-2019").WithScenario("fig4"));
        Assert.Empty(law.Warnings);
        foreach (var (name, mean, meanSe, sd, sdSe) in new[] { ("S", 15.1030, 0.0009, 0.5542, 0.0008), ("I", 11.2219, 0.0004, 0.4293, 0.0005), ("R", 0.208779, 8e-6, 0.006927, 1e-5) })
        {
            Statistical.Near(mean, law[name].Mean!.Value, 4 * meanSe);
            Statistical.Near(sd, law[name].Sd!.Value, 4 * sdSe);
            Assert.True(law[name].Picture.Distance < law.ChanceDistance);
        }
    }

    [Theory]
    [InlineData("nzi-2019", "fig1", "dies out")]
    [InlineData("el-koufi-2018", "fig2", "dies out")]
    [InlineData("lahrouz-2015", "fig4", "dies out")]
    [InlineData("lahrouz-2015", "fig5", "too heavy")]
    [InlineData("lahrouz-2015", "fig6", "too heavy")]
    public void No_mean_is_given_where_it_would_mislead(string name, string scenario, string reason)
    {
        var law = StationaryLaw.Estimate(Model.Load(name).WithScenario(scenario));
        Assert.False(law.Converged);
        Assert.Null(law["I"].Mean);
        Assert.Contains(law.Warnings, warning => warning.Contains(reason));
    }

    [Theory]
    [InlineData("real X = 0; brownian W; dX = dW", "not converged")]
    [InlineData("real X = 30; brownian W; dX = -0.01*X dt + dW", "not converged")]
    [InlineData("real X = 0; brownian W; dX = 9*(X - X^3) dt + 0.3 dW", "level of its own")]
    [InlineData("real X = 0; brownian W; dX = (sin(2*pi*t) - X) dt + 0.1 dW", "season")]
    public void A_run_that_has_not_settled_says_so(string text, string reason)
    {
        var law = StationaryLaw.Estimate(Model.Parse(text), new RunSettings { Time = 100 });
        Assert.Null(law["X"].Mean);
        Assert.Contains(law.Warnings, warning => warning.Contains(reason));
    }

    [Fact]
    public void A_slow_model_gets_a_longer_run_and_a_counter_spoils_nothing()
    {
        var law = StationaryLaw.Estimate(Model.Parse("real X = 30; state C = 0; brownian W; dX = -0.02*X dt + 0.2 dW; C' = 1 + X^2; time 100"));
        Statistical.Near(0, law["X"].Mean!.Value);
        Assert.Equal(LongRun.Drifting, law["C"].Outcome);
    }

    [Fact]
    public void Whole_individuals_have_their_Poisson_law()
    {
        var state = StationaryLaw.Estimate(Model.Parse("state X = 0; -> X : 9; X -> : X; time 50"), new RunSettings { Method = Method.Exact })["X"];
        Statistical.Near(9, state.Mean!.Value);
        Statistical.Near(3, state.Sd!.Value);
    }

    [Fact]
    public void A_state_that_is_still_filling_up_to_its_ceiling_has_no_mean()
    {
        // Every path ends with S = 50, and a few are not there yet.
        var model = Model.Parse("state S = 30, I = 20; infected I; S -> I : 0.03*S*I; I -> S : I");
        Assert.Null(StationaryLaw.Estimate(model, new RunSettings { Method = Method.Exact, Paths = 500, Time = 400 })["S"].Mean);
    }

    [Theory]
    [InlineData("let b = if(t < 365, 0.3, 0.15)")]
    [InlineData("real b = 0.3; at 365: b = 0.15")]
    public void The_law_is_that_after_the_last_change(string change)
    {
        // ln I has no drift in the long run, so the mean of S is gamma/beta plus what the noise takes.
        var model = Model.Parse($"state I = 0.6; infected I; brownian W; dI = (b*(1 - I) - 0.1)*I dt + 0.02*I dW; {change}");
        Statistical.Near(1 - (0.1002 / 0.15), StationaryLaw.Estimate(model)["I"].Mean!.Value);

        var early = StationaryLaw.Estimate(model, new RunSettings { Time = 100 });
        Assert.Null(early["I"].Mean);
        Assert.Contains(early.Warnings, warning => warning.Contains("changes until t = 365"));
    }

    [Fact]
    public void A_deep_trough_is_no_extinction()
    {
        // S balances the losses of ln I, and births balance infection: the mean of I is about mu(1 - S)/gamma.
        var model = Model.Parse(
            "state S = 1, I = 1e-5; infected I; brownian W; time 365; S' = 0.0005*(1 - S) - 3*S*I; dI = (3*S*I - 0.2*I) dt + 0.02*I dW");
        var law = StationaryLaw.Estimate(model, new RunSettings { Paths = 64 });
        Statistical.Near(0.0005 * (1 - (0.2002 / 3)) / 0.2, law["I"].Mean!.Value);
        Assert.False(StationaryLaw.Estimate(model, new RunSettings { Paths = 64, Time = 365 }).HasDiedOut);
    }

    [Fact]
    public void A_disease_that_dies_out_leaves_no_trace_in_the_law_of_the_susceptible() => Statistical.Near(
        5,
        StationaryLaw.Estimate(
            Model.Parse(
                "state S = 3, I = 1, R = 1; infected I; brownian A, B, C; let f = 0.1*S*I/(1 + I^2); dS = (1 - 0.2*S - f + 0.25*R) dt - 0.45*S dA; "
                + "dI = (f - 0.5*I) dt - 0.45*I dB; dR = (0.2*I - 0.45*R) dt - 0.3*R dC"),
            new RunSettings { Paths = 4000 })["S"].Mean!.Value);

    [Fact]
    public void Whole_numbers_get_bars_that_end_where_they_do()
    {
        var density = Density.Of([.. Enumerable.Range(0, 764).SelectMany(count => Enumerable.Repeat((double)count, 2))], isNonNegative: true)!;
        Assert.Equal((-0.5, 763.5), (density.Edges[0], density.Edges[^1]));
        Assert.All(density.Heights, height => Assert.Equal(1 / 764.0, height, 1e-12));
        Assert.Empty(density.X);
    }

    [Fact]
    public void A_density_keeps_its_mass_above_zero()
    {
        var density = Density.Of([.. Exponential.Samples(new Random(1), 1).Take(200_000)], isNonNegative: true)!;
        Assert.Equal((0, 0), (density.X[0], density.Edges[0]));
        Assert.Equal(1, density.Y.Zip(density.Y.Skip(1), (a, b) => (a + b) / 2).Sum() * density.X[1], 0.002);
        Assert.All(density.X.Zip(density.Y).Where(point => point.First > 0.3), point => Assert.Equal(Math.Exp(-point.First), point.Second, 0.02));
    }
}
