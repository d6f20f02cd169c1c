using static System.FormattableString;

namespace Sirocco.Generator;

/// <summary>The counts of a survey, and whether the tool passed it.</summary>
internal sealed class Tally(IReadOnlyCollection<TrialResult> results)
{
    /// <summary>Of the models that are clear of their threshold.</summary>
    public const double LargestShareUndecided = 0.05;

    private const int SeedsShown = 8;

    public int Clear => results.Count(result => result.Fate is Fate.DiesOut or Fate.Persists);

    public int Undecided => results.Count(result => result.Findings.Any(each => each.Kind == VerdictCheck.Undecided));

    public int Contradicted => results.Count(result => result.Findings.Any(finding => finding.IsContradiction));

    public bool Passed => Contradicted == 0 && Undecided <= LargestShareUndecided * Clear;

    public IEnumerable<string> Lines()
    {
        var fates = results.CountBy(result => result.Fate).OrderBy(fate => fate.Key);
        var costs = results.SelectMany(result => result.Costs)
            .GroupBy(cost => cost.Of, (of, each) => Invariant($"{of} {each.Sum(cost => cost.Seconds):f1} s"));
        yield return $"{results.Count} models. Time: {string.Join(", ", costs.Order(StringComparer.Ordinal))}.";
        yield return $"Reference: {string.Join(", ", fates.Select(fate => $"{fate.Key} {fate.Value}"))}.";
        yield return $"Undecided: {Undecided} of the {Clear} that are clear of their threshold.";
        yield return $"Models with a contradiction: {Contradicted}.";

        var kinds = results
            .SelectMany(result => result.Findings, (result, finding) => (result.Seed, finding.Label))
            .Distinct()
            .GroupBy(each => each.Label, each => each.Seed)
            .OrderBy(kind => kind.Key, StringComparer.Ordinal);
        foreach (var kind in kinds)
        {
            yield return $"  {kind.Key,-44}{kind.Count(),5}   seeds {string.Join(' ', kind.Order().Take(SeedsShown))}";
        }
    }
}
