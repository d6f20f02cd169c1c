using System.Diagnostics;
using System.Text.Json.Nodes;

namespace Sirocco.Benchmarks;

/// <summary>The baselines and the installed tool, in the folder that the script fills.</summary>
internal sealed class Programs(string folder)
{
    public bool Has(string name) => File.Exists(PathOf(name));

    public string PathOf(string name) => Path.Combine(folder, name);

    /// <summary>A number from the JSON line that a baseline prints.</summary>
    public double Reported(string field, string name, params string[] arguments) => JsonNode.Parse(Run(name, arguments).Output)![field]!.GetValue<double>();

    public (string Output, double Seconds) Run(string name, params string[] arguments)
    {
        var clock = Stopwatch.StartNew();
        using var process = Start(name, arguments);
        var output = process.StandardOutput.ReadToEnd();
        process.WaitForExit();
        return process.ExitCode == 0 ? (output, clock.Elapsed.TotalSeconds) : throw new InvalidOperationException($"{name} failed.");
    }

    /// <summary>The most memory that the program held, in MB.</summary>
    public double PeakMemory(string name, params string[] arguments)
    {
        using var process = Start(name, arguments);
        process.BeginOutputReadLine();
        var peak = 0L;
        while (!process.WaitForExit(2))
        {
            try
            {
                process.Refresh();
                peak = Math.Max(peak, process.PeakWorkingSet64);
            }
            catch (InvalidOperationException)
            {
                // It ended between the two looks.
            }
        }

        return process.ExitCode == 0 ? peak / 1e6 : throw new InvalidOperationException($"{name} failed.");
    }

    private Process Start(string name, string[] arguments) => Process.Start(new ProcessStartInfo(PathOf(name), arguments) { RedirectStandardOutput = true })!;
}
