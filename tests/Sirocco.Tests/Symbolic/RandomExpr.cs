using Sirocco.Symbolic;

namespace Sirocco.Tests.Symbolic;

/// <summary>Seeded random formulas in two positive states, each with a plain C# twin that shares no code with the algebra.</summary>
internal static class RandomExpr
{
    public static Symbol X { get; } = Symbol.State("x");

    public static Symbol Y { get; } = Symbol.State("y");

    public static double At(this Expr expr, double x, double y) => expr.Evaluate(leaf => leaf == X ? x : y);

    public static IEnumerable<(Expr Expr, Func<double, double, double> Twin)> Many(int count, int seed)
    {
        var random = new Random(seed);
        return [.. Enumerable.Range(0, count).Select(_ => Next(random, 4))];
    }

    public static void AssertClose(double expected, double actual, double tolerance, Expr context) =>
        Assert.True(Math.Abs(expected - actual) <= tolerance * (1 + Math.Abs(expected)), $"{context}: expected {expected}, got {actual}");

    private static (Expr, Func<double, double, double>) Next(Random random, int depth)
    {
        if (depth == 0 || random.Next(6) == 0)
        {
            var number = random.Next(1, 9) / 4.0;
            return random.Next(3) switch { 0 => (X, (x, _) => x), 1 => (Y, (_, y) => y), _ => (number, (_, _) => number) };
        }

        var ((a, f), (b, g)) = (Next(random, depth - 1), Next(random, depth - 1));
        return random.Next(12) switch
        {
            0 or 1 => (a + b, (x, y) => f(x, y) + g(x, y)),
            2 or 3 => (a - b, (x, y) => f(x, y) - g(x, y)),
            4 or 5 => (a * b, (x, y) => f(x, y) * g(x, y)),
            6 => (a / (1 + (b * b)), (x, y) => f(x, y) / (1 + Math.Pow(g(x, y), 2))),
            7 => (Call.Exp(Call.Of(Function.Sin, a)), (x, y) => Math.Exp(Math.Sin(f(x, y)))),
            8 => (Call.Log(1 + (a * a)), (x, y) => Math.Log(1 + Math.Pow(f(x, y), 2))),
            9 => (Power.Sqrt(X) * Call.Of(Function.Tanh, a), (x, y) => Math.Sqrt(x) * Math.Tanh(f(x, y))),
            10 => (Power.Of(Y, Call.Of(Function.Cos, a)), (x, y) => Math.Pow(y, Math.Cos(f(x, y)))),
            _ => (Call.Min(a, b), (x, y) => Math.Min(f(x, y), g(x, y))),
        };
    }
}
