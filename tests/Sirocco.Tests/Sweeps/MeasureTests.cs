using MathNet.Numerics.Distributions;

namespace Sirocco.Tests.Sweeps;

public sealed class MeasureTests
{
    [Fact]
    public void Statistics_of_geometric_Brownian_motion_match_its_closed_forms()
    {
        const double S = 0.3, T = 2;
        var sweep = Swept.Run(Swept.Growth, "mean(X), sd(X), median(X), growth(X), average(X), probability(X > 1)", new RunSettings { Paths = 4000, Dt = 0.02 }, new SweepAxis("a", -0.3, 0.5, 4));
        sweep.Follows("mean(X)", a => Math.Exp(a * T));
        sweep.Follows("sd(X)", a => Math.Exp(a * T) * Math.Sqrt(Math.Exp(S * S * T) - 1));
        sweep.Follows("median(X)", a => Math.Exp((a - (S * S / 2)) * T));
        sweep.Follows("growth(X)", a => a - (S * S / 2));
        sweep.Follows("average(X)", a => (Math.Exp(2 * a) - Math.Exp(a)) / a);
        sweep.Follows("probability(X > 1)", a => Normal.CDF(0, 1, (a - (S * S / 2)) * Math.Sqrt(T) / S));
    }

    [Fact]
    public void Standard_errors_match_the_theory_of_a_normal_sample()
    {
        const int N = 10_000;
        var sweep = Swept.Run("param s = 1; real X = 0; brownian W; time 1; dX = s dW", "mean(X), sd(X), median(X)", new RunSettings { Paths = N, Dt = 0.5 }, new SweepAxis("s", 2, 2, 1));
        Assert.Equal(1, sweep.Estimates("mean(X)")[0].Se / (2 / Math.Sqrt(N)), 0.03);
        Assert.Equal(1, sweep.Estimates("sd(X)")[0].Se / (2 / Math.Sqrt(2 * N)), 0.1);
        Assert.Equal(1, sweep.Estimates("median(X)")[0].Se / (2 * Math.Sqrt(Math.PI / 2 / N)), 0.3);
    }

    [Fact]
    public void The_peak_of_a_noise_free_epidemic_matches_its_first_integral()
    {
        var sweep = Swept.Run(Swept.Sir, "r0, peak(I)", new RunSettings(), new SweepAxis("beta", 0.4, 1, 4));
        sweep.Follows("r0", beta => beta / 0.25, 1e-9);
        sweep.Follows("peak(I)", beta => 1000 - (250 / beta * (1 + Math.Log(999 * beta / 250))), 0.02);
        Assert.Empty(sweep.Warnings);
    }

    [Fact]
    public void A_peak_is_found_however_long_the_run()
    {
        var sweep =
            Swept.Run(Swept.Sir, "peak(I)", new RunSettings { Time = 36_500 }, new SweepAxis("beta", 0.6, 1, 2));
        sweep.Follows("peak(I)", beta => 1000 - (250 / beta * (1 + Math.Log(999 * beta / 250))), 1e-5);
    }

    [Theory]
    [InlineData(Method.Ode)]
    [InlineData(Method.Positive)]
    public void What_is_measured_may_have_a_calendar_of_its_own(Method method)
    {
        var sweep = Swept.Run(
            "param a = 300; state I = 100; real c = 0; c' = 1; every 7: c = 0; time 364; I -> : 0.001*I; "
            + "let tests = if(a < t < a + 1, I, 0), daily = I*(1 + 0.5*sin(2*pi*t))",
            "peak(tests), average(tests), peak(daily), average(c < 5), peak(if(t < a, t, 0))",
            new RunSettings { Method = method, Paths = 2 },
            new SweepAxis("a", 200.3, 300, 2));
        sweep.Follows("peak(tests)", a => 100 * Math.Exp(-0.001 * a), 1e-3);
        sweep.Follows("average(tests)", a => 100 * Math.Exp(-0.001 * (a + 0.5)) / 182, 1e-3);
        sweep.Follows("peak(daily)", _ => 150 * Math.Exp(-0.00025), 0.01);
        sweep.Follows("average(c < 5)", _ => 5 / 7.0, 1e-3);
        sweep.Follows("peak(if(t < a, t, 0))", a => a, 1e-3);
    }

    // By the law of the maximum of a Brownian motion with drift -s^2/2.
    [Fact]
    public void The_peak_of_a_comparison_counts_crossings_between_steps() => Swept.Run(
        "param s = 0.05; state I = 100; brownian W; time 100; dI = s*I dW",
        "peak(I > 110)",
        new RunSettings { Paths = 8000 },
        new SweepAxis("s", 0.05, 0.05, 1)).Follows("peak(I > 110)", s =>
            MathNet.Numerics.Distributions.Normal.CDF(0, 10 * s, -Math.Log(1.1) - (50 * s * s))
            + (MathNet.Numerics.Distributions.Normal.CDF(0, 10 * s, -Math.Log(1.1) + (50 * s * s)) / 1.1));

    [Fact]
    public void An_average_is_an_integral_however_many_seasons_it_spans()
    {
        var sweep = Swept.Run(
            "param a = 1; real X = 1; time 4001; X' = -2*pi*a*sin(2*pi*t)",
            "average(X), average(X > 1 - a), average(cos(40*pi*t)^2)",
            new RunSettings(),
            new SweepAxis("a", 2, 2, 1));
        sweep.Follows("average(X)", a => 1 - a, 1e-5);
        sweep.Follows("average(X > 1 - a)", _ => 0.5, 1e-5);
        sweep.Follows("average(cos(40*pi*t)^2)", _ => 0.5, 1e-5);
    }

    [Theory]
    [InlineData(Method.Exact)]
    [InlineData(Method.Tau)]
    public void Averages_and_peaks_of_counts_see_every_transition(Method method)
    {
        // One individual spends a mean time of 1/k in B, however short that is.
        var sweep = Swept.Run(
            "param k = 1; state A = 0, B = 0, N = 0; time 100; A -> B : A; B -> : k*B; -> N : 300; N -> : N/50; "
                + "at 50: A = 1",
            "average(B), peak(B), average(N)",
            new RunSettings { Method = method, Paths = 100 },
            new SweepAxis("k", 1000, 1000, 1));
        sweep.Follows("average(B)", k => 1 / k / 50);
        sweep.Follows("peak(B)", _ => 1);
        sweep.Follows("average(N)", _ => 15_000 * (1 - Math.Exp(-1) + Math.Exp(-2)));
    }

    [Fact]
    public void An_event_that_holds_a_noisy_path_down_bounds_its_peak() => Swept.Run(
        "param s = 1; real X = 0; brownian W; time 10; dX = 1 dt + s dW; when X > 1: X = 0",
        "peak(X)",
        new RunSettings { Paths = 200, Dt = 0.1 },
        new SweepAxis("s", 1, 1, 1)).Follows("peak(X)", _ => 1, 0.002);

    [Theory]
    [InlineData(1)]
    [InlineData(1.25)]
    public void Averages_and_peaks_see_both_sides_of_a_pulse(double period)
    {
        // Between pulses S relaxes to 1. It starts on its periodic orbit, and the second half holds whole periods.
        var sweep = Swept.Run(
            "param p = 0.3, T = 1; state S = (1 - p)*(1 - exp(-T/10))/(1 - (1 - p)*exp(-T/10)); brownian W; time 20; dS = (1 - S)/10 dt + 1e-9*S dW; every T: S = (1 - p)*S",
            "average(S), peak(S)",
            new RunSettings { Paths = 2, Dt = 0.2 },
            new("p", 0.3, 0.6, 2),
            new("T", period, period, 1));
        var decay = Math.Exp(-period / 10);
        sweep.Follows("peak(S)", Top, 1e-4);
        sweep.Follows("average(S)", p => 1 - ((1 - ((1 - p) * Top(p))) * (1 - decay) * 10 / period), 1e-4);

        double Top(double p) => (1 - decay) / (1 - ((1 - p) * decay));
    }

    [Fact]
    public void A_probability_without_any_chance_gets_a_warning()
    {
        Assert.Contains("--method exact", Assert.Single(Swept.Run(Swept.Sir, "extinction", new RunSettings(), new SweepAxis("beta", 0.4, 1, 2)).Warnings));
        Assert.Empty(Swept.Run(Swept.Sir, "mean(R)", new RunSettings(), new SweepAxis("beta", 0.4, 1, 2)).Warnings);
    }

    [Fact]
    public void Extinction_under_langevin_gets_a_warning() => Assert.Contains(
        Swept.Run(Swept.Sir, "extinction", new RunSettings { Method = Method.Langevin, Paths = 8, Time = 2, Dt = 0.1 }, new SweepAxis("beta", 0.4, 1, 2)).Warnings,
        warning => warning.Contains("Use exact or tau"));

    [Fact]
    public void A_peak_comes_at_its_time() =>
        Swept.Run("param k = 1; state X = 1; time 8; X' = (k - t)*X", "peak_time(X)", new RunSettings(), new SweepAxis("k", 1, 3, 3)).Follows("peak_time(X)", k => k, 8.0 / 4000);

    [Fact]
    public void The_peak_of_Brownian_motion_matches_the_reflection_principle()
    {
        var sweep = Swept.Run(
            "param s = 1; real X = 0; brownian W; time 1; dX = s dW",
            "peak(X), peak_time(X)",
            new RunSettings { Paths = 8000, Dt = 0.1 },
            new SweepAxis("s", 1, 2, 2));
        sweep.Follows("peak(X)", s => s * Math.Sqrt(2 / Math.PI));
        sweep.Follows("peak_time(X)", _ => 0.5);
    }

    [Fact]
    public void Extinction_of_whole_individuals_matches_the_birth_and_death_process()
    {
        var sweep = Swept.Run(
            "param b = 2; state I = 1; infected I; time 2; I -> 2 I : b*I; I -> : I", "extinction", new RunSettings { Method = Method.Exact, Paths = 3000 }, new SweepAxis("b", 0.5, 2.5, 3));
        sweep.Follows("extinction", b => (Math.Exp(2 * (b - 1)) - 1) / ((b * Math.Exp(2 * (b - 1))) - 1));
    }

    [Fact]
    public void Extinction_of_a_real_compartment_is_judged_by_a_level()
    {
        var sweep = Swept.Run(Swept.Growth + "; infected X", "extinction, extinction(0.001)", new RunSettings { Paths = 2000, Time = 100, Dt = 0.5 }, new SweepAxis("a", -0.1, -0.02, 3));
        sweep.Follows("extinction", a => Normal.CDF((a - 0.045) * 100, 3, Math.Log(1e-6)));
        sweep.Follows("extinction(0.001)", a => Normal.CDF((a - 0.045) * 100, 3, Math.Log(1e-3)));
    }

    [Fact]
    public void An_invasion_rate_that_must_be_simulated_carries_its_error()
    {
        // The noises are so weak that the rate is that of the drift, b^(1/3) - 1, to within s^2.
        var sweep = Swept.Run(
            "param b = 2, s = 0.03; state E = 1, A = 1, I = 1; infected E, A, I; brownian V, W; dE = (b*I - E) dt + s*E dV; A' = E - A; dI = (A - I) dt + s*I dW",
            "invasion",
            new RunSettings(),
            new SweepAxis("b", 0.25, 4, 3));
        Assert.All(sweep.Estimates("invasion"), rate => Assert.InRange(rate.Se, 1e-9, 0.05));
        sweep.Follows("invasion", b => Math.Cbrt(b) - 1, 0.03 * 0.03);
    }

    [Fact]
    public void An_endemic_level_is_missing_with_its_reason_below_the_threshold()
    {
        var sweep = Swept.Run("param b = 1; state S = 9, I = 1; infected I; S -> I : b*S*I; I -> S : 5*I", "endemic(I)", new RunSettings(), new SweepAxis("b", 0.25, 1, 2));
        Assert.True(double.IsNaN(sweep.Estimates("endemic(I)")[0].Value));
        Assert.Equal("endemic(I): The model has no endemic equilibrium at these parameter values.", sweep.Note(0));
        Assert.Equal(5, sweep.Estimates("endemic(I)")[1].Value, 1e-9);
        Assert.Null(sweep.Note(1));
    }
}
