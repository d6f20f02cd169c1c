using Sirocco.Simulation;

namespace Sirocco.Tests.Simulation.Ode;

public class OdeDelayTests
{
    // By the method of steps, X' = -X(t - lag) from a history of 1 is the sum of (-1)^k (t - (k - 1) lag)^k / k!.
    [Theory]
    [InlineData(1, 10)]
    [InlineData(0.3, 3)]
    [InlineData(0.001, 3)]
    [InlineData(1e-9, 3)]
    [InlineData(0, 3)]
    public void A_discrete_delay_follows_the_method_of_steps(double lag, double horizon)
    {
        var solved = new Solved(FormattableString.Invariant($"param tau = {lag}; real X = 1; X' = -X(t - tau)"), horizon);
        for (var t = 0.25; t <= horizon; t += 0.25)
        {
            var terms = Enumerable.Range(0, 60).Select(k => Enumerable.Range(1, k).Aggregate(1.0, (term, i) => -term * Math.Max(0, t - ((k - 1) * lag)) / i));
            Assert.Equal(terms.Sum(), solved["X", t], 2e-8);
        }
    }

    [Theory]
    [InlineData("history X = 0; X' = X(t - 1)", 3, 3.5)]
    [InlineData("history X = if(t > -0.501 and t < -0.5, 1000, 0); X' = X(t - 1)", 1, 2)]
    [InlineData("history X = exp(t); X' = exp(1)*X(t - 1)", 5, 148.4131591025766)]
    [InlineData("state Y = 0; Y' = 0; at 1: Y = 1; at 1.001: Y = 0; X' = 1000*Y(t - 2)", 10, 2)]
    [InlineData("state Y = 0; Y' = 1; X' = if(Y(t - 2) > 1, 1, 0)", 10, 8)]
    [InlineData("state Y = 0; Y' = 1; X' = 0; when Y(t - 2) > 1: X = Y + Y(t - 1)", 10, 5)]
    [InlineData("state Y = 0; Y' = 1; X' = integral(u, 0, 1, if(Y(t - u) > 2, 1, 0))", 10, 8.5)]
    [InlineData("real Y = 0; history Y = t; Y' = 1; X' = integral(u, 0, 1, Y(t - u^2))", 3, 4.5)]
    [InlineData("real Y = 0; history Y = t; Y' = 1; X' = integral(u, 0, 1, Y*exp(-Y*u)*exp(Y - Y(t - u))) - integral(u, 0, 1, Y*exp((1 - Y)*u))", 3, 1)]
    public void Rough_pasts_reach_their_closed_forms(string text, double time, double expected) => new Solved("state X = 1; " + text, time).Is(expected, "X", time);

    [Fact]
    public void A_stiff_delay_equation_follows_its_solution()
    {
        var solved = new Solved("real X = 0; history X = sin(t); X' = cos(t) - 1e6*(X - sin(t)) + 1000*(X(t - 0.5) - sin(t - 0.5))", 20);
        solved.Is(Math.Sin(20), "X", 20);
    }

    // With a history of exp(t/2), X stays so when the rate of growth is 1/2 over the kernel's Laplace transform there.
    [Theory]
    [InlineData("1", "0, 2", 1.2642411176571153)]
    [InlineData("1", "1, 2", 0.4773024370823822)]
    [InlineData("if(u < 0.7, 1, 3)", "0, 2", 2.6114757118461998)]
    [InlineData("if(abs(u - 1) < 1e-6, 5e5, 0)", "0, 2", 0.6065306597126334)]
    [InlineData("exp(-((u - 1)/0.001)^2)/(0.001*sqrt(pi))", "0, 2", 0.6065306976208008)]
    [InlineData("exp(-((u - 0.777)/0.0002)^2)/(0.0002*sqrt(pi))", "0, 2", 0.6780732235750662)]
    [InlineData("1/sqrt(u)", "0, 2", 2.1123376346617198)]
    [InlineData("u^(-0.9)", "0, 2", 9.950314846946803)]
    [InlineData("1/sqrt(2 - u)", "0, 2", 1.5219186726221292)]
    public void Any_kernel_gives_the_growth_that_its_Laplace_transform_does(string kernel, string limits, double transform)
    {
        var text = FormattableString.Invariant($"state X = 1; history X = exp(t/2); X' = 0.5/{transform}*integral(u, {limits}, ({kernel})*X(t - u))");
        new Solved(text, 10).Is(Math.Exp(5), "X", 10);
    }

    [Fact]
    public void A_gamma_kernel_equals_its_linear_chain()
    {
        const string Shared = "state S = 0.9, I = 0.1; S' = 0.2*(1 - S) - 2*S*H; I' = 2*S*H - I; ";
        var delayed = new Solved(Shared + "let H = integral(u, 0, 15, 27*u^2*exp(-3*u)/2*I(t - u))", 40);
        var chain = new Solved(Shared + "state A = 0.1, B = 0.1, H = 0.1; A' = 3*(I - A); B' = 3*(A - B); H' = 3*(B - H)", 40);
        for (var t = 1.0; t <= 40; t += 3)
        {
            delayed.Is(chain["I", t], "I", t);
        }
    }

    // The slope is the root of z + 0.7 = 0.4 (1 - exp(-5z))/(5z).
    [Fact]
    public void Kouyates_first_figure_keeps_its_slope_to_the_end()
    {
        var solved = new Solved(
            """
            state S = 15, I = 8, R = 0
            let H = integral(u, 0, 5, I(t - u)/(1 + I(t - u))/5)
            S' = 5 - 0.2*S - 0.016*S*H + 0.06*R
            I' = 0.016*S*H - 0.7*I
            R' = 0.4*I - 0.26*R
            """,
            1000);
        Assert.Equal(-0.1325672, Math.Log(solved["I", 900] / solved["I", 1000]) / -100, 1e-7);
        Assert.Equal(PathFlags.None, solved.Flags);
    }

    [Fact]
    public void Outputs_can_look_back()
    {
        const string Lagged = "X(t - 3)", Summed = "integral(u, 0, 7, sin(X(t - u)))";
        var solved = new Solved("state X = 0; X' = 1", 100, outputs: [Lagged, Summed]);
        solved.Is(1 - Math.Cos(2), Summed, 2);
        solved.Is(47, Lagged, 50);
        solved.Is(Math.Cos(83) - Math.Cos(90), Summed, 90);
    }

    [Theory]
    [InlineData("param a = 1; X' = X(t - a)", "lag")]
    [InlineData("param a = 1; X' = integral(u, 0, 1, u^a*X(t - u))", "cannot be integrated near u = 0")]
    [InlineData("param a = 1; history X = a; X' = X(t - 1)", "history of X")]
    public void A_delay_without_meaning_is_refused(string text, string message)
    {
        var model = Model.Parse("state X = 1; " + text, "test");
        var block = new Sirocco.Simulation.Ode.OdeEngine(model, new EngineOptions(Method.Ode, [])).CreateBlock(new Stepping(1, 1));
        Assert.Contains(message, Assert.ThrowsAny<InputException>(() => block.Start(1, model.With("a", -1), 0, 1)).Message);
    }
}
