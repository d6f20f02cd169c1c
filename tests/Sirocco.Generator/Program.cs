using System.Collections.Concurrent;
using System.CommandLine;
using System.Diagnostics;

namespace Sirocco.Generator;

/// <summary>The command that runs a survey.</summary>
internal static class Program
{
    private const int DefaultCount = 100;

    private static readonly Option<long> Seed = Declare("--seed", "The first model's seed; the rest count up", 1L);
    private static readonly Option<int?> Count = new("--count") { Description = "How many models [default: 100]" };
    private static readonly Option<double?> Minutes = new("--minutes") { Description = "Start no model after this" };
    private static readonly Option<long?> Only = new("--only") { Description = "Run this seed, and keep its files" };
    private static readonly Option<int> Threads = Declare("--threads", "How many models run at once", 1);
    private static readonly Option<double> Patience = Declare("--patience", "Seconds that a command may take", 30.0);
    private static readonly Option<string> Out =
        Declare("--out", "The folder for models with a finding", Path.Combine("artifacts", "generated"));

    private static readonly Option<string> Tool =
        Declare("--tool", "The folder of the build to test, with Sirocco.Cli.dll", AppContext.BaseDirectory);

    private static int Main(string[] arguments)
    {
        var command = new RootCommand("Tests Sirocco on generated models, against a simulation of its own.")
        {
            Seed, Count, Minutes, Only, Threads, Patience, Out, Tool,
        };
        command.SetAction(Run);
        return command.Parse(arguments).Invoke();
    }

    private static Option<T> Declare<T>(string name, string description, T value) =>
        new(name) { Description = description, DefaultValueFactory = _ => value };

    private static int Run(ParseResult parsed)
    {
        if (Objection(parsed) is { } objection)
        {
            Console.Error.WriteLine(objection);
            return Reply.BadInput;
        }

        var tool = new LoadedTool(parsed.GetRequiredValue(Tool), TimeSpan.FromSeconds(parsed.GetValue(Patience)));
        var isSingle = parsed.GetValue(Only) is not null;
        var survey = new Survey(tool, parsed.GetRequiredValue(Out), keepsAllFiles: isSingle);
        var results = new ConcurrentBag<TrialResult>();
        var seeds = Partitioner.Create(Seeds(parsed), EnumerablePartitionerOptions.NoBuffering);
        Parallel.ForEach(seeds, new ParallelOptions { MaxDegreeOfParallelism = parsed.GetValue(Threads) }, seed =>
        {
            var result = survey.Examine(seed);
            results.Add(result);
            if (isSingle || result.Findings.Count > 0)
            {
                Print([$"seed {seed}: {result.Traits}; reference: {result.Fate}", .. result.Lines]);
            }
        });

        var tally = new Tally(results);
        Print(tally.Lines());
        return tally.Passed ? 0 : 1;
    }

    private static string? Objection(ParseResult parsed)
    {
        if (!File.Exists(Path.Combine(parsed.GetRequiredValue(Tool), "Sirocco.Cli.dll")))
        {
            return $"There is no Sirocco.Cli.dll in {parsed.GetValue(Tool)}.";
        }

        double?[] sizes =
            [parsed.GetValue(Count), parsed.GetValue(Minutes), parsed.GetValue(Threads), parsed.GetValue(Patience)];
        return sizes.Any(size => size <= 0) ? "--count, --minutes, --threads and --patience must be positive." : null;
    }

    private static IEnumerable<long> Seeds(ParseResult parsed)
    {
        if (parsed.GetValue(Only) is { } only)
        {
            return [only];
        }

        var minutes = parsed.GetValue(Minutes);
        var count = parsed.GetValue(Count) ?? (minutes is null ? DefaultCount : int.MaxValue);
        var clock = Stopwatch.StartNew();
        return Enumerable.Range(0, count)
            .TakeWhile(_ => minutes is null || clock.Elapsed.TotalMinutes < minutes)
            .Select(index => parsed.GetValue(Seed) + index);
    }

    /// <summary>In one write, so that the lines of two threads do not mix.</summary>
    private static void Print(IEnumerable<string> lines) => Console.WriteLine(string.Join('\n', lines) + "\n");
}
