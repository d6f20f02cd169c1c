using Sirocco.Simulation;

namespace Sirocco.Tests.Simulation.Counts;

public class TauTests
{
    // A leap of a share s of a compartment inflates its variance by about s.
    private const double VarianceBias = 0.04;

    [Theory]
    [InlineData("state X = 1e7; X -> : X", 1353352.832366127, 1170196.443478785)]
    [InlineData("state X = 1e7; X -> : t*X", 1353352.832366127, 1170196.443478785)]
    [InlineData("state X = 0; -> X : 1e9*t", 2e9, 2e9)]
    [InlineData("state X = 0; -> X : 5e6; X -> : 5*X", 999954.6000702375, 999954.6000702375)]
    [InlineData("state X = 1e5; X -> 2 X : 2*X; X -> : X", 738905.609893065, 14162728.180264074)]
    [InlineData("state X = 0, Y = 0; -> Y : 1e9; -> X : if(t > 1 and t < 1.001, 3000, 0)", 3, 3)]
    [InlineData("state X = 0; real Y = 1e7; Y' = -Y; -> X : Y", 8646647.167633873, 8646647.167633873)]
    [InlineData("state X = 0; -> X : 1e6; at 1.5: X = 0", 5e5, 5e5)]
    public void Leaps_have_the_moments_of_the_exact_process(string text, double mean, double variance)
    {
        var counted = new Counted(text, Method.Tau, 1000, [0.7, 2]);
        Counted.HasMoments(counted["X"], mean, variance, VarianceBias);
        Assert.True(counted.Transitions < 1000 * 100_000);
    }

    [Fact]
    public void A_switch_of_regime_ends_a_leap() =>
        Counted.HasMean(new Counted("state X = 0; regimes on, off; on -> off : 1; -> X : if(on, 1e9, 0)", Method.Tau, 4000, [50])["X"], 1e9);

    [Fact]
    public void The_bias_of_the_mean_is_of_second_order_in_the_step()
    {
        Assert.Equal(2, Math.Log2(Bias(0.1) / Bias(0.05)), 0.2);

        static double Bias(double dt) => new Counted("state X = 1e14; X -> : X", Method.Tau, 1, [2], dt)["X"][0] - (1e14 * Math.Exp(-2));
    }

    [Theory]
    [InlineData(double.PositiveInfinity)]
    [InlineData(100)]
    public void Many_exits_never_overdraw_a_compartment(double dt)
    {
        var exits = string.Concat(Enumerable.Range(1, 9).Select(i => $"; state Y{i} = 0; X -> Y{i} : {i}*X"));
        var counted = new Counted("state X = 1e6" + exits, Method.Tau, 200, [10], dt);
        Assert.All(Enumerable.Range(0, 200), path => Assert.Equal(1e6, Enumerable.Range(1, 9).Sum(i => counted[$"Y{i}"][path])));
        Assert.All(counted["X"], value => Assert.Equal(0, value));
        Counted.HasMean(counted["Y9"], 2e5);
        Assert.Equal(PathFlags.None, counted.Flags);
    }

    [Fact]
    public void A_leap_does_not_pass_the_root_of_a_rate() =>
        Assert.All(new Counted("state I = 100; -> I : I*(1e7 - I)/1e7", Method.Tau, 20, [60])["I"], value => Assert.Equal(1e7, value));

    // In a large population the final size z solves z = 1 - s0 exp(-2z), and the peak is 1 - (1 + ln(2 s0))/2.
    [Fact]
    public void A_large_epidemic_has_its_final_size_and_peak()
    {
        var outbreaks = new Counted("state S = 999e6, I = 1e6, R = 0; infected I; S -> I : 2*S*I/1e9; I -> R : I", Method.Tau, 20, [100]).Outbreaks;
        Counted.HasMean(outbreaks.Select(each => each.FinalSize / 1e9), Enumerable.Range(0, 200).Aggregate(1.0, (z, _) => 1 - (0.999 * Math.Exp(-2 * z))), bias: 1e-4);
        Counted.HasMean(outbreaks.Select(each => each.Peak / 1e9), 1 - ((1 + Math.Log(2 * 0.999)) / 2), bias: 1e-3);
        Assert.All(outbreaks, each => Assert.InRange(each.ExtinctionTime, 20, 100));
    }
}
