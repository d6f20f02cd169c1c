using Sirocco.Simulation;
using Sirocco.Symbolic;

namespace Sirocco.Tests.Simulation;

public class TimelineTests
{
    [Theory]
    [InlineData("X' = if(t < 30, 2, 0.5)", 0.5, 30, 30)]
    [InlineData("X' = 0.5 + 3*exp(-0.01*t)", 0.5, 460, 660)]
    [InlineData("X' = 1.5 + 0.5*tanh(t - 500)", 2, 502, 504)]
    [InlineData("X' = 1/(1 + exp((t - 80)/5)) + 2", 2, 100, 115)]
    [InlineData("X' = 3*t/(10 + t)", 3, 990, 1500)]
    [InlineData("X' = min(1, max(0, (t - 20)/10))", 1, 29.8, 30)]
    [InlineData("X' = 1 + exp(-((t - 432)/0.01)^2)", 1, 432.02, 432.04)]
    [InlineData("X' = if(floor(t/7) == 50, 9, 1)", 1, 357, 370)]
    [InlineData("X' = if(abs(t - 500) < 0.001, 1000, 4)", 4, 500.001, 500.002)]
    [InlineData("real on = 0; X' = 1 + on*(189 - t); at 76: on = 1; at 189: on = 0", 1, 189, 189)]
    [InlineData("real b = 8; X' = b; at 20: b = b + 1; at 10: b = b/2", 5, 20, 20)]
    [InlineData("real clock = 0; clock' = 2; X' = if(clock > 100, 7, 1)", 7, 50, 50)]
    [InlineData("real b = 1; X' = b; when t >= 40: b = 6", 6, 40, 40)]
    public void A_rate_that_changes_once_has_a_late_value_and_a_last_change(
        string dynamics, double late, double soonest, double latest)
    {
        var model = Model.Parse($"state X = 1; {dynamics}");
        var timeline = Timeline.Of(model);
        Assert.True(timeline.EndsSteady);
        Assert.Equal(late, model.Evaluate(timeline.Late.Drift[0]), 1e-12);
        Assert.InRange(timeline.LastChange, soonest - 1e-9, latest + 1e-9);
    }

    [Theory]
    [InlineData("X' = if(t - 7*floor(t/7) < 5, 1, 0.5)*(1 + 0.3*cos(2*pi*t/365))", 2555)]
    [InlineData("X' = t/(10 + t)*(2 + sin(2*pi*t/12))", 12)]
    [InlineData("X' = 2 + sin(2*pi*max(0, t - 30)/10)", 10)]
    [InlineData("X' = -X; every 3: X = X + 1; every 2 from 0.5: X = X/2", 6)]
    [InlineData("real clock = 0; clock' = 1; every 365: clock = 0; X' = if(clock < 90, 2, 1)", 365)]
    [InlineData("real clock = 0; clock' = 1; when clock > 52: clock = 0; X' = if(clock < 9, 2, 1)", 52)]
    [InlineData("real off = 0; every 7 from 5: off = 1; every 7: off = 0; X' = 1 - off/2", 7)]
    public void Cycles_have_their_common_period(string dynamics, double period) =>
        Assert.Equal(period, Timeline.Of(Model.Parse($"state X = 1; {dynamics}")).Period!.Value, 1e-9 * period);

    [Theory]
    [InlineData("X' = log(1 + t)")]
    [InlineData("X' = 2 + sin(sqrt(t))")]
    [InlineData("X' = t*(1 + cos(t))")]
    [InlineData("real age = 0; age' = 1; X' = age")]
    public void A_rate_that_neither_settles_nor_repeats_is_irregular(string dynamics) =>
        Assert.False(Timeline.Of(Model.Parse($"state X = 1; {dynamics}")).IsRegular);

    [Theory]
    [InlineData("real off = 0; every 7 from 5: off = 1; every 7: off = 0; X' = 1 - off/2")]
    [InlineData("real a = 3; a' = 0.5; every 4 from 9: a = 1; at 2: a = 2*a; at 15.5: a = 7; X' = a")]
    [InlineData("real a = 0; every 2: a = 1; every 6: a = 5; X' = a")]
    public void A_clock_written_out_gives_the_same_solution(string dynamics)
    {
        var model = Model.Parse($"state X = 1; {dynamics}");
        var settings = new RunSettings { Time = 30, Every = 30 };
        Assert.Empty(Timeline.Of(model).Explicit.Events);
        Assert.Equal(Final(model), Final(model.WithDynamics(Timeline.Of(model).Explicit)), 1e-5);

        double Final(Model each) => Simulator.Run(each, settings).Final("X").Mean;
    }

    [Fact]
    public void Breakpoints_are_found_however_short_the_pulse()
    {
        var timeline =
            Timeline.Of(Model.Parse("state X = 1; X' = if(t - 7*floor(t/7) < 1e-4, 1, 0) + if(t > 9, 1, 2)"));
        Assert.Equal([1e-4, 7, 7.0001, 9], timeline.BreakpointsIn(0, 10), (a, b) => Math.Abs(a - b) < 1e-10);
        Assert.Equal(1e-4, timeline.ShortestSpell(10), 1e-10);
    }

    [Fact]
    public void A_model_that_does_not_change_keeps_its_equations()
    {
        var model = Model.Parse("state X = 1; X' = cos(t)^2 - X");
        Assert.Same(model.Dynamics, Timeline.Of(model).Late);
        Assert.True(Timeline.Of(model).Late.Drift[0].Uses(Dependence.Time));
    }
}
