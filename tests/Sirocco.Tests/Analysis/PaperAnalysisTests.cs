using System.Globalization;
using System.Numerics;
using MathNet.Numerics.RootFinding;
using Sirocco.Analysis;

namespace Sirocco.Tests.Analysis;

public class PaperAnalysisTests
{
    private const int Draws = 150;

    public static TheoryData<int> Cases => [.. Enumerable.Range(0, PaperReferences.Rows.Length)];

    [Theory]
    [MemberData(nameof(Cases))]
    public void Every_figure_and_counterexample_has_its_reference_values(int row)
    {
        var cells = PaperReferences.Rows[row].Split(" | ");
        var model = cells[1].Split(' ').Select(pair => pair.Split('=')).Aggregate(Model.Load(cells[0]), (each, pair) => each.With(pair[0], Number(pair[1])));
        model = model.StateNames.Zip(cells[2].Split(' ')).Aggregate(model, (each, pair) => each.With(pair.First, Number(pair.Second)));
        if (cells[4] == "-")
        {
            Assert.Throws<ComputationException>(() => Analyzer.R0(model));
            Assert.Equal(Fate.Imported, Near.FateOf(model).Fate);
        }
        else
        {
            Near.Equal(Number(cells[3]), Analyzer.R0(model));
            Near.Equal(Number(cells[4]), Analyzer.InvasionRate(model).Value);
            Assert.Equal(0, Analyzer.InvasionRate(model).Se);
            Assert.Equal(Number(cells[4]) < 0 ? Fate.Extinct : Fate.Persistent, Near.FateOf(model).Fate);
            Check(Analyzer.DiseaseFree(model), cells[5], cells[6]);
        }

        Assert.Equal(cells[7] == "-" ? 0 : 1, Analyzer.Endemic(model).Count);
        Assert.All(Analyzer.Endemic(model), endemic => Check(endemic, cells[7], cells[8]));

        static void Check(Equilibrium equilibrium, string state, string roots)
        {
            Assert.All(state.Split(' ').Zip(equilibrium.Point), pair => Near.Equal(Number(pair.First), pair.Second));
            var expected = roots.Split(' ').Select(root => root.Split('/')).Select(parts => new Complex(Number(parts[0]), parts.Length > 1 ? Number(parts[1]) : 0)).ToList();
            Assert.All(expected.Index(), root => Assert.InRange((root.Item - equilibrium.Eigenvalues[root.Index]).Magnitude, 0, 1e-7 * root.Item.Magnitude));
            Assert.Equal(expected[0].Real < 0, equilibrium.IsStable);
        }
    }

    [Fact]
    public void El_Koufi_follows_its_closed_forms_at_random_parameters() => ForRandom("el-koufi-2018", "beta sigma b m p d r gamma alpha1 alpha2 alpha3", x =>
    {
        var (loss, renewal) = ((x["p"] * x["d"]) + x["r"], x["b"] + x["gamma"]);
        var free = ((x["b"] * (1 - x["m"])) + x["gamma"]) / renewal;
        var (kappa, s) = (x["gamma"] + loss - ((1 - x["m"]) * ((x["p"] * x["d"]) - x["b"])), free / (1 + (x["alpha1"] * free)));
        return (x["beta"] * s / loss, (x["beta"] * s) - loss - (Math.Pow(x["sigma"] * s, 2) / 2), () => Root(i =>
        {
            var susceptible = free - (kappa * i / renewal);
            return (x["beta"] * susceptible) - (loss * (1 + (x["alpha1"] * susceptible) + (x["alpha2"] * i) + (x["alpha3"] * susceptible * i)));
        }, 0, free * renewal / kappa));
    });

    [Fact]
    public void Kouyate_follows_its_closed_forms_at_random_parameters() => ForRandom("kouyate-2025", "Lambda mu1 mu2 mu3 beta gamma nu sigma h", x =>
    {
        var (loss, gain, leaving) = (x["mu2"] + x["gamma"], x["beta"] * x["Lambda"] / x["mu1"], x["mu3"] + x["nu"]);
        var rate = Root(z => z + loss - (gain * (1 - Math.Exp(-z * x["h"])) / (z * x["h"])), -loss, gain);
        return (gain / loss, rate, () => x["mu1"] * leaving * (gain - loss) / ((loss * leaving * (x["beta"] + x["mu1"])) - (x["beta"] * x["gamma"] * x["nu"])));
    });

    [Fact]
    public void Nzi_follows_its_closed_forms_at_random_parameters() => ForRandom("nzi-2019", "Lambda mu alpha lam eta beta1 b sigma1 sigma2 sigma3 sigma4", x =>
    {
        var (loss, mu) = (x["mu"] + x["alpha"] + x["lam"], x["mu"]);
        var (gain, room, drain) = (x["Lambda"] * x["beta1"] / mu, (2 * mu) - Math.Pow(x["sigma1"], 2), loss - (x["eta"] * x["lam"] / (mu + x["eta"])));
        var rate = room <= 0 ? double.NegativeInfinity : gain - loss - (Math.Pow(x["sigma2"], 2) / 2) - (Math.Pow(x["sigma4"] * x["Lambda"], 2) / (mu * room));
        return (gain / loss, rate, () => Root(i => ((x["beta1"] - (x["beta2"] * i / (x["b"] + i))) * (x["Lambda"] - (drain * i))) - (mu * loss), 0, x["Lambda"] / drain));
    }, model => model.With("beta2", 0.9 * model["beta1"]));

    [Fact]
    public void Lahrouz_follows_its_closed_forms_at_random_parameters() => ForRandom("lahrouz-2015", "Lambda p2 mu beta w alpha gamma c1 c2 sigma1 sigma2", x =>
    {
        var (loss, leaving) = (x["mu"] + x["c1"] + x["alpha"], x["mu"] + x["c2"] + x["gamma"]);
        var r0 = x["beta"] * x["Lambda"] * (((1 - x["p2"]) * (x["mu"] + x["c2"])) + x["gamma"]) / (x["mu"] * leaving * loss);
        var curvature = (x["gamma"] * x["alpha"] * x["beta"] / leaving) - ((x["beta"] + (x["w"] * x["mu"])) * loss);
        return (r0, (loss * (r0 - 1)) - (Math.Pow(x["sigma1"], 2) / 2), () => -x["mu"] * loss * (r0 - 1) / curvature);
    }, model => model.With("p1", 0));

    [Fact]
    public void Noise_around_the_equilibrium_uses_it_and_leaves_no_disease_free_state()
    {
        var model = Model.Load("nzi-2019-equilibrium").WithFormula("I", "endemic(I)");
        Near.Equal(11.2289935683, model["I"]);
        Near.Equal(3.38983050847, model.Evaluate(model.ParseExpression("r0()")));
        Near.Equal(40, model.Evaluate(model.ParseExpression("disease_free(S)")));
        Assert.Equal(Fate.Imported, Near.FateOf(model).Fate);
        Assert.Contains("no endemic equilibrium", Assert.Throws<ComputationException>(() => model.With("beta1", 0.01).With("beta2", 0)["I"]).Message);
    }

    private static double Number(string text) => double.Parse(text, CultureInfo.InvariantCulture);

    private static double Root(Func<double, double> function, double from, double to) => Bisection.FindRoot(function, from, to, 1e-12, 200);

    private static void ForRandom(string name, string parameters, Func<Model, (double R0, double Rate, Func<double> Infected)> closedForms, Func<Model, Model>? constrain = null)
    {
        var (paper, random, endemicCases) = (Model.Load(name), new Random(7), 0);
        for (var draw = 0; draw < Draws; draw++)
        {
            var model = parameters.Split(' ').Aggregate(paper, (each, parameter) =>
                each.With(parameter, Math.Pow(10, -2 * random.NextDouble()) * (parameter is "Lambda" or "beta" or "h" ? 5 : 1)));
            model = constrain?.Invoke(model) ?? model;
            var (r0, rate, infected) = closedForms(model);
            Near.Equal(r0, Analyzer.R0(model));
            Assert.True(rate == Analyzer.InvasionRate(model).Value || Math.Abs(Analyzer.InvasionRate(model).Value - rate) < 1e-8 * (1 + Math.Abs(rate)), $"Draw {draw}: {rate}");
            Assert.Equal(r0 > 1 ? 1 : 0, Analyzer.Endemic(model).Count);
            Assert.All(Analyzer.Endemic(model), endemic => Near.Equal(infected(), endemic.State["I"], 1e-7));
            endemicCases += r0 > 1 ? 1 : 0;
        }

        Assert.InRange(endemicCases, 10, Draws - 10);
    }
}
