namespace Sirocco.Generator.Tests;

/// <summary>The generator's reference simulation, against closed forms.</summary>
public class ReferenceTests
{
    private const double Gamma = 0.1;

    /// <summary>A reference whose margin were wider than this share of the recovery rate would detect little.</summary>
    private const double WidestMargin = 0.3;

    [Theory]
    [InlineData(0.3, false)]
    [InlineData(0.3, true)]
    [InlineData(0.5, false)]
    [InlineData(0.5, true)]
    public void Perturbed_transmission_costs_half_its_variance_in_Itos_sense_only(double sigma, bool isStratonovich)
    {
        var (model, s, i) = Sis(beta: 0.2);
        var noise = sigma * s * i;
        model.Brownians.Add(new Brownian("W", [new Effect(s, -noise), new Effect(i, noise)]));
        model.IsStratonovich = isStratonovich;
        AssertInvasion(0.2 - Gamma - (isStratonovich ? 0 : sigma * sigma / 2), model);
    }

    [Fact]
    public void The_mean_of_a_noisy_SIS_model_is_that_of_its_stationary_law()
    {
        // From the stationary density: ln I and I both have a mean drift of zero.
        const double Beta = 0.3;
        const double Variance = 0.04;
        var (model, s, i) = Sis(Beta);
        var noise = Math.Sqrt(Variance) * s * i;
        model.Brownians.Add(new Brownian("W", [new Effect(s, -noise), new Effect(i, noise)]));
        var mean = 2 * Beta * (Beta - Gamma - Variance / 2) / (2 * Beta * Beta - Variance * (Beta + Gamma));
        var reference = new Reference(model, seed: 1);
        Assert.Equal(Fate.Persists, reference.Fate);
        Assert.True(reference.Mean([i]).Admits(mean, 0), $"{reference.Mean([i])} is not {mean}");
    }

    [Fact]
    public void Compensated_jumps_add_the_mean_logarithm_of_their_factor_less_their_mean()
    {
        var (model, _, i) = Sis(beta: 0.05);
        var rate = new Parameter("lambda", 0.2, Dimension.Rate);
        model.Jumps = new Jumps(rate, 0, 1, IsCompensated: true, [new Effect(i, new JumpSize() * i)]);
        AssertInvasion(0.05 - Gamma + 0.2 * (2 * Math.Log(2) - 1 - 0.5), model);
    }

    [Theory]
    [InlineData(false)]
    [InlineData(true)]
    public void A_delay_gives_the_root_of_its_characteristic_equation(bool isDistributed)
    {
        const double Root = 0.08;
        const double Lag = 15;
        var kernel = isDistributed ? (1 - Math.Exp(-Root * Lag)) / (Root * Lag) : Math.Exp(-Root * Lag);
        var lag = new Parameter("tau", Lag, Dimension.Duration);
        AssertInvasion(Root, Sis((Root + Gamma) / kernel, i => new Delayed(i, lag, isDistributed)).Model);
    }

    [Theory]
    [InlineData(0.02)]
    [InlineData(0.3)]
    [InlineData(1.8)]
    public void Without_noise_the_rate_is_transmission_less_recovery(double beta)
    {
        var rate = new Reference(Sis(beta).Model, seed: 1).Invasion!;
        Assert.True(rate.Admits(beta - Gamma, 0), $"{rate} is not {beta - Gamma}");
    }

    [Fact]
    public void Weekends_count_by_their_share_of_the_week()
    {
        var weekday = Formula.Time - 7 * new Application(Function.Floor, Formula.Time / 7);
        var (model, _, _) = Sis(beta: 0.11, i => new Choice(weekday.Below(5), 1, 0.5) * i);
        model.Breakpoints.AddRange([new Breakpoint(5, 7), new Breakpoint(7, 7)]);
        model.Times = model.Times.WithCycle(7);
        AssertInvasion(0.11 * 6 / 7 - Gamma, model);
    }

    [Theory]
    [InlineData(0.02, "DiesOut")]
    [InlineData(0.095, "NearThreshold")]
    [InlineData(0.105, "NearThreshold")]
    [InlineData(0.3, "Persists")]
    public void The_fate_is_sure_only_clear_of_the_threshold(double beta, string fate) =>
        Assert.Equal(fate, new Reference(Sis(beta).Model, seed: 1).Fate.ToString());

    [Fact]
    public void A_lockdown_that_is_lifted_in_a_trough_below_the_smallest_double_ends_in_persistence()
    {
        // The prevalence falls to exp(-1000).
        const double End = 10_000;
        var (model, _, i) = Sis(beta: 0.3, i => new Choice(Formula.Time.Below(End), 0, i));
        model.Breakpoints.Add(new Breakpoint(End));
        model.Times = model.Times.WithChange(End);
        var reference = new Reference(model, seed: 1);
        Assert.Equal(Fate.Persists, reference.Fate);
        Assert.True(reference.Mean([i]).Admits(1 - Gamma / 0.3, 0));
    }

    [Fact]
    public void A_second_stable_state_persists_without_noise_and_is_metastable_with_it()
    {
        var (model, s, i) = Sis(beta: 1, i => i * i);
        Assert.Equal(Fate.Persists, new Reference(model, seed: 1).Fate);
        var noise = 0.05 * s * i;
        model.Brownians.Add(new Brownian("W", [new Effect(s, -noise), new Effect(i, noise)]));
        Assert.Equal(Fate.Metastable, new Reference(model, seed: 1).Fate);
    }

    private static void AssertInvasion(double expected, Epidemic model)
    {
        var rate = new Reference(model, seed: 1).Invasion!;
        Assert.True(rate.Admits(expected, 0), $"{rate} is not {expected}");
        Assert.InRange(rate.Margin, 0, WidestMargin * Gamma);
    }

    /// <summary>A closed SIS model in which half the hosts start infected.</summary>
    /// <param name="source">What infects, given the infectious.</param>
    private static (Epidemic Model, Variable S, Variable I) Sis(double beta, Func<Variable, Formula>? source = null)
    {
        var model = new Epidemic
        {
            Times = new TimeScales(1 / Gamma),
            Transmission = new Parameter("beta", beta, Dimension.Rate.TimesPeople(-1)),
            Horizon = 100,
        };
        var s = model.Declare("S", Role.Host, 0.5);
        var i = model.Declare("I", Role.Host, 0.5, strain: 0);
        model.Groups.Add(new HostGroup("", 1, s, [], [i], Recovered: null, Vaccinated: null));
        model.Flows.Add(new Flow(s, i, model.Transmission * s * (source?.Invoke(i) ?? i)));
        model.Flows.Add(new Flow(i, s, Gamma * i));
        return (model, s, i);
    }
}
