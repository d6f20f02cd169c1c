using System.Diagnostics;

namespace Sirocco.Generator;

internal sealed record Cost(string Of, double Seconds);

/// <summary>What the checks found in one model.</summary>
/// <param name="Fate">According to the reference.</param>
/// <param name="Costs">The time of each command that was run, and the rest as the generator's own.</param>
internal sealed record TrialResult(
    long Seed, Traits Traits, Fate Fate, IReadOnlyList<Finding> Findings, IReadOnlyList<Cost> Costs)
{
    public IEnumerable<string> Lines => Findings.Select(finding => $"seed {Seed}: {finding}");
}

/// <summary>Puts generated models through every check.</summary>
/// <param name="folder">Where the files of models with a finding are left.</param>
/// <param name="keepsAllFiles">Whether the other models' files are left too.</param>
internal sealed class Survey(LoadedTool tool, string folder, bool keepsAllFiles = false)
{
    /// <summary>The check of completion is last, since it looks at the commands that the others ran.</summary>
    private static readonly ICheck[] Checks =
    [
        new VerdictCheck(),
        new ThresholdCheck(),
        new ClaimCheck(),
        new StationaryCheck(),
        new SpellingCheck(),
        new CompletionCheck(),
    ];

    public TrialResult Examine(long seed)
    {
        Directory.CreateDirectory(folder);
        var clock = Stopwatch.StartNew();
        var trial = new Trial(seed, tool, folder);
        var findings = Checks.SelectMany(check => check.Examine(trial)).ToList();
        if (findings.Count == 0 && !keepsAllFiles)
        {
            foreach (var file in trial.Files)
            {
                File.Delete(file.Path);
            }
        }

        var costs = trial.Files
            .SelectMany(file => file.Replies, (_, reply) => new Cost(reply.Command, reply.Time.TotalSeconds))
            .ToList();
        costs.Add(new Cost("generator", clock.Elapsed.TotalSeconds - costs.Sum(cost => cost.Seconds)));
        return new TrialResult(seed, trial.Specimen.Traits, trial.Reference.Fate, findings, costs);
    }
}
