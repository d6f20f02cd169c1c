using System.Text.Json.Nodes;

namespace Sirocco.Cli.Tests;

public sealed class AnalyzeCommandTests : IDisposable
{
    private readonly Scratch scratch = new();

    public void Dispose() => scratch.Dispose();

    [Fact]
    public void The_screen_gives_the_verdict_first_and_says_when_noise_overturns_R0()
    {
        var lines = scratch.Run("analyze", "nzi-2019", "--scenario", "fig1").Succeeded().Output.Split('\n', StringSplitOptions.RemoveEmptyEntries | StringSplitOptions.TrimEntries);
        Assert.StartsWith("EXTINCT.", lines[2]);
        Assert.StartsWith("Noise overturns what R0 = 1.186 suggests", lines[3]);
        Assert.Contains(lines, line => line.StartsWith("Invasion rate", StringComparison.Ordinal) && line.Contains("-4.02039"));
        Assert.InRange(lines.Length, 20, 32);
    }

    [Fact]
    public void The_JSON_has_the_documented_fields_and_formulas_that_read_back()
    {
        var json = scratch.Run("analyze", "nzi-2019", "--scenario", "fig2", "--critical", "sigma2", "--generator", "log(I)", "--json").Succeeded().Json;
        var model = Model.Load("nzi-2019").WithScenario("fig2");
        Assert.Equal(("persistent", "moments", 0), (Text(json["verdict"]), Text(json["invasion"]!["method"]), Number(json["invasion"]!["se"])));
        Assert.Equal(1.18644067797, Number(json["r0"]!["value"]), 1e-9);
        Assert.Equal(1.18644067797, model.Evaluate(model.ParseExpression(Text(json["r0"]!["formula"]))), 1e-9);
        Assert.Equal(0.177596079608, Number(json["invasion"]!["rate"]), 1e-9);
        Assert.Equal(0.177596079608, model.Evaluate(model.ParseExpression(Text(json["invasion"]!["formula"]))), 1e-9);
        Assert.Equal(70, Number(json["disease_free"]!["state"]!["S"]), 1e-9);
        Assert.False(json["disease_free"]!["stable"]!.GetValue<bool>());
        Assert.Equal(0.013668999768, Number(json["endemic"]![0]!["eigenvalues"]![0]!["im"]), 1e-9);
        Assert.Equal(Math.Sqrt((2 * 0.177596079608) + 0.0064), Number(Assert.Single(json["critical"]!.AsArray())), 1e-9);
        Assert.Equal("sigma4*S", Text(json["generator"]!["noise"]!["B4"]));
        Assert.Empty(json["warnings"]!.AsArray());
    }

    [Fact]
    public void What_does_not_exist_is_null_with_a_reason()
    {
        var json = scratch.Run("analyze", "lahrouz-2015", "--scenario", "fig3", "--json").Succeeded().Json;
        Assert.Equal("imported", Text(json["verdict"]));
        Assert.All(["r0", "invasion", "disease_free"], name => Assert.True(json.AsObject().TryGetPropertyValue(name, out var value) && value is null));
        Assert.Equal(1.4212113072, Number(json["endemic"]![0]!["state"]!["I"]), 1e-9);
        Assert.Contains("no disease-free state", Text(json["warnings"]![0]));
    }

    [Fact]
    public void LaTeX_has_the_model_and_the_results_and_keeps_a_title_as_text()
    {
        scratch.Write("m.epi", "title \"50% of \\input{x} & $y\"\nparam beta = 0.5, gamma = 0.25, sigma = 0.1\nstate I = 0.1\ninfected I\nbrownian W\ndI = (beta*(1 - I)*I - gamma*I) dt + sigma*I dW\n");
        var latex = scratch.Run("analyze", "m.epi", "--latex").Succeeded().Output;
        Assert.Contains(@"\paragraph{50\% of \textbackslash{}input\{x\} \& \$y}", latex);
        Assert.Contains(@"\mathrm{d}I &= \left[\beta (1 - I) I - \gamma I\right]\,\mathrm{d}t + \sigma I\,\mathrm{d}W", latex);
        Assert.Contains(@"\mathcal{R}_{0} &= \frac{\beta}{\gamma} = 2", latex);
        Assert.Contains(@"\beta - \gamma - \frac{\sigma^{2}}{2} = 0.245", latex);
    }

    [Fact]
    public void A_long_line_of_LaTeX_is_broken_between_terms_and_never_inside_brackets()
    {
        const string Term = @"\beta (a + b) \left(\frac{c + d}{e} - f\right) S I";
        var lines = Reporting.LatexLine.Broken($@"x &= \left[{Term} + {Term} - {Term}\right]").Split(" \\notag \\\\\n  &\\quad");

        Assert.Equal([$@"x &= \Bigl[{Term} + {Term}", $@" - {Term}\Bigr]"], lines);
        Assert.Equal($"x &= {Term}", Reporting.LatexLine.Broken($"x &= {Term}"));
    }

    [Theory]
    [InlineData("--critical", "sigm", "Did you mean 'sigma'?")]
    [InlineData("--generator", "log(J)", "--generator")]
    [InlineData("--generator", "I(t - 1)", "inside an integral")]
    [InlineData("--new-infections", "S: beta*S*I", "not an infected compartment")]
    public void A_mistyped_option_is_bad_input(string option, string value, string message) => Assert.Contains(message, scratch.Run("analyze", "sis", option, value).Exited(2).Error);

    private static string Text(JsonNode? node) => node!.GetValue<string>();

    private static double Number(JsonNode? node) => node!.GetValue<double>();
}
