using MathNet.Numerics;
using Sirocco.Simulation.Stepped;
using static Sirocco.Tests.Simulation.Stepped.Simulated;

namespace Sirocco.Tests.Simulation.Stepped;

/// <summary>Measures each method's declared orders against exact solutions. B is the Brownian motion itself, which every method gets exactly.</summary>
public class OrderTests
{
    private static readonly Dictionary<string, Problem> Problems = new()
    {
        // Logistic in its noise: X = 1/(1 + exp(-2B)).
        ["strong"] = new(
            "state X = 0.5; real B = 0; brownian W; dB = dW; dX = 2*X*(1 - X)*(1 - 2*X) dt + 2*X*(1 - X) dW",
            [1 / 64.0, 1 / 256.0, 1 / 1024.0],
            2000,
            run => run.Finals("X").Zip(run.Finals("B"), (x, b) => Math.Abs(x - Logistic(2 * b))).Average(),
            order => order.Strong),

        // X = sinh(B + t). Taking off the exact solution on the same path leaves the bias, with little sampling error.
        ["weak"] = new(
            "real X = 0, B = 0; brownian W; dB = dW; dX = (X/2 + sqrt(1 + X^2)) dt + sqrt(1 + X^2) dW",
            [1 / 16.0, 1 / 32.0, 1 / 64.0],
            100_000,
            run => Math.Abs(run.Finals("X").Zip(run.Finals("B"), (x, b) => Math.Asinh(x) - b - 1).Average()),
            order => order.Weak),

        ["noise-free"] = new(
            "state S = 0.9, I = 0.1; S -> I : 3*S*I; I -> S : I",
            [1 / 32.0, 1 / 64.0, 1 / 128.0],
            1,
            run => Math.Abs(run.Final("I").Mean - (2 / (3 + (17 * Math.Exp(-2))))),
            order => order.NoiseFree),

        // By the method of steps, with the lag off every grid: the sum of (-1)^k (t - (k - 1) lag)^k / k!.
        ["noise-free with a delay"] = new(
            "real X = 1; X' = -X(t - 1/3)",
            [1 / 32.0, 1 / 128.0, 1 / 512.0],
            1,
            run => Math.Abs(run.Final("X").Mean - Enumerable.Range(0, 4).Sum(k => Math.Pow(((k - 1) / 3.0) - 1, k) / SpecialFunctions.Factorial(k))),
            order => order.NoiseFree),
    };

    public static TheoryData<Method, string> Table =>
        [.. new[] { Method.Positive, Method.Euler, Method.Milstein }.SelectMany(_ => Problems.Keys, (method, problem) => (method, problem))];

    [Theory]
    [MemberData(nameof(Table))]
    public void The_error_shrinks_at_the_declared_order(Method method, string problem)
    {
        var (text, steps, paths, error, declared) = Problems[problem];
        var model = Model.Parse(text);
        var (_, measured) = Fit.Line([.. steps.Select(dt => Math.Log(dt))], [.. steps.Select(dt => Math.Log(error(Run(model, 1, dt, paths, method))))]);
        Assert.Equal(declared(VectorEngine.SchemeFor(method).Order), measured, 0.15);
    }

    [Fact]
    public void Milstein_says_when_it_loses_its_order()
    {
        Assert.Contains(Run(Model.Load("nzi-2019"), 1, 0.01, 1, Method.Milstein).Warnings, warning => warning.Contains("do not commute"));
        Assert.Contains(Run(Model.Load("kouyate-2025"), 1, 0.01, 1, Method.Milstein).Warnings, warning => warning.Contains("past values"));
        Assert.DoesNotContain(Run(Model.Load("lahrouz-2015"), 1, 0.01, 1, Method.Milstein).Warnings, warning => warning.Contains("order"));
    }

    private static double Logistic(double x) => 1 / (1 + Math.Exp(-x));

    private sealed record Problem(string Text, double[] Steps, int Paths, Func<Ensemble, double> Error, Func<Order, double> Declared);
}
