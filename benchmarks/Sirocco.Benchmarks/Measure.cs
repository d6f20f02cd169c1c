using System.Diagnostics;
using Sirocco.Simulation;

namespace Sirocco.Benchmarks;

/// <summary>Timing and reporting.</summary>
internal static class Measure
{
    private const int Rounds = 7;

    /// <summary>Takes turns among the contenders, so that a slow spell of the machine falls on all alike, and gives each one's median.</summary>
    public static double[] InTurn(params Func<double>[] contenders)
    {
        var rounds = Enumerable.Range(0, Rounds + 1).Select(_ => Array.ConvertAll(contenders, contender => contender())).ToList();
        return [.. contenders.Select((_, i) => rounds.Skip(1).Select(round => round[i]).Order().ElementAt(Rounds / 2))];
    }

    public static double CpuSeconds(Action work)
    {
        var before = Environment.CpuUsage.TotalTime;
        work();
        return (Environment.CpuUsage.TotalTime - before).TotalSeconds;
    }

    public static double WallSeconds(Action work)
    {
        var clock = Stopwatch.StartNew();
        work();
        return clock.Elapsed.TotalSeconds;
    }

    /// <summary>A run without its compilation and pilot; by default W1's 50,000 steps on one thread, summarised at the end only.</summary>
    public static RunPlan Plan(Model model, Method method, long paths = 2048, double time = 500, int outputs = 1, int threads = 1, double dt = 0.01) =>
        Simulator.Plan(model, new RunSettings { Method = method, Paths = paths, Time = time, Dt = dt, Every = time / outputs, Threads = threads }, default);

    public static Func<double> Seconds(RunPlan plan) => () => CpuSeconds(() => Simulator.Run(plan, null, default));

    public static Func<double> NanosecondsAStep(RunPlan plan) => () => Seconds(plan)() * 1e9 / (plan.Paths * plan.Horizon / plan.Dt);

    public static void Table(string title, params string[] headers)
    {
        Console.WriteLine($"\n### {title}\n");
        Row(headers);
        Row([.. headers.Select(_ => "---")]);
    }

    public static void Row(params string[] cells) => Console.WriteLine($"| {string.Join(" | ", cells)} |");
}
