using static Sirocco.Tests.Simulation.Stepped.Simulated;

namespace Sirocco.Tests.Simulation;

/// <summary>Outbreak measures with seeding, spillover and immune populations.</summary>
public class OutbreakTests
{
    [Theory]
    [InlineData(Method.Exact)]
    [InlineData(Method.Tau)]
    [InlineData(Method.Langevin)]
    public void Cases_that_are_seeded_later_count_and_nothing_is_extinct_before_them(Method method)
    {
        const string Text = "state I = 0, R = 0; infected I; I -> R : I; at 10: I = I + 50";
        var (early, late) =
            (Run(Text, 10.5, 0.01, 50, method).Totals.Outbreaks!, Run(Text, 60, 0.01, 50, method).Totals.Outbreaks!);
        Assert.Equal((0, 1), (early.Extinction.Value, late.Extinction.Value));
        Assert.Equal(50, late.FinalSize.Mean, 1e-9);
        Assert.InRange(late.ExtinctionTime.Min, 11, 60);
    }

    [Fact]
    public void A_path_without_any_case_is_not_extinct_and_is_warned_of()
    {
        var run = Run("state I = 0; infected I; I -> : I; at 10: I = 5", 5, paths: 5, method: Method.Exact);
        Assert.Equal(0, run.Totals.Outbreaks!.Extinction.Value);
        Assert.Contains(run.Warnings, warning => warning.Contains("ever infected"));
    }

    [Theory]
    [InlineData("-> I : 2")]
    [InlineData("poisson J : 2; dI += 1 dJ")]
    public void With_spillover_extinct_means_that_nobody_is_infected_at_the_horizon(string spillover)
    {
        // The number infected has a Poisson law of mean 2.
        var outbreaks = Run(
            $"state I = 0; infected I; I -> : I; {spillover}", 20, paths: 4000, method: Method.Exact).Totals.Outbreaks!;
        Statistical.Near(Math.Exp(-2), outbreaks.Extinction);
        Statistical.MeanNear(40, outbreaks.FinalSize);
    }

    [Theory]
    [InlineData("")]
    [InlineData("; R -> I : 1e-12*R*I; R -> S : 1e-9*R")]
    public void The_immune_do_not_make_a_major_outbreak_look_minor(string leak)
    {
        var text = "state S = 2000, I = 1, R = 1e6; infected I; S -> I : 0.3*S*I/2000; I -> R : 0.1*I" + leak;
        Statistical.Near(1.0 / 3, Run(text, 600, paths: 1000, method: Method.Exact).Totals.Outbreaks!.EarlyExtinction);
    }
}
