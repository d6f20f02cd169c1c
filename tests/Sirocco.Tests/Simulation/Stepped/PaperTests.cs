using Sirocco.Language;
using Sirocco.Simulation;
using Sirocco.Statistics;
using static Sirocco.Tests.Simulation.Stepped.Simulated;

namespace Sirocco.Tests.Simulation.Stepped;

/// <summary>The references were integrated independently in log coordinates. The tolerance is four combined standard errors plus 0.5% for step bias.</summary>
public class PaperTests
{
    private const string Sis = "param beta = 0.5, sigma = 0.01; state S = 90, I = 10; brownian W; S -> I : beta*S*I; I -> S : 45*I; perturb beta by sigma dW";

    public static TheoryData<string, string> Figures =>
        [.. BuiltInModels.Names.SelectMany(name => Model.Load(name).ScenarioNames.Where(scenario => scenario.StartsWith("fig", StringComparison.Ordinal)), (name, scenario) => (name, scenario))];

    [Theory]
    [MemberData(nameof(Figures))]
    public void No_path_of_a_figure_leaves_the_positive_orthant(string name, string scenario)
    {
        var run = Simulator.Run(Model.Load(name).WithScenario(scenario), new RunSettings { Paths = 128, Method = Method.Positive, Threads = 1 });
        Assert.Equal((0, 0, 0), (run.NegativePaths, run.Totals.BoundaryPaths, run.FailedPaths));
        Assert.All(run.Model.StateNames.SelectMany(run.Series), summary => Assert.True(summary.Min >= 0));
        Assert.Null(run.Plan.Step!.Warning);
    }

    [Theory]
    [InlineData("nzi-2019", "fig1", 100, 0.938)]
    [InlineData("lahrouz-2015", "fig6", 20, 1)]
    [InlineData("nzi-2019", "fig2", 100, 0)]
    public void Euler_counts_its_negative_paths(string name, string scenario, double time, double share)
    {
        var run = Run(Model.Load(name).WithScenario(scenario), time, 0.01, 1000, Method.Euler);
        Statistical.Near(share, new Estimate(run.NegativePaths / 1000.0, Math.Sqrt(2 * share * (1 - share) / 1000)));
        Assert.Equal(share > 0, run.Warnings.Any(warning => warning.Contains("went negative")));
    }

    [Fact]
    public void A_conserved_total_stays_to_twelve_digits()
    {
        var run = Run(Model.Load("el-koufi-2018").WithScenario("fig1"), 1000, 0.01, 64);
        Assert.All(run.Finals("S").Zip(run.Finals("I"), run.Finals("R")), each => Assert.Equal(1, each.First + each.Second + each.Third, 1e-14));
    }

    [Fact]
    public void A_total_that_only_the_noise_conserves_keeps_its_bound()
    {
        // With noise on the contact rate alone, S + I + R never passes Lambda/mu = 70.
        var run = Run(Model.Load("nzi-2019").WithScenario("fig1").With("sigma1", 0).With("sigma2", 0).With("sigma3", 0).With("S", 64), 20, 0.02, 256, every: 0.02);
        var totals = Enumerable.Range(0, 256).Zip(run.SamplePaths("S"), run.SamplePaths("I")).Zip(run.SamplePaths("R"))
            .SelectMany(each => each.Second.Select((r, k) => r + each.First.Second[k] + each.First.Third[k]));
        Assert.InRange(totals.Max(), 69.9, 70 + 1e-9);
    }

    [Theory]
    [InlineData("el-koufi-2018", "fig1", 200, 1000, -0.0991058514)]
    [InlineData("el-koufi-2018", "fig2", 1000, 2000, -0.0079026956)]
    [InlineData("el-koufi-2019", "fig1a", 200, 400, -0.1833962264)]
    [InlineData("el-koufi-2019", "fig2", 500, 1000, -0.0859021183)]
    [InlineData("kouyate-2025", "fig1", 900, 1000, -0.1325672059)]
    [InlineData("nzi-2019", "fig1", 50, 100, -4.0203920392)]
    [InlineData("lahrouz-2015", "fig1", 1000, 2000, -0.0979390244)]
    public void The_disease_dies_at_the_exact_rate(string name, string scenario, double from, double to, double rate) =>
        Statistical.Near(rate, Run(Model.Load(name).WithScenario(scenario), to, 0.02, 256, every: from).LogSlope("I"), 1e-4 * -rate);

    [Theory]
    [InlineData("el-koufi-2019", "fig3", 300, "I", 0.10935759, 8e-05, 0.0140394329, 4.5e-05)]
    [InlineData("kouyate-2025", "fig3b", 100, "I", 7.611924, 0.0033, 0.894746066, 0.002)]
    [InlineData("kouyate-2025", "fig3c", 100, "S", 13.4089908, 0.011, 2.03882919, 0.0047)]
    [InlineData("nzi-2019", "fig2", 100, "I", 2.23224525, 0.0074, 1.09873541, 0.004)]
    [InlineData("nzi-2019", "fig3c", 100, "I", 8.51126397, 0.0086, 1.93652959, 0.0057)]
    [InlineData("nzi-2019", "fig4", 50, "S", 15.1030088, 0.00094, 0.554162882, 0.00081)]
    [InlineData("nzi-2019", "fig4", 50, "I", 11.221874, 0.00044, 0.429279737, 0.00047)]
    [InlineData("nzi-2019", "fig4", 50, "R", 0.208779386, 8.1e-06, 0.00692742327, 9.6e-06)]
    [InlineData("lahrouz-2015", "fig2", 1000, "R", 191.408712, 0.13, 23.8328354, 0.083)]
    [InlineData("lahrouz-2015", "fig3", 1000, "I", 1.42118025, 4.3e-05, 0.0264800536, 1.6e-05)]
    public void Long_run_means_and_spreads_agree_at_the_chosen_step(string name, string scenario, double burnIn, string state, double mean, double meanSe, double sd, double sdSe)
    {
        var model = Model.Load(name).WithScenario(scenario);
        var paths = Run(model, 11 * burnIn, StepPilot.Choose(model, Method.Positive, model.Horizon!.Value, default).Dt, 256, every: burnIn / 20).SamplePaths(state);
        var measured = Statistical.MeanOf(paths.Select(path => path.Skip(20).Average()));
        var variance = Statistical.MeanOf(paths.Select(path => path.Skip(20).Average(x => Math.Pow(x - measured.Value, 2))));
        Statistical.Near(mean, measured with { Se = double.Hypot(measured.Se, meanSe) }, 0.005 * mean);
        Statistical.Near(sd, new Estimate(Math.Sqrt(variance.Value), double.Hypot(variance.Se / (2 * sd), sdSe)), 0.005 * sd);
    }

    [Theory]
    [InlineData("fig5", 0.789871623, 0.005)]
    [InlineData("fig6", -1.65171602, 0.0049)]
    public void With_heavy_tails_the_mean_logarithm_agrees(string scenario, double expected, double se)
    {
        var paths = Run(Model.Load("lahrouz-2015").WithScenario(scenario), 3000, 0.01, 64, every: 1).SamplePaths("I");
        var measured = Moments.Of([.. paths.Select(path => path.Skip(1000).Average(Math.Log))]).MeanEstimate;
        Statistical.Near(expected, measured with { Se = double.Hypot(measured.Se, se) }, 0.005 * Math.Abs(expected));
    }

    [Fact]
    public void The_noisy_SIS_model_has_its_closed_form_law()
    {
        var final = Run(Sis, 5, 0.01, 50_000).Final("I");
        Statistical.MeanNear(9.174312, final);
        Statistical.VarianceNear(7.57512, final, allowance: 0.005 * 7.57512);
    }

    [Theory]
    [InlineData("", -1.125)]
    [InlineData("; stratonovich", 5)]
    public void A_rare_infection_grows_at_the_rate_of_its_calculus(string reading, double rate) =>
        Statistical.Near(rate, Run(Model.Parse(Sis + reading).With("sigma", 0.035).With("S", 100).With("I", 1e-150), 30, 0.01, 4000).LogSlope("I"));
}
