namespace Sirocco.Tests.Simulation.Ode;

public class OdeEventTests
{
    [Fact]
    public void The_state_at_an_events_time_is_the_one_after_it()
    {
        var solved = new Solved("state X = 1; X' = -X; at 0: X = 3; every 0.1: X = 2*X", 1);
        solved.Is(3, "X", 0);
        solved.Is(3 * 4 * Math.Exp(-0.29), "X", 0.29);
        solved.Is(3 * 8 * Math.Exp(-0.3), "X", 0.3);
        solved.Is(3 * 1024 * Math.Exp(-1), "X", 1);
    }

    [Fact]
    public void Right_hand_sides_see_the_state_before_and_events_apply_in_order()
    {
        var solved = new Solved("state X = 1, Y = 5; X' = 0; Y' = 0; at 1: X = Y, Y = X; at 1: X = 10*X", 2);
        solved.Is(50, "X", 2);
        solved.Is(1, "Y", 2);
    }

    [Theory]
    [InlineData("X > 2")]
    [InlineData("X >= 2")]
    [InlineData("X == 2")]
    public void A_trigger_fires_where_its_condition_turns_true(string condition)
    {
        var solved = new Solved($"state X = 1, N = 0; X' = X; N' = 0; when {condition}: X = 1, N = N + 1", 10);
        solved.Is(14, "N", 10);
        solved.Is(Math.Exp(10 - (14 * Math.Log(2))), "X", 10);
    }

    [Fact]
    public void A_trigger_that_holds_at_the_start_waits_until_it_has_been_false() =>
        new Solved("state N = 0; N' = 0; when cos(t) > 0.999999: N = N + 1", 20).Is(3, "N", 20);

    [Fact]
    public void A_trigger_on_time_is_seen_at_that_time() => new Solved("state X = 1; X' = 0; when t >= 25: X = 50", 50).Is(50, "X", 25);

    [Fact]
    public void One_event_can_set_off_another() => new Solved("state X = 0, Y = 0; X' = 0; Y' = 0; when X > 1: Y = 7; at 1: X = 2", 2).Is(7, "Y", 1);

    [Theory]
    [InlineData("state S = 5; S' = -S; at 1: S = S - 4", "would make S negative")]
    [InlineData("state S = 0; S' = 1; when S > 1: S = 0; when S < 0.5: S = 2", "without end")]
    public void An_impossible_event_is_named(string text, string message)
    {
        var error = Assert.Throws<ComputationException>(() => new Solved(text, 3)["S", 3]);
        Assert.Contains(message, error.Message);
        Assert.Contains("(line 1)", error.Message);
    }
}
