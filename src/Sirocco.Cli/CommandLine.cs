using System.CommandLine;
using System.CommandLine.Help;
using System.CommandLine.Parsing;
using System.Text.Json.Nodes;
using Sirocco.Models;
using Sirocco.Reporting;

namespace Sirocco.Cli;

/// <summary>Turns arguments into a command's run, and whatever goes wrong into a message and an exit code.</summary>
internal static class CommandLine
{
    public static ExitCode Run(string[] arguments, Screen output, Screen error, CancellationToken cancellation)
    {
        Invocation? call = null;
        try
        {
            var parsed = Root().Parse(Spelled(arguments), new ParserConfiguration { ResponseFileTokenReplacer = null, EnablePosixBundling = false });
            if (arguments is ["--version"])
            {
                output.Line(Provenance.Version);
                return ExitCode.Done;
            }

            if (parsed.Action is HelpAction)
            {
                return (ExitCode)parsed.Invoke(new InvocationConfiguration { Output = output.Writer, Error = error.Writer });
            }

            var command = Checked(parsed);
            call = new Invocation(parsed, output, error, parsed.GetValue(command.JsonFlag), cancellation);
            return command.Run(call);
        }
        catch (Exception exception)
        {
            var (code, message) = Explain(exception);
            error.Problem(message);
            if (arguments.Contains("--json") && call is not { HasPrintedJson: true })
            {
                output.Verbatim(Json.Text(new JsonObject { ["error"] = message, ["exit_code"] = (int)code, ["warnings"] = Json.Array(call?.Warnings ?? []) }) + "\n");
            }

            return code;
        }
    }

    private static Command Root() => new("sirocco", "Simulate and analyse stochastic epidemic models. Try: sirocco run nzi-2019 --scenario fig4 --plot fig4.png")
    {
        new HelpOption(),
        new Option<bool>("--version") { Description = "Show the version" },
        new RunCommand(),
        new AnalyzeCommand(),
        new StationaryCommand(),
        new CheckCommand(),
        new ReportCommand(),
        new SweepCommand(),
        new MergeCommand(),
        new ServeCommand(),
        new ImportCommand(),
        new ListCommand(),
        new ShowCommand(),
    };

    private static string[] Spelled(string[] arguments) => arguments switch
    {
        [] or ["help", ..] => [.. arguments.Skip(1), "--help"],

        // What follows --sbatch is Slurm's option, even if we have one of that name.
        _ when Array.IndexOf(arguments, "--sbatch") is >= 0 and var at && at + 1 < arguments.Length =>
            Spelled([.. arguments[..at], $"--sbatch={arguments[at + 1]}", .. arguments[(at + 2)..]]),
        _ => arguments,
    };

    private static Subcommand Checked(ParseResult parsed)
    {
        var command = parsed.CommandResult.Command;
        if (command is not Subcommand subcommand)
        {
            var typed = parsed.UnmatchedTokens is [var first, ..] ? first : "";
            var hint = Spelling.Hint(typed, [.. command.Subcommands.Select(each => each.Name)]);
            throw new InputException(typed is "" or ['-', ..] ? $"Name a command first. {hint}" : $"There is no command '{typed}'. {hint}");
        }

        // The parser takes an unknown option for a model's name, and then complains of something else.
        var positional = parsed.Tokens.TakeWhile(token => token.Type != TokenType.DoubleDash).Select(token => token.Value)
            .Intersect(parsed.CommandResult.Children.OfType<ArgumentResult>().SelectMany(result => result.Tokens).Select(token => token.Value));
        if (positional.Concat(parsed.UnmatchedTokens).FirstOrDefault(word => word is ['-', _, ..]) is { } unknown)
        {
            var name = unknown.Split('=')[0];
            throw new InputException($"'{command.Name}' has no option '{name}'. {Spelling.Hint(name, [.. command.Options.Where(each => !each.Hidden).Select(each => each.Name)])}");
        }

        return parsed.Errors.Count == 0
            ? subcommand
            : throw new InputException($"{string.Join('\n', parsed.Errors.Select(each => each.Message).Distinct())}\nSee 'sirocco {command.Name} --help'.");
    }

    private static (ExitCode Code, string Message) Explain(Exception exception) => exception switch
    {
        AggregateException { InnerException: { } inner } => Explain(inner),
        InputException => (ExitCode.BadInput, exception.Message),
        ComputationException => (ExitCode.Failed, exception.Message),
        OperationCanceledException => (ExitCode.Interrupted, "Interrupted. Earlier output files are as they were."),
        IOException or UnauthorizedAccessException => (ExitCode.Failed, $"A file could not be read or written: {AtomicFile.WithoutDraftNames(exception.Message)}"),
        OutOfMemoryException => (ExitCode.Failed, "There is not enough memory. Ask for fewer output times, points or threads."),
        _ when Environment.GetEnvironmentVariable("SIROCCO_TRACE") is "1" => (ExitCode.Failed, exception.ToString()),
        _ => (ExitCode.Failed, $"This is a fault in Sirocco, not in your input: {exception.Message}\nPlease report it, with what the same command prints when SIROCCO_TRACE=1 is set."),
    };
}
