using Sirocco.Claims;
using Sirocco.Models;

namespace Sirocco.Tests.Claims;

public class PaperTests
{
    private static readonly string[] Papers = ["el-koufi-2018", "el-koufi-2019", "kouyate-2025", "nzi-2019", "lahrouz-2015"];

    // Three seeds keep the tests quick; SIROCCO_SEEDS=20 runs more.
    public static TheoryData<string, int> PapersAndSeeds =>
    [
        .. Papers.SelectMany(_ => Enumerable.Range(1, int.TryParse(Environment.GetEnvironmentVariable("SIROCCO_SEEDS"), out var count) ? count : 3), (paper, seed) => (paper, seed)),
    ];

    [Theory]
    [MemberData(nameof(PapersAndSeeds))]
    public void The_false_statements_are_refuted_and_the_sound_ones_supported(string paper, int seed) => Assert.All(
        Checker.Check(Model.Load(paper), new CheckSettings { Seed = seed }),
        result =>
        {
            var expected = result.Name == "Theorem 5, as printed" ? ClaimVerdict.Inconclusive
                : result.Name.EndsWith("as printed", StringComparison.Ordinal) ? ClaimVerdict.Refuted
                : ClaimVerdict.Supported;
            Assert.True(result.Verdict == expected, $"{result.Name} is {result.Verdict}: {result.Evidence}");
        });

    [Theory]
    [InlineData("el-koufi-2018")]
    [InlineData("el-koufi-2019")]
    [InlineData("kouyate-2025")]
    [InlineData("nzi-2019")]
    [InlineData("lahrouz-2015")]
    public void No_sound_theorem_is_refuted_in_any_scenario(string paper)
    {
        var model = Model.Load(paper);
        var sound = model.Definition.Claims.Where(claim => !claim.Name.EndsWith("as printed", StringComparison.Ordinal)).ToList();

        Assert.All(model.ScenarioNames, scenario => Assert.All(
            Checker.Check(model.WithScenario(scenario), sound, new CheckSettings(), null, default),
            result => Assert.True(result.Verdict != ClaimVerdict.Refuted, $"{result.Name}: {result.Evidence}")));
    }

    // The references come from independent runs in logarithmic coordinates, and from the theorems' formulas.
    [Theory]
    [InlineData("el-koufi-2018", "bound_fails", "Theorem 4.1 (endemic bound), as printed", 1.200e-3, 0.004e-3, 3.05e-4)]
    [InlineData("el-koufi-2018", "bound_fails", "Theorem 4.1 (endemic bound), repaired", 1.200e-3, 0.004e-3, 9.77e-3)]
    [InlineData("el-koufi-2019", "fig2", "Theorem 2 (i)", -0.085902, 1e-6, -0.004938)]
    [InlineData("el-koufi-2019", "fig3", "Theorem 3, as printed", 0.10936, 0.00008, 0.5817)]
    [InlineData("el-koufi-2019", "bilinear", "Theorem 3, repaired", 0.22420, 0.00006, 0.2086)]
    [InlineData("kouyate-2025", "bound_fails", "Theorem 6, as printed", 14870, 70, 639.6)]
    [InlineData("kouyate-2025", "fig3c", "Theorem 6, repaired", 7.38, 0.03, 2229)]
    [InlineData("nzi-2019", "fig1", "Theorem 3.2", -4.020392, 1e-6, -1.04875)]
    [InlineData("lahrouz-2015", "fig1", "Theorem 4.5", 3.199666, 0, 17.729)]
    [InlineData("lahrouz-2015", "fig2", "Theorem 4.4", 1498, 12, 11724)]
    [InlineData("lahrouz-2015", "fig3", "Theorem 4.4", 0.0353, 0.0004, 0.83748)]
    public void A_bound_and_the_value_beside_it_match_the_references(string paper, string scenario, string name, double value, double error, double bound)
    {
        var model = Model.Load(paper).WithScenario(scenario);
        var result = Checker.Check(model, [model.Definition.Claims.Single(claim => claim.Name == name)], new CheckSettings(), null, default)[0];

        var finding = result.Cases[0].Findings[^1];
        Assert.Equal(value, finding.Measured!.Value.Value, 4 * double.Hypot(error, finding.Measured.Value.Se));
        Assert.Equal(bound, finding.Bound!.Value, 1e-3 * Math.Abs(bound));
    }

    [Fact]
    public void Sixteen_printed_numbers_agree_with_their_formulas_and_twelve_do_not()
    {
        var numbers = Papers.SelectMany(paper => Recomputation.All(Model.Load(paper))).ToList();
        double[] differing = [1.107954545, 0.25, 1.75, 1.6, 1.537755661, 0.81, 0.8, 1.799661895, 0.4, 38.23881356, 3.389830508, 174.3294210];

        Assert.Equal(16, numbers.Count(number => number.Agrees == true));
        Assert.Equal(differing, numbers.Where(number => number.Agrees != true).Select(number => number.Value!.Value), (x, y) => Math.Abs(x - y) < 1e-8 * x);
    }

    [Fact]
    public void Each_paper_declares_its_figures_and_a_threshold_map() => Assert.Equal(
        [(2, 1), (3, 1), (3, 1), (5, 1), (6, 1)],
        Papers.Select(paper => Model.Load(paper).Definition.Figures)
            .Select(figures => (figures.Count(each => each.Kind != DeclaredFigureKind.ThresholdMap), figures.Count(each => each.Kind == DeclaredFigureKind.ThresholdMap))));
}
