namespace Sirocco.Tests.Simulation.Stepped;

/// <summary>Short ways to run a model and read its paths.</summary>
internal static class Simulated
{
    public static Ensemble Run(string text, double time, double? dt = null, long paths = 1000, Method method = Method.Positive, double? every = null) =>
        Run(Model.Parse(text), time, dt, paths, method, every);

    public static Ensemble Run(Model model, double time, double? dt = null, long paths = 1000, Method method = Method.Positive, double? every = null) =>
        Simulator.Run(model, new RunSettings { Time = time, Dt = dt, Paths = paths, Method = method, Every = every ?? time, KeepPaths = (int)paths, Threads = 1 });

    public static IEnumerable<double> Finals(this Ensemble ensemble, string name) => ensemble.SamplePaths(name).Select(path => path[^1]);

    /// <summary>The slope of the logarithm over the last output interval.</summary>
    public static Estimate LogSlope(this Ensemble ensemble, string name) =>
        Statistical.MeanOf(ensemble.SamplePaths(name).Select(path => (Math.Log(path[^1]) - Math.Log(path[^2])) / (ensemble.Times[^1] - ensemble.Times[^2])));
}
