using System.Text.RegularExpressions;

namespace Sirocco.Cli;

/// <summary>The user's options for sbatch, sorted by the job that each is meant for.</summary>
/// <param name="Throttle">Such as <c>%4</c>, which lets at most four tasks run at once; or empty.</param>
internal sealed partial record SbatchOptions(ImmutableArray<string> ForTasks, ImmutableArray<string> ForMerge, string Throttle)
{
    private static readonly string[] Ours = ["--array", "-a", "--chdir", "-D", "--wrap", "--test-only", "--quiet", "-Q"];
    private static readonly string[] OnlyForTasks = ["--dependency", "-d", "--hold", "-H", "--begin", "-b"];
    private static readonly string[] OnlyForMerge = ["--wait", "-W"];

    /// <param name="values">Each holds one option, with or without its dashes, or several with spaces between them.</param>
    /// <exception cref="InputException">An option would undo what the submission relies on.</exception>
    public static SbatchOptions Read(IEnumerable<string> values)
    {
        var options = values.SelectMany(value => BeforeOption().Split(value.Trim())).Select(Parse).ToList();
        var throttles = options.Where(option => option is { Name: "--array" or "-a", Value: ['%', _, ..] and var limit } && limit.Skip(1).All(char.IsAsciiDigit)).ToList();
        options.RemoveAll(throttles.Contains);
        if (options.Find(option => Ours.Contains(option.Name)) is { } clash)
        {
            throw new InputException(
                $"--sbatch cannot pass {clash.Name}, because Sirocco sets the array, the folder and the script, and reads the jobs' numbers. "
                + "To limit the tasks that run at once, write --sbatch=--array=%4; to see the script, add --dry-run.");
        }

        return new SbatchOptions(WordsWithout(OnlyForMerge), WordsWithout(OnlyForTasks), throttles.LastOrDefault()?.Value ?? "");

        ImmutableArray<string> WordsWithout(string[] names) => [.. options.Where(option => !names.Contains(option.Name)).SelectMany(option => option.Words)];
    }

    private static Given Parse(string text)
    {
        var match = Option().Match(text.StartsWith('-') ? text : "--" + text);
        return match.Success
            ? new Given(match.Groups["name"].Value, match.Groups["value"] is { Success: true } value ? value.Value : null)
            : throw new InputException($"--sbatch needs one of sbatch's options, such as --sbatch=--time=1:00:00, not '{text}'.");
    }

    [GeneratedRegex(@"\s+(?=--?[A-Za-z])")]
    private static partial Regex BeforeOption();

    [GeneratedRegex(@"\A(?:(?<name>--[a-z][a-z-]*)(?:(?:=|\s+)(?<value>.*))?|(?<name>-[A-Za-z])(?:\s*(?<value>.+))?)\z", RegexOptions.Singleline)]
    private static partial Regex Option();

    private sealed record Given(string Name, string? Value)
    {
        public string[] Words => Value is null ? [Name] : Name.StartsWith("--", StringComparison.Ordinal) ? [$"{Name}={Value}"] : [Name, Value];
    }
}
