namespace Sirocco.Benchmarks;

/// <summary>What one more parameter value costs in analysis, once the symbolic work is done.</summary>
internal static class AnalysisSpeed
{
    public static void Run()
    {
        Measure.Table("Analysis at a new parameter value, microseconds of CPU", "Model", "R0", "Invasion rate", "Endemic equilibria");
        foreach (var (name, parameter) in new[] { ("nzi-2019", "beta1"), ("el-koufi-2018", "beta"), ("kouyate-2025", "beta"), ("lahrouz-2015", "beta"), ("seir", "beta") })
        {
            var model = Model.Load(name);
            var times = Measure.InTurn(Each(8000, at => Analyzer.R0(at)), Each(4000, at => Analyzer.InvasionRate(at)), Each(300, at => Analyzer.Endemic(at)));
            Measure.Row([name, .. times.Select(time => FormattableString.Invariant($"{time:F0}"))]);

            Func<double> Each(int points, Action<Model> compute) => () => 1e6 / points * Measure.CpuSeconds(() =>
            {
                for (var i = 0; i < points; i++)
                {
                    compute(model.With(parameter, model[parameter] * (0.5 + (2.5 * i / points))));
                }
            });
        }
    }
}
