using System.Diagnostics;
using System.Reflection;
using System.Runtime.Loader;
using System.Text.Json;
using System.Text.Json.Nodes;

namespace Sirocco.Generator;

/// <summary>How a command ended.</summary>
/// <param name="Json">Its standard output, or null if that was not a JSON document.</param>
internal sealed record Reply(string Command, int ExitCode, JsonNode? Json, TimeSpan Time)
{
    public const int BadInput = 2;
    public const int Interrupted = 130;

    /// <summary>Not the tool's own code: it ignored the interruption, and was left running.</summary>
    public const int Abandoned = -1;

    /// <summary>The result, or null if there is none. Exit code 1 only says that a claim was refuted.</summary>
    public JsonNode? Result => ExitCode is 0 or 1 ? Json : null;
}

/// <summary>Any build of the tool, run in this process through its command line.</summary>
internal sealed class LoadedTool : AssemblyLoadContext
{
    /// <summary>How long an interrupted command may take to stop.</summary>
    private static readonly TimeSpan Grace = TimeSpan.FromSeconds(10);

    private readonly string folder;
    private readonly TimeSpan patience;
    private readonly Type screen;
    private readonly MethodInfo run;

    /// <param name="patience">How long one command may take before it is interrupted.</param>
    public LoadedTool(string folder, TimeSpan patience)
    {
        this.folder = Path.GetFullPath(folder);
        this.patience = patience;

        // The entry point writes to the process's own streams, so this calls what the entry point calls.
        var tool = LoadFromAssemblyName(new AssemblyName("Sirocco.Cli"));
        screen = tool.GetType("Sirocco.Cli.Screen", throwOnError: true)!;
        run = tool.GetType("Sirocco.Cli.CommandLine", throwOnError: true)!.GetMethod("Run")
            ?? throw new MissingMethodException("Sirocco.Cli.CommandLine", "Run");
    }

    public Reply Run(string command, string file, IEnumerable<string> options)
    {
        using var output = new StringWriter();
        using var deadline = new CancellationTokenSource(patience);
        string[] arguments = [command, file, .. options, "--json", "--threads", "1"];
        var clock = Stopwatch.StartNew();
        var code = RunOrAbandon([arguments, Screen(output), Screen(TextWriter.Null), deadline.Token]);
        return new Reply(command, code, Parsed(output.ToString()), clock.Elapsed);
    }

    protected override Assembly? Load(AssemblyName assemblyName)
    {
        var file = Path.Combine(folder, assemblyName.Name + ".dll");
        return File.Exists(file) ? LoadFromAssemblyPath(file) : null;
    }

    private static JsonNode? Parsed(string text)
    {
        try
        {
            return JsonNode.Parse(text);
        }
        catch (JsonException)
        {
            return null;
        }
    }

    /// <summary>A thread cannot be ended safely, so one that hangs is left to run until the process exits.</summary>
    private int RunOrAbandon(object?[] parameters)
    {
        var command = Task.Factory.StartNew(() => (int)run.Invoke(null, parameters)!, TaskCreationOptions.LongRunning);
        return command.Wait(patience + Grace) ? command.Result : Reply.Abandoned;
    }

    private object? Screen(TextWriter writer) => Activator.CreateInstance(screen, writer, false);
}
