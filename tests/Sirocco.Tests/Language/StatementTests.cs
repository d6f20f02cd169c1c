using Sirocco.Models;
using Sirocco.Symbolic;
using static Sirocco.Tests.Language.Texts;

namespace Sirocco.Tests.Language;

public class StatementTests
{
    [Theory]
    [InlineData("dX = (a - X) dt + b*X dW")]
    [InlineData("dX = a dt - X*dt + dW*b*X")]
    [InlineData("dX(t) = [a - X(t)]dt + b*X(t) dW(t)")]
    [InlineData("dX = a dt - X*(dt - b dW)")]
    [InlineData("dX(t) = (a - X(t⁻)) dt + b*X(t-) dW")]
    [InlineData("dX(t) = (a - X) dt\n + b*X dW,\nS' = a,\nparam c = 1,\n d1 = 2")]
    [InlineData("X' = a - X; dX += b*X dW")]
    [InlineData("dX += b*X dW\ndX/dt = a - X")]
    [InlineData("dX = (a  # inflow\n\n  - X) dt +\n b*X dW")]
    [InlineData("dX = a dt\n  # outflow\n  - X dt\n  + b*X dW")]
    public void An_equation_may_be_written_in_many_ways(string text)
    {
        var state = DynamicsOf(text).States[2];

        Assert.Equal(Formula("a - X"), state.OwnDrift);
        Assert.Equal(Formula("b*X"), Assert.Single(state.Noise));
    }

    [Fact]
    public void An_initial_value_may_be_written_at_time_zero() => Assert.Equal(9, Model.Parse("state S(0) = 10 - I, I(0) = 1; S -> I : S")["S"]);

    [Theory]
    [InlineData("without noise in s")]
    [InlineData("in s without noise")]
    public void A_claim_takes_its_qualifiers_in_either_order(string qualifiers) =>
        Assert.True(Assert.Single(Model.Parse($"{Preamble}scenario s; claim \"c\" {qualifiers}: always(S > 0)").Definition.Claims).IsWithoutNoise);

    [Fact]
    public void Sbml_in_place_of_a_model_is_pointed_to_import() =>
        Assert.Contains("sirocco import", Assert.Single(ErrorsOf("<?xml version=\"1.0\"?>\n<sbml/>")).Fix);

    [Fact]
    public void Flows_make_the_drift_and_a_line_that_begins_with_an_arrow_is_a_new_one()
    {
        var dynamics = DynamicsOf("2 S → I : a*S\n-> S : b\nS + I -> 2*I : h\nI -> : I\ndS += S dW");

        Assert.Equal([Formula("b - 2*a*S - h"), Formula("a*S + h - I"), Expr.Zero], dynamics.Drift);
        Assert.Equal(["2 S → I", "-> S", "S + I -> 2*I", "I ->"], dynamics.Flows.Select(flow => flow.Label));
    }

    [Fact]
    public void Perturbing_a_parameter_adds_noise_wherever_it_drives()
    {
        var dynamics = DynamicsOf("let force = a*I; S -> I : force*S; X' = b - 2*a; poisson J : 1; perturb a by h*I dW + b dJ");

        Assert.Equal([Formula("-h*S*I^2"), Formula("h*S*I^2"), Formula("-2*h*I")], dynamics.States.Select(state => state.Noise[0]));
        Assert.Equal([Formula("-b*S*I"), Formula("b*S*I"), Formula("-2*b")], dynamics.Jumps[0].Sizes);
    }

    [Fact]
    public void Two_perturbed_parameters_may_not_multiply_each_other() =>
        Assert.All(ErrorsOf(Preamble + "X' = a*b; perturb a by dW; perturb b by dW"), error => Assert.Equal("E306", error.Code));

    [Fact]
    public void Stratonovich_changes_the_reading_of_the_noise() =>
        Assert.Equal(Formula("b^2*X/2"), DynamicsOf("dX = b*X dW; stratonovich").ItoDrift[2]);

    [Theory]
    [InlineData("normal(a, b)", 2, 13)]
    [InlineData("uniform(a, h)", 3.5, 13)]
    [InlineData("exponential(b)", 3, 18)]
    [InlineData("lognormal(0, 0.5)", 1.1331484530668263, 1.6487212707001282)]
    public void A_jump_size_has_the_moments_of_its_law(string law, double mean, double meanSquare)
    {
        var model = Model.Parse(Preamble + $"compensated poisson J : 0.5 with Y ~ {law}; dX = Y dJ");
        var jump = Assert.Single(model.Dynamics.Jumps);

        Assert.Equal(-0.5 * mean, model.Evaluate(model.Dynamics.ItoDrift[2]), 1e-9);
        Assert.Equal(meanSquare, model.Evaluate(jump.Mean(jump.Sizes[2] * jump.Sizes[2])), 1e-9);
    }

    [Fact]
    public void A_regime_is_a_condition_and_an_arrow_between_two_is_a_switch()
    {
        var dynamics = DynamicsOf("calm -> storm : 0.6; storm -> calm : a; regimes calm, storm; X' = if(storm, a, b)");

        Assert.Equal([new RegimeSwitch(0, 1, 0.6), new RegimeSwitch(1, 0, Formula("a"))], dynamics.Switches);
        Assert.Equal(Call.If(Call.Equal(Symbol.Regime, 1), Formula("a"), Formula("b")), dynamics.Drift[2]);
    }

    [Fact]
    public void Events_keep_their_times_and_order()
    {
        var events = DynamicsOf("at 25: X = 50\nevery a: S = 0.8*S, I = I + 0.2*S\nevery a from 0: X = 1\nwhen I > 30: X = 0").Events;

        Assert.Equal([(25, null), (Formula("a"), Formula("a")), (0, Formula("a"))], events.OfType<TimedEvent>().Select(each => (each.First, each.Period)));
        Assert.Equal([new Assignment(0, Formula("0.8*S")), new Assignment(1, Formula("I + 0.2*S"))], events[1].Assignments);
        Assert.Equal(Formula("30 < I"), Assert.IsType<TriggeredEvent>(events[3]).Condition);
        Assert.Equal("when I > 30 (line 5)", events[3].Label);
    }

    [Fact]
    public void Derived_values_follow_overrides_and_scenarios_build_on_each_other()
    {
        var model = Model.Parse("""
            scenario later: a = 2*a, early, time 50
            scenario early: a = 5, I = 4, time 20
            scenario twice: early, a = 2*a
            param a = 1, N = 100*a in [0, 2000]
            state S = N - I, I = 1
            history I = a*exp(t)
            time 10
            """);

        Assert.Equal((99, 10), (model["S"], model.Horizon));
        Assert.Equal((496, 20), (model.WithScenario("early")["S"], model.WithScenario("early").Horizon));
        Assert.Equal((196, 50), (model.WithScenario("later")["S"], model.WithScenario("later").Horizon));
        Assert.Equal((996, 20), (model.WithScenario("twice")["S"], model.WithScenario("twice").Horizon));
        Assert.Equal((0, 2000), model.Definition.Parameters[1].Range);
        Assert.Equal(model.ParseExpression("a*exp(t)"), model.Dynamics.States[1].History);
    }

    [Fact]
    public void A_claim_is_split_into_its_hypotheses_and_conclusions()
    {
        var claim = Model.Parse(Preamble + """
            scenario s: a = 1
            claim "T <1>" without noise in s: 0 < a < b and (a > 1 or b > 1)
                implies extinct and always(S > 0 and S <= S(0)) and growth(I) <= -a  # remark
            """).Definition.Claims[0];

        Assert.Equal(("T <1>", true, "s"), (claim.Name, claim.IsWithoutNoise, Assert.Single(claim.Scenarios)));
        Assert.Equal(["0 < a", "a < b", "a > 1 or b > 1"], claim.Hypotheses.Select(each => each.Text));
        Assert.Equal(["extinct", "always(S > 0)", "always(S <= S(0))", "growth(I) <= -a"], claim.Conclusions.Select(each => each.Text));
        Assert.Equal(new Comparison(new Query(QueryKind.Growth, Formula("I")), "<=", Formula("-a")), claim.Conclusions[3].Condition!.Comparison);
    }

    [Fact]
    public void A_figure_keeps_its_settings()
    {
        var model = Model.Parse(Preamble + """
            param c = 1 in [1, 9]
            scenario s: b = 4
            figure one "A \"caption\" in $\LaTeX$": paths(I, S + I), scenario s, h = 6, curves a = [0, b/2],
                band, noise_free, log, samples 3, paths 200, method euler, time 2*h, dt 0.01
            figure two: histogram, at [500, 400]
            figure three: threshold_map, over a in [0, 1], over_log c, points 50
            figure four: curve(r0, mean(I)), over c
            """);
        var figures = model.Definition.Figures;

        Assert.Equal("A \"caption\" in $\\LaTeX$", figures[0].Caption);
        Assert.Equal(["I", "S + I"], figures[0].Outputs.Select(each => each.Name));
        Assert.Equal([("a = 0", 0), ("a = b/2", 2)], figures[0].Curves.Select(each => (each.Label, each.Apply(figures[0].Apply(model))["a"])));
        Assert.True(figures[0] is { HasBand: true, HasNoiseFree: true, IsLogarithmic: true, IsTogether: false, Samples: 3, Paths: 200, Method: "euler", Step: 0.01 });
        Assert.Equal(12, figures[0].Apply(model).Evaluate(figures[0].Horizon!));
        Assert.Equal([400, 500], figures[1].Times);
        Assert.Equal([new FigureAxis("a", 0, 1, false), new FigureAxis("c", 1, 9, true)], figures[2].Axes);
        Assert.Equal(["r0", "mean(I)"], figures[3].Measures);
    }

    [Theory]
    [InlineData("0.419", 0.41875, true)]
    [InlineData("0.4190", 0.41875, false)]
    [InlineData("-1.049", -1.04875, true)]
    [InlineData("2.8e-6", 2.84e-6, true)]
    [InlineData("2.8e-6", 2.86e-6, false)]
    [InlineData("15", 15.4, true)]
    public void A_printed_number_agrees_to_its_last_digit(string digits, double value, bool agrees) =>
        Assert.Equal(agrees, Model.Parse(Preamble + $"printed \"x\": a = {digits}").Definition.PrintedNumbers[0].Agrees(value));

    [Fact]
    public void The_written_form_keeps_lets_and_functions_by_name()
    {
        var written = Model.Parse(Preamble + "let N = S + I, G(x) = x/N; dX = G(N(t - a)) dt - N dW").Definition.Written.Value;

        Assert.Equal(["S + I", "x/N"], written.OfType<WrittenLet>().Select(each => each.Value.ToString()));
        Assert.Equal([("G(N(t - a))", "t"), ("-N", "W")], Assert.IsType<WrittenEquation>(written[2]).Terms.Select(term => (term.Coefficient.ToString(), term.Driver)));
    }

    [Fact]
    public void Fifty_groups_with_dense_contacts_are_well_within_the_limits()
    {
        var groups = Enumerable.Range(0, 50).ToList();
        var model = Model.Parse("param gamma = 2\n" + string.Concat(groups.Select(i => $"""
            param {string.Join(", ", groups.Select(j => $"c{i}_{j} = {i + j}"))}
            state S{i} = 9, I{i} = 1, R{i} = 0
            let N{i} = S{i} + I{i} + R{i}
            S{i} -> I{i} : S{i}*({string.Join(" + ", groups.Select(j => $"c{i}_{j}*I{j}/N{j}"))})
            I{i} -> R{i} : gamma*I{i}

            """)));

        Assert.Equal(150, model.StateNames.Count);
        Assert.Equal((0.9 * 1225) - 2, model.Evaluate(model.Dynamics.Drift[1]), 1e-9);
    }
}
