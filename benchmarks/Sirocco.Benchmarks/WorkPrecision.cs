using static Sirocco.Benchmarks.Measure;

namespace Sirocco.Benchmarks;

/// <summary>The error in a mean against the CPU time of a path.</summary>
internal static class WorkPrecision
{
    private const int Paths = 1 << 20;
    private const double Horizon = 4;

    // Logistic growth with noise on the recovery rate. By Itô's formula Y = 1/I has a linear equation, and so a known mean.
    private static readonly Model Logistic = Model.Parse("""
        param r = 1, beta = 1, sigma = 0.1
        state I = 0.01
        brownian W
        dI = (r - beta*I)*I dt + sigma*I dW
        let Y = 1/I
        """);

    public static void Run()
    {
        var decay = Logistic["r"] - Math.Pow(Logistic["sigma"], 2);
        var exact = (Logistic["beta"] / decay) + (((1 / Logistic["I"]) - (Logistic["beta"] / decay)) * Math.Exp(-decay * Horizon));
        Table("Work and precision", "Method", "Step", "ns a path", "Error of the mean, %");
        foreach (var (method, steps) in new[] { (Method.Euler, new[] { 0.1, 0.01, 0.001 }), (Method.Milstein, [0.1, 0.01]), (Method.Positive, [0.5, 0.2, 0.1]) })
        {
            foreach (var dt in steps)
            {
                Report($"`{method.ToString().ToLowerInvariant()}`", dt, Sample(method, dt));
            }
        }

        foreach (var dt in new[] { 0.2, 0.1, 0.05 })
        {
            var (coarse, fine) = (Sample(Method.Euler, dt), Sample(Method.Euler, dt / 2));
            var mean = new Estimate((2 * fine.Mean.Value) - coarse.Mean.Value, double.Hypot(2 * fine.Mean.Se, coarse.Mean.Se));
            Report("`euler`, extrapolated from this step and half of it", dt, (mean, coarse.Seconds + fine.Seconds));
        }

        void Report(string method, double dt, (Estimate Mean, double Seconds) result) =>
            Row(method, $"{dt}", $"{result.Seconds * 1e9 / Paths:F0}", $"{100 * ((result.Mean.Value / exact) - 1):F2} ± {100 * result.Mean.Se / exact:F2}");
    }

    private static (Estimate Mean, double Seconds) Sample(Method method, double dt)
    {
        var plan = Plan(Logistic, method, Paths, Horizon, dt: dt);
        var final = Simulator.Run(plan, null, default).Final("Y");
        return (new Estimate(final.Mean, final.Se), Seconds(plan)());
    }
}
