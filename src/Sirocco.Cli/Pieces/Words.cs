using System.CommandLine;
using System.CommandLine.Parsing;

namespace Sirocco.Cli;

/// <summary>Turns a parsed command line back into words.</summary>
internal static class Words
{
    /// <summary>The options that were given, but for those named.</summary>
    public static IEnumerable<string> Options(ParseResult parsed, params string[] omitted) => parsed.CommandResult.Children.OfType<OptionResult>()
        .Where(given => !given.Implicit && !omitted.Contains(given.Option.Name))
        .SelectMany(given => given.Tokens.Count == 0 ? [given.Option.Name] : given.Tokens.SelectMany(token => Option(given.Option.Name, token.Value)));

    public static string[] Option(string name, string value) => value.StartsWith('-') ? [$"{name}={value}"] : [name, value];

    /// <summary>A path that cannot be taken for an option.</summary>
    public static string Path(string path) => path.StartsWith('-') ? "./" + path : path;
}
