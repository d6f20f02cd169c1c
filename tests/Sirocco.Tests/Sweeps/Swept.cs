namespace Sirocco.Tests.Sweeps;

/// <summary>Shorthand for sweeps in tests.</summary>
internal static class Swept
{
    public const string Growth = "param a = 0.1, s = 0.3; state X = 1; brownian W; time 2; dX = a*X dt + s*X dW";

    public const string Sir = "param beta = 0.5, gamma = 0.25, N = 1000; state S = N - I, I = 1, R = 0; infected I; time 200; S -> I : beta*S*I/N; I -> R : gamma*I";

    public static Sweep Run(string model, string measures, RunSettings run, params SweepAxis[] axes) =>
        Sweeper.Run(Model.Parse(model), new SweepSettings { Axes = axes, Measures = [measures], Run = run });

    /// <summary>Asserts that a measure lies within four standard errors of a function of the first axis at every point.</summary>
    public static void Follows(this Sweep sweep, string measure, Func<double, double> expected, double slack = 0)
    {
        foreach (var (x, estimate) in sweep.Values(sweep.Axes[0].Name).Zip(sweep.Estimates(measure)))
        {
            Assert.True(Math.Abs(estimate.Value - expected(x)) <= (4 * estimate.Se) + slack, $"{measure} at {x} is {estimate}, not {expected(x)}.");
        }
    }
}
