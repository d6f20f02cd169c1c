namespace Sirocco.Tests.Claims;

public class SearchTests
{
    private const string Sis = """
        param beta = 0.5 in [0.1, 1], gamma = 45 in [10, 80], sigma = 0.01 in [0, 0.06], p = 0 in [0, 1]
        state S = 90, I = 10; infected I; brownian W; time 10
        S -> I : beta*S*I + p*S; I -> S : gamma*I; perturb beta by sigma dW

        """;

    [Fact]
    public void Finds_a_counterexample_to_El_Koufis_extinction_theorem_as_printed()
    {
        var x = Search("el-koufi-2018", "fig1", "Theorem 4.1 (extinction), as printed").Counterexample!;

        var (l, removal) = (1 + x["alpha1"] + x["alpha2"] + x["alpha3"], (x["p"] * x["d"]) + x["r"]);
        var c = ((x["b"] * (1 - x["m"])) + x["gamma"]) / (x["b"] + x["gamma"]);
        var (s, variance) = (c / (1 + (x["alpha1"] * c)), x["sigma"] * x["sigma"]);
        Assert.True(x["k"] * variance < l * l * Math.Min(x["beta"], 4 * (x["b"] + x["gamma"])));
        Assert.True(x["beta"] - (x["k"] * variance / (2 * l)) < removal);
        Assert.True((x["beta"] * s) - removal - (variance * s * s / 2) > 0);
    }

    [Fact]
    public void Finds_a_counterexample_to_El_Koufis_persistence_theorem_as_printed()
    {
        var result = Search("el-koufi-2019", "fig2", "Theorem 3, as printed");

        Assert.Equal((ClaimVerdict.NotApplicable, ClaimVerdict.Refuted), (result.Cases[0].Verdict, result.Verdict));
    }

    [Fact]
    public void Finds_a_counterexample_to_Nzis_stationarity_theorem_as_printed()
    {
        var x = Search("nzi-2019", "fig4", "Theorem 3.3, as printed").Counterexample!;

        var growth = (x["Lambda"] * x["beta1"] / x["mu"]) - x["mu"] - x["alpha"] - x["lam"];
        var noise = (x["sigma2"] * x["sigma2"] / 2) + (Math.Pow(x["sigma4"] * x["Lambda"], 2) / (x["mu"] * ((2 * x["mu"]) - (x["sigma1"] * x["sigma1"]))));
        Assert.InRange(growth, double.Epsilon, noise);
    }

    [Theory]
    [InlineData("el-koufi-2018", "fig1", "Theorem 4.1 (extinction), repaired")]
    [InlineData("el-koufi-2019", "fig3", "Theorem 3, repaired")]
    [InlineData("nzi-2019", "fig4", "Theorem 3.3, repaired")]
    public void Finds_none_to_the_repaired_form(string paper, string scenario, string claim) =>
        Assert.StartsWith("No counterexample was found", Search(paper, scenario, claim).Search!.Account);

    [Theory]
    [InlineData("p == 0 and r0() > 1 implies persistent")]
    [InlineData("average(I) <= 50")]
    [InlineData("always(gamma*I < 5000)")] // Noise takes I anywhere below 100.
    [InlineData("in_mean(I < 60)")]
    public void Finds_one_within_the_ranges_to_each_kind_of_conclusion(string claim)
    {
        var model = Model.Parse($"{Sis}claim \"c\": {claim}");

        var result = Checker.Check(model, new CheckSettings { Search = true })[0];

        Assert.Equal((ClaimVerdict.Supported, ClaimVerdict.Refuted), (result.Cases[0].Verdict, result.Verdict));
        Assert.All(model.Definition.Parameters, each => Assert.InRange(result.Counterexample![each.Name], each.Range!.Value.Low, each.Range.Value.High));
        var again = result.Counterexample!.Aggregate(model, (sofar, each) => sofar.With(each.Key, each.Value));
        Assert.Equal(result.Evidence, Checker.Check(again)[0].Evidence);
    }

    [Theory]
    [InlineData("param a = 1; state X = 1; X' = -a*X; claim \"c\": always(X <= 1)", "nothing to search")]
    [InlineData("param a = 1 in [1, 2]; state X = 1; X' = -a*X; claim \"c\": a > 3 implies always(X <= 1)", "never tested")]
    public void Says_when_it_could_test_nothing(string text, string account) =>
        Assert.Contains(account, Checker.Check(Model.Parse(text), new CheckSettings { Search = true })[0].Search!.Account);

    private static ClaimResult Search(string paper, string scenario, string name)
    {
        var model = Model.Load(paper).WithScenario(scenario);
        return Checker.Check(model, [model.Definition.Claims.Single(claim => claim.Name == name)], new CheckSettings { Search = true }, null, default)[0];
    }
}
