using static Sirocco.Benchmarks.Measure;

namespace Sirocco.Benchmarks;

/// <summary>Whole commands, from the start of the process to its end, on all cores.</summary>
internal static class InstalledTool
{
    private const string Tool = "sirocco";

    public static void Run(Programs programs)
    {
        Table("The installed tool", "Command", "Seconds", "Over `--version`");
        string[] commands =
        [
            "--version",
            "run sis --paths 100",
            "run nzi-2019 --scenario fig4 --paths 100",
            "run sir",
            .. new[] { "el-koufi-2018", "el-koufi-2019", "kouyate-2025", "nzi-2019", "lahrouz-2015" }.Select(paper => $"analyze {paper}"),
        ];
        var seconds = InTurn([.. commands.Select(command => (Func<double>)(() => programs.Run(Tool, command.Split(' ')).Seconds))]);
        foreach (var (command, time) in commands.Zip(seconds))
        {
            Row($"`{command}`", $"{time:F2}", $"{time / seconds[0]:F1}");
        }

        Table("Memory, with summaries at 200 times", "Paths", "Steps", "Peak MB");
        foreach (var (paths, steps) in new[] { (10_000, 2000), (1_000_000, 2000), (10_000, 200_000) })
        {
            var command = $"run nzi-2019 --scenario fig4 --dt 0.01 --time {steps / 100} --paths {paths}";
            Row($"{paths:N0}", $"{steps:N0}", $"{programs.PeakMemory(Tool, command.Split(' ')):F0}");
        }
    }
}
