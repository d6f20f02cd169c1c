using static Sirocco.Benchmarks.Measure;

namespace Sirocco.Benchmarks;

/// <summary>What sweeps cost, beside plain runs of as many paths.</summary>
internal static class SweepSpeed
{
    public static void Run()
    {
        Table("Sweeps", "Work", "CPU seconds", "Over the run");
        var paper = Model.Load("nzi-2019");
        var (endemic, settings) = (paper.WithScenario("fig4"), new RunSettings { Paths = 64, Dt = 0.05 });
        var map = new SweepSettings { Axes = [new("beta1", 0.005, 0.06, 200), new("sigma4", 0, 0.05, 200)], Measures = ["invasion"] };
        var curve = new SweepSettings { Axes = [new("beta1", 0.05, 0.15, 1000)], Measures = ["mean(I)"], Run = settings };
        (string Name, Action Work)[] works =
        [
            ("One run of 64,000 paths", () => Simulator.Run(endemic, settings with { Paths = 64_000 })),
            ("1,000 points of 64 paths, `mean(I)`", () => Sweeper.Run(endemic, curve)),
            ("1,000 points of 64 paths, `peak(I)`", () => Sweeper.Run(endemic, curve with { Measures = ["peak(I)"] })),
            ("A 200 by 200 map of the invasion rate", () => Sweeper.Run(paper.WithScenario("fig2"), map)),
        ];
        var seconds = InTurn([.. works.Select(each => (Func<double>)(() => CpuSeconds(each.Work)))]);
        foreach (var ((name, _), time) in works.Zip(seconds))
        {
            Row(name, $"{time:F2}", $"{time / seconds[0]:F2}");
        }
    }
}
