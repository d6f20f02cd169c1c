using System.CommandLine;
using Sirocco.Reporting;

namespace Sirocco.Cli;

/// <summary>The options that say what to simulate.</summary>
internal sealed class RunOptions(Command command, ModelOptions model)
{
    private readonly Option<double?> time = command.Number("--time", "T", "The horizon (default: the model's 'time', or 100)");
    private readonly Option<double?> dt = command.Number("--dt", "STEP", "The time step (default: chosen by a pilot run)");
    private readonly Option<long?> paths = command.Whole("--paths", "N", "The number of paths");
    private readonly Option<double?> every = command.Number("--every", "INTERVAL", "The time between outputs (default: about 200 outputs)");
    private readonly Option<string?> method =
        command.Text("--method", "METHOD", "positive (default with noise), euler, milstein, ode (default without), or for flows exact, tau, langevin");

    public bool HasPaths(Invocation call) => call.Get(paths) is not null;

    /// <param name="defaults">What stands where an option is not given.</param>
    public RunSettings Read(Invocation call, RunSettings? defaults = null)
    {
        defaults ??= new RunSettings();
        return defaults with
        {
            Time = call.Get(time) ?? defaults.Time,
            Dt = call.Get(dt) ?? defaults.Dt,
            Paths = call.Get(paths) ?? defaults.Paths,
            Every = call.Get(every) ?? defaults.Every,
            Method = call.Get(method) is { } name ? MethodNames.Parse(name) : defaults.Method,
            Seed = model.Seed(call),
            Threads = model.Threads(call),
        };
    }
}
