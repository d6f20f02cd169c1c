using Sirocco.Kernels.Scalar;
using Sirocco.Symbolic;

namespace Sirocco.Tests.Kernels;

public class ScalarKernelTests
{
    private static readonly Symbol X = Symbol.State("X");
    private static readonly Symbol Y = Symbol.State("Y");
    private static readonly Symbol A = Symbol.Parameter("a");

    [Fact]
    public void Random_expressions_agree_with_the_tree_walker()
    {
        var random = new Random(1);
        Expr[] outputs = [.. Enumerable.Range(0, 600).Select(_ => RandomExpr(random, 4))];
        var values = Run(outputs, 0.7, 1.9);
        for (var i = 0; i < outputs.Length; i++)
        {
            var expected = outputs[i].Evaluate(leaf => leaf == X ? 0.7 : leaf == Y ? 1.9 : 3);
            Assert.True(expected.Equals(values[i]) || Math.Abs(values[i] - expected) <= 1e-10 * (1 + Math.Abs(expected)), $"{outputs[i]}: {values[i]}, not {expected}");
        }
    }

    [Fact]
    public void Nested_integrals_see_the_inputs()
    {
        var (u, v) = (Symbol.Local("u"), Symbol.Local("v"));
        var inner = Integral.Of(v, 0, u, Call.Exp(X * v));
        Assert.Equal(((Math.Exp(1.5) - 1) / 0.25) - 6, Run([Integral.Of(u, 0, A, inner)], 0.5, 0)[0], 1e-10);
    }

    [Fact]
    public void A_past_value_can_be_an_input()
    {
        var past = Past.Of(X, A);
        var kernel = ScalarKernel.Compile([A * past], [past]);
        var result = new double[1];
        kernel.Evaluate([5], kernel.Bind(_ => 3), result);
        Assert.Equal(15, result[0]);
    }

    private static double[] Run(Expr[] outputs, double x, double y)
    {
        var kernel = ScalarKernel.Compile(outputs, [X, Y]);
        var values = new double[outputs.Length];
        kernel.Evaluate([x, y], kernel.Bind(_ => 3), values);
        return values;
    }

    private static Expr RandomExpr(Random random, int depth)
    {
        return (depth == 0 ? random.Next(4) : random.Next(4, 13)) switch
        {
            0 => X,
            1 => Y,
            2 => A,
            3 => random.Next(1, 9) / 3.1,
            4 => Next() + Next(),
            5 => Next() - Next(),
            6 => Next() * Next(),
            7 => Next() / (Call.Of(Function.Abs, Next()) + 1),
            8 => Power.Of(Call.Of(Function.Abs, Next()) + 0.5, random.Next(4) == 0 ? A : random.Next(-6, 9) / 2.0),
            9 => Call.Of(random.GetItems([Function.Abs, Function.Sin, Function.Cos, Function.Tanh, Function.Floor, Function.Not], 1)[0], Next()),
            10 => Call.Log(1 + Call.Exp(Call.Of(Function.Sin, Next()))),
            11 => Call.If(Call.Less(Next(), Next()), Next(), Next()),
            _ => Call.Of(random.GetItems([Function.Min, Function.Max, Function.LessOrEqual, Function.Equal, Function.And, Function.Or], 1)[0], Next(), Next()),
        };

        Expr Next() => RandomExpr(random, depth - 1);
    }
}
