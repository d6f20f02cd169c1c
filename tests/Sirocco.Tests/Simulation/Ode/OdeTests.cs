using Sirocco.Simulation;
using Sirocco.Simulation.Ode;

namespace Sirocco.Tests.Simulation.Ode;

public class OdeTests
{
    private const string Logistic = "state X = 0.01; X' = X*(1 - X)";

    [Theory]
    [InlineData(1e-4)]
    [InlineData(1e-7)]
    [InlineData(1e-10)]
    public void The_error_follows_the_tolerance_between_steps_too(double tolerance)
    {
        var solved = new Solved(Logistic, 12, tolerance);
        for (var t = 0.1; t < 12; t += 0.1)
        {
            solved.Is(LogisticAt(t), "X", t, 20 * tolerance);
        }
    }

    [Fact]
    public void Bounded_steps_show_the_declared_order()
    {
        Assert.Equal(DormandPrincePair.Order, Math.Log2(Error(0.1) / Error(0.05)), 0.3);

        static double Error(double dt) => Math.Abs(new Solved("state X = 1; X' = -X", 4, tolerance: 1, dt)["X", 4] - Math.Exp(-4));
    }

    [Fact]
    public void The_output_grid_changes_nothing()
    {
        var fine = new Solved(Logistic, 10);
        _ = Enumerable.Range(1, 99).Sum(i => fine["X", i / 10.0]);
        Assert.Equal(new Solved(Logistic, 10)["X", 10], fine["X", 10]);
    }

    [Fact]
    public void Noise_jumps_and_switches_are_off()
    {
        var solved = new Solved("state X = 1; brownian W; regimes a, b; a -> b : 5; poisson J : 2; dX = if(a, -X, X) dt + X dW + X dJ", 1);
        solved.Is(Math.Exp(-1), "X", 1);
    }

    // The values at t = 1e11 are those of the Bari test set for initial value problems.
    [Fact]
    public void Robertsons_stiff_reactions_reach_the_published_values()
    {
        var solved = new Solved("state A = 1, B = 0, C = 0; A -> B : 0.04*A; B -> C : 3e7*B^2; B -> A : 1e4*B*C", 1e11);
        solved.Is(0.2083340149701255e-7, "A", 1e11, 1e-5);
        solved.Is(0.8333360770334713e-13, "B", 1e11, 1e-5);
    }

    // The value is that of the same test set.
    [Fact]
    public void Van_der_Pols_oscillator_passes_between_stiff_and_fast_stretches() =>
        new Solved("real x = 2, y = 0; x' = y; y' = 1e6*((1 - x^2)*y - x)", 2).Is(1.706167732170483, "x", 2);

    [Fact]
    public void A_stiff_state_is_interpolated_along_its_slow_curve()
    {
        var solved = new Solved("real X = 1; X' = -1e9*(X - cos(t)) - sin(t)", 50);
        for (var t = 0.37; t < 50; t += 0.37)
        {
            Assert.Equal(Math.Cos(t), solved["X", t], 1e-7);
        }
    }

    [Fact]
    public void A_decaying_compartment_keeps_its_relative_accuracy_and_then_underflows()
    {
        var solved = new Solved("state S = 1000, I = 1; S' = 1000 - S - I; I' = -2*I", 1000);
        solved.Is(Math.Exp(-460), "I", 230, 1e-6);
        Assert.Equal(PathFlags.None, solved.Flags);
        Assert.Equal(0, solved["I", 1000]);
        Assert.Equal(PathFlags.Underflow, solved.Flags);
    }

    [Fact]
    public void So_does_one_that_is_tied_to_a_stiff_exchange()
    {
        const double Fast = 1e6;
        var solved = new Solved("state S = 5, E = 1, I = 0; -> S : 5; S -> : S; E -> I : 1e6*E; I -> E : 1e6*I; I -> S : 2*I", 500);
        var rate = -2 * Fast / (Fast + 1 + Math.Sqrt((Fast * Fast) + 1));
        Assert.Equal(rate, Math.Log(solved["I", 100] / solved["I", 500]) / -400, 1e-8);
    }

    [Fact]
    public void An_empty_compartment_stays_empty_under_the_implicit_method()
    {
        var solved = new Solved("state S = 1, V = 0, I = 0; S -> V : 1e7*S; V -> S : 1e7*(2 + sin(t))*V; S -> I : 1e3*S*I; I -> S : I", 100);
        Assert.Equal(0, solved["I", 100]);
        Assert.Equal(PathFlags.None, solved.Flags);
    }

    [Fact]
    public void A_long_chain_fills_from_empty()
    {
        var chain = string.Concat(Enumerable.Range(1, 30).Select(i => $"; state X{i} = 0; X{i - 1} -> X{i} : X{i - 1}"));
        var solved = new Solved("state X0 = 1" + chain, 40);
        solved.Is(Math.Exp(-20) * Enumerable.Range(1, 29).Aggregate(1.0, (term, k) => term * 20 / k), "X29", 20);
        Assert.Equal(PathFlags.None, solved.Flags);
    }

    [Theory]
    [InlineData("state X = 0; X' = t^8", 2, 512.0 / 9)]
    [InlineData("state X = 0; X' = max(0, t - 1)^8", 2, 1.0 / 9)]
    [InlineData("state X = 1; X' = -sqrt(X)", 3, 0)]
    [InlineData("state X = 0; X' = if(t < 1, sqrt(1 - t), 0)", 2, 2.0 / 3)]
    [InlineData("state X = 1; X' = if(t > 500 and t < 500.001, 1000, 0)", 1000, 2)]
    [InlineData("state X = 1; X' = if(abs(t - 500) < 0.001, 1000, 0)", 1000, 3)]
    [InlineData("state X = 1; X' = if((t - 500)^2 < 1e-6, 1000, 0)", 1000, 3)]
    [InlineData("state X = 1; X' = max(0, 1000 - 1e6*abs(t - 123))", 1000, 2)]
    [InlineData("state X = 1; X' = 100*exp(-((t - 432)/0.01)^2)/sqrt(pi)", 1000, 2)]
    [InlineData("state X = 0; X' = if(t - 7*floor(t/7) < 0.001, 1000, 0)", 700, 100)]
    [InlineData("state X = 0; X' = if(sin(2*pi*t) > cos(0.001*pi), 1000, 0)", 50, 50)]
    [InlineData("state X = 0; X' = floor(t)", 10.5, 50)]
    [InlineData("state X = 1; X' = floor(X)", 1 + (1.0 / 2) + (1.0 / 3) + 0.125, 4.5)]
    [InlineData("state X = 1, Y = 0; Y' = 1; X' = if(abs(Y - 500) < 0.001, 1000, 0)", 1000, 3)]
    [InlineData("state X = 0; X' = if(X > 1, -1, 1)", 10, 1)]
    [InlineData("state X = 0; X' = if(X >= 1, -1, 3 - t)", 4, 0.5)]
    [InlineData("state X = 0; X' = 2.5 - floor(X)", 10, 3)]
    [InlineData("state X = 0; X' = integral(u, 0, 1, exp(u*X)) - integral(u, 0, 1, exp(u*X) - 1)", 2, 2)]
    public void Rough_equations_reach_their_closed_forms(string text, double time, double expected) => new Solved(text, time).Is(expected, "X", time);

    // While I is held at 0.05, people leave S as fast as they leave I.
    [Fact]
    public void A_threshold_policy_holds_prevalence_at_the_threshold()
    {
        var solved = new Solved("state S = 0.99, I = 0.01, R = 0; S -> I : if(I > 0.05, 0.1, 3)*S*I; I -> R : I", 40);
        var early = solved["S", 2];
        solved.Is(0.05, "I", 8);
        solved.Is(early - (6 * 0.05), "S", 8);
        Assert.InRange(solved["I", 40], 0, 0.001);
    }

    [Fact]
    public void A_state_that_is_a_difference_of_large_terms_does_not_stall() =>
        Assert.Equal(0, new Solved("real X = 0, Y = 0; Y' = 0.3*(1 - Y); X' = 1 - Y - X", 2000)["X", 2000], 1e-12);

    [Theory]
    [InlineData("state X = 1; dX = X^2 dt", 2, "X blew up near t = 1")]
    [InlineData("state X = 1; X' = 1/(1 - t)^2", 2, "X blew up near t = 1")]
    [InlineData("state X = 1; X' = X", 1000, "X blew up near t = 667")]
    [InlineData("real X = 0, Y = 1; Y' = -1; X' = sqrt(Y)", 2, "X has no rate of change near t = 1, because sqrt(Y) is undefined at Y = -")]
    [InlineData("state X = 0; X' = 1/X", 2, "X has no rate of change near t = 0, because 1/X is infinite at X = 0")]
    [InlineData("real X = 1; X' = -1/X", 2, "near t = 0.5")]
    [InlineData("real X = 1, Y = 2; X' = if(X > 0, -1, 1); Y' = if(Y > 0, -1, 1)", 5, "switches back and forth without end near t = 2")]
    public void A_solution_that_cannot_go_on_says_why(string text, double horizon, string reason)
    {
        var solved = new Solved(text, horizon);
        Assert.True(double.IsNaN(solved["X", horizon]));
        Assert.Contains(reason, solved.Failure);
        Assert.True(solved.Flags.HasFlag(PathFlags.Failed));
    }

    [Fact]
    public void Values_before_a_blow_up_stand() => new Solved("state X = 1; dX = X^2 dt", 2).Is(100, "X", 0.99, 1e-6);

    [Fact]
    public void A_flow_that_does_not_vanish_stops_when_its_source_is_empty()
    {
        var solved = new Solved("state S = 250, V = 0; S -> V : 100", 10);
        solved.Is(200, "V", 2);
        solved.Is(250, "V", 10, 1e-9);
        Assert.Equal(0, solved["S", 10], 1e-12);
        Assert.Equal(PathFlags.Boundary, solved.Flags);
    }

    [Theory]
    [InlineData("100")]
    [InlineData("if(S > 0, 100, 0)")]
    public void Then_it_passes_on_what_comes_in(string rate) => new Solved($"state S = 250, V = 0; -> S : 10; S -> V : {rate}", 100).Is(1250, "V", 100, 1e-8);

    [Fact]
    public void A_drift_that_does_not_vanish_is_held_at_zero_until_it_turns()
    {
        var solved = new Solved("state X = 0.5; X' = t - 3", 5);
        Assert.Equal(0, solved["X", 2]);
        solved.Is(2, "X", 5);
        Assert.Equal(PathFlags.Boundary, solved.Flags);
    }

    // Groups that are all alike behave as one, whose final size z solves z = 1 - s0 exp(-2z).
    [Theory]
    [InlineData("")]
    [InlineData("; state Z = 1; Z' = 1e6*(1 + I0 - Z)")]
    public void A_dense_model_of_150_states_has_the_final_size_of_one_group(string stiffness)
    {
        var groups = Enumerable.Range(0, 50).ToList();
        var text = string.Join('\n', groups.Select(i =>
            $"state S{i} = 0.999, I{i} = 0.001, R{i} = 0; I{i} -> R{i} : I{i}\nS{i} -> I{i} : S{i}*({string.Join(" + ", groups.Select(j => $"{1 + ((i + j) % 50 * 2)}*I{j}"))})/1250"));
        var z = Enumerable.Range(0, 200).Aggregate(1.0, (size, _) => 1 - (0.999 * Math.Exp(-2 * size)));
        new Solved(text + stiffness, 100).Is(z, "R7", 100);
    }

    private static double LogisticAt(double t) => 1 / (1 + (99 * Math.Exp(-t)));
}
