using System.CommandLine;
using System.Text.Json.Nodes;
using Sirocco.Reporting;

namespace Sirocco.Cli;

/// <summary>One run of a command: its arguments, and the places where it may speak.</summary>
internal sealed class Invocation(ParseResult parsed, Screen output, Screen error, bool wantsJson, CancellationToken cancellation)
{
    private readonly List<string> warnings = [];

    public ParseResult Parsed => parsed;

    /// <summary>Standard output. Leave it alone when <see cref="WantsJson"/>.</summary>
    public Screen Out => output;

    /// <summary>Standard error, for remarks that are not part of the result.</summary>
    public Screen Error => error;

    public bool WantsJson => wantsJson;

    /// <summary>Cancelled by Ctrl-C or a request to terminate.</summary>
    public CancellationToken Cancellation => cancellation;

    public IReadOnlyList<string> Warnings => warnings;

    public bool HasPrintedJson { get; private set; }

    public T? Get<T>(Option<T> option) => parsed.GetValue(option);

    public T Get<T>(Argument<T> argument) => parsed.GetValue(argument)!;

    /// <summary>Shows each new warning on standard error, and keeps it for the JSON document.</summary>
    public void Warn(params IEnumerable<string> messages)
    {
        foreach (var message in messages.Where(message => !warnings.Contains(message)))
        {
            warnings.Add(message);
            error.Warning(message);
        }
    }

    /// <summary>A bar on standard error that appears if the work takes long. Dispose of it before printing.</summary>
    public ProgressBar Progress(string label) => new(error, label);

    /// <summary>Prints the result. Its <c>warnings</c> are joined by those given to <see cref="Warn"/>.</summary>
    public void PrintJson(JsonObject document)
    {
        var own = (document["warnings"] as JsonArray ?? []).Select(warning => warning!.GetValue<string>());
        document["warnings"] = Json.Array(warnings.Union(own));
        output.Verbatim(Json.Text(document) + "\n");
        HasPrintedJson = true;
    }
}
