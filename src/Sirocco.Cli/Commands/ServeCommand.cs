using System.CommandLine;
using System.ComponentModel;
using System.Diagnostics;
using System.Text.Json.Nodes;
using Sirocco.Workbench;

namespace Sirocco.Cli;

internal sealed class ServeCommand : Subcommand
{
    private readonly ModelOptions modelOptions;
    private readonly Option<long?> port;
    private readonly Option<bool> staysClosed;

    public ServeCommand()
        : base("serve", "Open the workbench in a browser: edit a model and move its sliders")
    {
        modelOptions = new ModelOptions(this, ArgumentArity.ZeroOrOne);
        port = this.Whole("--port", "N", $"The port on 127.0.0.1 (default {Listeners.DefaultPort}, or the next that is free; 0 for any)", least: 0, most: ushort.MaxValue);
        staysClosed = this.Flag("--no-browser", "Only print the address");
    }

    public override ExitCode Run(Invocation call)
    {
        using var server = new WorkbenchServer(LaunchOf(call), (int?)call.Get(port));
        if (call.Get(port) is null && server.Port != Listeners.DefaultPort)
        {
            call.Warn($"Port {Listeners.DefaultPort} is taken. Your browser keeps unsaved text by port: to return to what you type now, use --port {server.Port}.");
        }

        if (call.WantsJson)
        {
            call.PrintJson(new JsonObject { ["url"] = server.Address, ["port"] = server.Port });
        }
        else
        {
            call.Out.Line($"The workbench is at {server.Address}");
            call.Out.Line("Press Ctrl-C to stop it.", Style.Dim);
        }

        call.Out.Writer.Flush();
        if (!call.Get(staysClosed))
        {
            OpenBrowser(call, server.Invitation);
        }

        server.Run(fault => call.Error.Problem($"This is a fault in Sirocco; please report it.\n{fault}"), call.Cancellation);
        return ExitCode.Done;
    }

    private static void OpenBrowser(Invocation call, string address)
    {
        try
        {
            Process.Start(new ProcessStartInfo(address) { UseShellExecute = true })?.Dispose();
        }
        catch (Win32Exception)
        {
            call.Error.Warning("No browser could be started. Open the address in one yourself.");
        }
    }

    private Launch LaunchOf(Invocation call)
    {
        var location = modelOptions.Locations(call) is [var given] ? given : null;
        var launch = new Launch(location) { Seed = modelOptions.Seed(call), Threads = modelOptions.Threads(call) };
        if (call.Parsed.GetResult("--scenario") is null && call.Parsed.GetResult("--set") is null)
        {
            // A text with errors is opened all the same, to be mended on the page.
            return launch;
        }

        var model = modelOptions.Load(call, location ?? throw new InputException("--scenario and --set need a model, as in: sirocco serve nzi-2019 --scenario fig4"));
        return launch with
        {
            Scenario = model.Scenario,
            Overrides = [.. model.Overrides.Select(each => each.Name).Distinct().Select(name => (name, model.FormulaOf(name).ToString()))],
        };
    }
}
