using Sirocco.Symbolic;
using static Sirocco.Tests.Language.Texts;

namespace Sirocco.Tests.Language;

public class ExpressionTests
{
    [Theory]
    [InlineData("-2^2", -4)]
    [InlineData("2^3^2", 512)]
    [InlineData("2^-1", 0.5)]
    [InlineData("1/2", 0.5)]
    [InlineData("3/10", 0.3)]
    [InlineData("12/a/b", 2)]
    [InlineData("a - b - h", -6)]
    [InlineData("a*-b", -6)]
    [InlineData("[a + {b - 1}]*2", 8)]
    [InlineData("1.5e2 + .5 + 2.", 152.5)]
    [InlineData("min(h, a, b) + max(a, b)", 5)]
    [InlineData("ln(exp(a)) + log(1) + sqrt(16) + abs(-b) + floor(2.5)", 11)]
    [InlineData("cos(pi) + sin(0) + tanh(0)", -1)]
    [InlineData("a < b < h", 1)]
    [InlineData("a < h < b", 0)]
    [InlineData("not a > b and a != b or a == b", 1)]
    [InlineData("if(a >= 2, S, I)", 7)]
    [InlineData("−a·b × h ÷ 2", -15)]
    [InlineData("2·10³ + 3·10^2", 2300)]
    [InlineData("a² + b¹⁰ + a⁻¹", 59053.5)]
    [InlineData("a\u00A0≤\u2009b\u200B", 1)]
    [InlineData("𝑎 ∗ cos(π)", -2)]
    public void Has_its_usual_value(string expression, double expected) => Assert.Equal(expected, Model.Parse(Preamble).Evaluate(Formula(expression)));

    [Fact]
    public void Names_that_other_tools_reserve_are_ordinary()
    {
        var model = Model.Parse("""
            param lambda = 2, gamma = 3, β = 5, d = 7, e = 11, N = 13, R0 = 17, r0 = 19, time = 23, growth = 29
            state S = 1, Sa = 1, E = 1, I = 31
            dI = d*I dt
            dE = lambda*gamma*β*e*N*R0*r0*time*growth dt
            """);

        Assert.Equal(7 * 31, model.Evaluate(model.Dynamics.Drift[3]));
        Assert.Equal(2.0 * 3 * 5 * 11 * 13 * 17 * 19 * 23 * 29, model.Evaluate(model.Dynamics.Drift[2]));
    }

    [Fact]
    public void A_pasted_name_is_its_plain_spelling()
    {
        var model = Model.Parse("param β₁ = 2, µ = 3, 𝜎 = 5; state S = β1*μ*σ²");

        Assert.Equal(["β1", "μ", "σ"], model.ParameterNames);
        Assert.Equal(150, model["S"]);
        Assert.Equal(300, model.WithFormula("β₁", "2*β₁")["S"]);
    }

    [Fact]
    public void A_function_sees_its_arguments_and_not_its_callers()
    {
        var model = Model.Parse(Preamble + "let f(a) = g(a + 1)*a, g(x) = x*a");

        Assert.Equal((10 + 1) * 2 * 10, model.Evaluate(model.ParseExpression("f(10)")));
    }

    [Theory]
    [InlineData("integral(s, t - h, t, exp(-a*(t - s))*I(s))")]
    [InlineData("integral(v, -h, 0, exp(a*v)*I(t + v))")]
    [InlineData("integral(a1, 0, h, I(t - a1)*exp(-a*a1))")]
    public void A_distributed_delay_is_one_expression_however_it_is_written(string written) =>
        Assert.Equal(Formula("integral(u, 0, h, exp(-a*u)*I(t - u))"), Formula(written));

    [Fact]
    public void Writing_out_a_function_does_not_capture_a_variable_of_integration()
    {
        var model = Model.Parse(Preamble + "let K(x) = integral(u, 0, 1, (x + u)^2)");

        // K(x) is x^2 + x + 1/3.
        Assert.Equal(7.0 / 6, model.Evaluate(model.ParseExpression("integral(u, 0, 1, K(u))")), 1e-12);
        Assert.Equal(7.0 / 9, model.Evaluate(model.ParseExpression("K(K(0))")), 1e-12);
    }

    [Fact]
    public void The_past_of_a_let_shifts_everything_in_it()
    {
        var model = Model.Parse(Preamble + "let N = S + sin(t)*I(t - a)");

        Assert.Equal(Formula("S(t - b) + sin(t - b)*I(t - a - b)"), model.ParseExpression("N(t - b)"));
        Assert.Equal(model.ParseExpression("N"), model.ParseExpression("N(t)"));
    }

    [Fact]
    public void A_printed_expression_reads_back_with_the_same_value()
    {
        var model = Model.Parse(Preamble);
        var names = Array.ConvertAll(["a", "b", "S", "I", "t", "pi", "I(t - a)"], text => model.ParseExpression(text));
        var random = new Random(1);
        var expressions = Enumerable.Range(0, 2000).Select(_ => Draw(4))
            .Where(expr => double.IsFinite(ValueOf(expr)) && expr.Nodes().All(node => double.IsFinite(Product.CoefficientOf(node))))
            .ToList();

        Assert.True(expressions.Count > 1500);
        Assert.All(expressions, expr => Assert.Equal(ValueOf(expr), ValueOf(model.ParseExpression(expr.ToString())), 1e-7 * (1 + Math.Abs(ValueOf(expr)))));

        Expr Draw(int depth) =>
            depth > 0 && random.Next(5) > 0 ? Combine(random.Next(12), Draw(depth - 1), Draw(depth - 1))
            : random.Next(2) == 0 ? names[random.Next(names.Length)]
            : random.Next(-30, 30) / 10.0;

        double ValueOf(Expr expr) => expr.Evaluate(leaf => leaf is Past ? 1.37 : leaf == Symbol.Time ? 0.61 : model.ValueOf(leaf) / Math.E);
    }

    private static Expr Combine(int operation, Expr x, Expr y) => operation switch
    {
        0 or 1 => x + y,
        2 => x - y,
        3 or 4 => x * y,
        5 => x / y,
        6 => Power.Of(Call.Of(Function.Abs, x), Call.Of(Function.Tanh, y)),
        7 => Power.Of(x, -2.0) - Power.Sqrt(y * y),
        8 => -Call.Min(x, y),
        9 => Call.If(Call.Of(Function.Not, Call.Less(x, Symbol.Time)), x, y),
        10 => Call.Of(Function.Or, Call.Less(Symbol.Time, y), Call.Of(Function.And, x, y)),
        _ => Power.Of(x, 3.0),
    };
}
