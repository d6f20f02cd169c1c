using System.CommandLine;

namespace Sirocco.Cli;

/// <summary>
/// One of the tool's commands. Its constructor declares its options and does nothing else, because every command is
/// constructed at every start. It reports a failure by throwing a <see cref="SiroccoException"/>.
/// </summary>
internal abstract class Subcommand : Command
{
    protected Subcommand(string name, string description)
        : base(name, description) => Add(JsonFlag);

    public Option<bool> JsonFlag { get; } = new("--json") { Description = "Print one JSON document and nothing else" };

    public abstract ExitCode Run(Invocation call);
}
