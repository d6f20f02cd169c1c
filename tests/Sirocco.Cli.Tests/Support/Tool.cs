using System.Diagnostics;
using System.Text;
using System.Text.Json.Nodes;

namespace Sirocco.Cli.Tests;

/// <summary>Runs a program as a user would, in a process of its own.</summary>
/// <param name="Command">The program and the arguments that always come first.</param>
internal sealed record Tool(params string[] Command)
{
    private static readonly Lazy<Tool> InstalledOnce = new(Install);

    /// <summary>The tool as it was built for these tests.</summary>
    public static Tool Built { get; } = new("dotnet", Path.Combine(AppContext.BaseDirectory, "Sirocco.Cli.dll"));

    /// <summary>The tool, packed and installed on first use. SIROCCO_TOOL may name one that is installed already.</summary>
    public static Tool Installed => InstalledOnce.Value;

    public string? Folder { get; init; }

    public IReadOnlyDictionary<string, string> Variables { get; init; } = new Dictionary<string, string>();

    /// <summary>Starts the process with its output and error redirected; the caller reads them and ends it.</summary>
    public Process Start(params IEnumerable<string> arguments)
    {
        var start = new ProcessStartInfo(Command[0], Command.Skip(1).Concat(arguments))
        {
            WorkingDirectory = Folder,
            RedirectStandardOutput = true,
            RedirectStandardError = true,
            StandardOutputEncoding = Encoding.UTF8,
            StandardErrorEncoding = Encoding.UTF8,
        };
        foreach (var (name, value) in Variables)
        {
            start.Environment[name] = value;
        }

        return Process.Start(start)!;
    }

    public Outcome Run(params IEnumerable<string> arguments) => Outcome.Of(Start(arguments));

    private static Tool Install()
    {
        if (Environment.GetEnvironmentVariable("SIROCCO_TOOL") is { Length: > 0 } given)
        {
            return new Tool(given);
        }

        var folder = Path.Combine(Checkout.Root, "artifacts", "installed");
        if (Directory.Exists(folder))
        {
            Directory.Delete(folder, recursive: true);
        }

        // A build of its own, so that packing never rewrites what the running tests have loaded.
        var dotnet = new Tool("dotnet") { Folder = Checkout.Root };
        var packages = Path.Combine(folder, "packages");
        dotnet.Run("pack", "--output", packages, "--artifacts-path", Path.Combine(Checkout.Root, "artifacts", "packing"), "--disable-build-servers").Succeeded();
        dotnet.Run("tool", "install", "Sirocco.Cli", "--tool-path", folder, "--source", packages).Succeeded();
        return new Tool(Path.Combine(folder, "sirocco"));
    }
}

/// <summary>What a finished process printed, and how it ended.</summary>
internal sealed record Outcome(int ExitCode, string Output, string Error)
{
    private static readonly TimeSpan Patience = TimeSpan.FromMinutes(10);

    /// <summary>Standard output, which must be one JSON document.</summary>
    public JsonNode Json => JsonNode.Parse(Output)!;

    /// <summary>Waits for a process to end, and disposes of it.</summary>
    public static Outcome Of(Process process)
    {
        using (process)
        {
            var (output, error) = (process.StandardOutput.ReadToEndAsync(), process.StandardError.ReadToEndAsync());
            if (!process.WaitForExit(Patience))
            {
                process.Kill(entireProcessTree: true);
                Assert.Fail($"{process.StartInfo.FileName} did not end.");
            }

            return new Outcome(process.ExitCode, output.Result, error.Result);
        }
    }

    public Outcome Succeeded() => Exited(0);

    /// <summary>Asserts the exit code, and that no stack trace was shown.</summary>
    public Outcome Exited(int code)
    {
        Assert.True(ExitCode == code, $"Exit code {ExitCode}, not {code}.\n{Error}\n{Output}");
        Assert.DoesNotContain("   at ", Error);
        return this;
    }
}
