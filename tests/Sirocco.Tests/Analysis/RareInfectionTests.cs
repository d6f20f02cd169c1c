using MathNet.Numerics;
using MathNet.Numerics.RootFinding;
using Sirocco.Analysis;

namespace Sirocco.Tests.Analysis;

/// <summary>Which population a rare infection meets, and which formulas hold for its rate.</summary>
public class RareInfectionTests
{
    private const string Sis = "state S = 0.99, I = 0.01; infected I; I -> S : 0.105*I; ";
    private const string Season = "(1 + 0.3*cos(2*pi*t/365))";
    private const string Weekday = "if(t - 7*floor(t/7) < 5, 1, 0.5)";

    // Weeks and years share no harmonic below the 365th, so the mean of the product is the product of the means.
    [Theory]
    [InlineData((0.12 * 6 / 7) - 0.105, Sis + $"S -> I : 0.12*{Weekday}*{Season}*S*I")]
    [InlineData((0.12 * 6 / 7) - 0.105,
        Sis + "real off = 0; every 7 from 5: off = 1; every 7: off = 0; S -> I : 0.12*(1 - off/2)*S*I")]
    [InlineData(
        (0.12 * 6 / 7) - 0.105, Sis + "real c = 0; c' = 1; every 7: c = 0; S -> I : 0.12*if(c < 5, 1, 0.5)*S*I")]
    [InlineData(0.1 - 0.105, Sis + "S -> I : if(t - 365*floor(t/365) < 0.0365, 1000, 0)*S*I")]
    [InlineData((0.12 * 6 / 7) - 0.105,
        $"state S = 0.5, I = 0.01; infected I; S' = 0.1*({Season} - S); I' = 0.12*{Weekday}*S*I - 0.105*I")]
    public void A_calendar_is_averaged_between_its_breakpoints(double rate, string text) =>
        Assert.Equal(new Estimate(rate, 0), Analyzer.InvasionRate(Model.Parse(text)), (a, b) =>
            Math.Abs(a.Value - b.Value) < 1e-7 && b.Se == 0);

    [Fact]
    public void A_calendar_factors_out_of_a_log_normal_rate() => Near.Equal(
        (0.12 * 6 / 7 * Math.Exp(0.09 / 4)) - 0.105,
        Near.Exact(
            Model.Parse(
                Sis + $"real x = 0; brownian W; dx = -x dt + 0.3 dW; S -> I : 0.12*exp(x)*{Weekday}*{Season}*S*I"),
            InvasionMethod.Quadrature),
        1e-5);

    [Theory]
    [InlineData("real on = 0; at 76: on = 1; at 189: on = 0")]
    [InlineData("real on = 0; when t > 76: on = 1; when t >= 189: on = 0")]
    [InlineData("let on = 76 < t < 189")]
    public void A_ramp_that_is_switched_off_leaves_no_trace(string switching) => Near.Equal(
        (0.5 * 1.001) - 0.25,
        Analyzer.InvasionRate(Model.Parse(
            "state S = 1, C = 0, I = 0.001; infected I; let m = on*0.9*(189 - t)/113; "
            + $"S -> C : m*S; C -> S : (1 - m)*C; S -> I : 0.5*S*I; I -> : 0.25*I; {switching}")).Value);

    // Coverage v rises until it reaches 0.55, and stays there.
    [Theory]
    [InlineData("state v = 0; v' = if(v < 0.55, 0.001, 0)")]
    [InlineData("state v = 0; v' = if(v < 0.55, 0.005*(1 - v), 0)")]
    [InlineData("real v = 0; every 30: v = min(0.55, v + 0.01)")]
    [InlineData("real v = 0; every 365: v = if(v < 0.549, v + 0.005, v)")]
    public void A_driver_that_stops_at_a_cap_rests_there(string coverage) => Near.Equal(
        (0.5 * 0.45) - 0.105, Analyzer.InvasionRate(Model.Parse($"{Sis}S -> I : 0.5*(1 - v)*S*I; {coverage}")).Value,
            1e-7);

    [Fact]
    public void A_driver_that_gains_for_ever_gives_no_exact_rate() => Assert.False(
        ModelAnalysis.Of(Model.Parse($"{Sis}real b = 0.01; every 30: b = b + 0.001; S -> I : b*S*I"))
            .InvasionWith(new InvasionSettings { MaySimulate = false }).Exists);

    [Fact]
    public void A_lockdown_that_few_cases_lift_does_not_hold_for_a_rare_infection() => Near.Equal(
        0.3 - 0.105,
        Analyzer.InvasionRate(
            Model.Parse(Sis + "real lock = 1; when I < 0.001: lock = 0; S -> I : 0.3*(1 - 0.8*lock)*S*I")).Value);

    [Theory]
    [InlineData(0.1)]
    [InlineData(0.03)]
    public void Moment_equations_are_not_used_under_noise_that_grows_faster_than_linearly(double s)
    {
        var model = Model.Parse(
            "param s = 0.1; state S = 5, I = 1; infected I; brownian W; dS = (1 - 0.1*S - 0.06*S*I) dt + s*S^2 dW; I' "
            + "= 0.06*S*I - 0.4*I");

        // In y = 1/S, the stationary density is y^2 exp((0.1 y^2 - 2 y^3/3)/s^2).
        var mean = Moment(1) / Moment(2);
        Near.Equal((0.06 * mean) - 0.4, Near.Exact(model.With("s", s), InvasionMethod.Quadrature), 1e-6);

        double Moment(int power) =>
            Integrate.GaussLegendre(
                y => Math.Pow(y, power) * Math.Exp(((0.1 * y * y) - (2 * y * y * y / 3)) / (s * s)), 0, 1.5, 256);
    }

    [Theory]
    [InlineData("I' = b*S*I - b*S(t - 4)*I(t - 4); S' = -b*S*I; R' = b*S(t - 4)*I(t - 4)")]
    [InlineData("S -> I : b*S*I; I -> S : b*S(t - 4)*I(t - 4); R' = 0")]
    public void Recovery_after_a_fixed_time_keeps_the_first_cases_in_the_population(string dynamics)
    {
        var report = AnalysisReport.Of(
            Model.Parse($"param b = 0.5; state S = 0.4, I = 0.6, R = 0; infected I; history I = 0; {dynamics}"));
        Near.Equal(Bisection.FindRoot(z => z - (0.5 * (1 - Math.Exp(-4 * z))), 0.1, 1, 1e-14),
            report.Invasion.Required.Rate.Value);
        Assert.False(report.Fate.RateCheck!.Disagrees);
        Assert.Contains(report.Warnings, warning => warning.Contains("never recover"));
    }

    [Fact]
    public void First_cases_that_agree_with_their_history_get_no_warning() =>
        Assert.Empty(AnalysisReport.Of(Model.Parse(
        "state S = 0.5, I = 0.01; infected I; S -> I : 0.5*S*I; I -> : 0.5*S(t - 4)*I(t - 4)")).FirstCases);

    [Theory]
    [InlineData("if(N2 > 0, 0.2*I2/N2, 0)")]
    [InlineData("0.2*I2/N2")]
    public void An_empty_group_exerts_no_force(string force) => Near.Equal(2, Analyzer.R0(Model.Parse(
        $"state S1 = 990, I1 = 10, R1 = 0, S2 = 0, I2 = 0, R2 = 0; infected I1, I2; let N2 = S2 + I2 + R2; let f = "
        + $"0.5*(I1/(S1 + I1 + R1) + {force}); S1 -> I1 : f*S1; S2 -> I2 : f*S2; I1 -> R1 : I1/4; I2 -> R2 : I2/4")));

    [Theory]
    [InlineData("S -> I : 0.002*S*I; I -> R : 0.5*I; I -> : 0.5*I; C' = 0.002*S*I")]
    [InlineData("S' = -2*S*I/1000; I' = 2*S*I/1000 - I; R' = 0.9*I; C' = I")]
    public void A_fatal_disease_has_R0_for_everyone_and_an_effective_number_at_its_start(string dynamics)
    {
        var finding = Near.FateOf(Model.Parse($"state S = 200, I = 10, R = 790, C = 800; infected I; {dynamics}"));
        Near.Equal(2, finding.R0!.Value);
        Near.Equal(0.4, finding.ReproductionAtStart!.Value);
        Assert.Equal("The disease dies out.", finding.Headline);
    }

    [Theory]
    [InlineData(1e-9)]
    [InlineData(0.1)]
    public void The_recovered_go_where_their_flows_take_them(double infected)
    {
        var model = Model.Parse(
            "state S = 0.1, V = 0.1, I = 0, R = 0.8 - I; infected I; S -> I : 0.3*S*I; V -> I : 0.015*V*I; I -> R : "
            + "0.1*I; R -> S : 0.01*R");
        Near.Equal(2.715, Analyzer.R0(model.With("I", infected)));
        Assert.Equal(Fate.Persistent, Near.FateOf(model.With("I", infected)).Fate);
    }
}
