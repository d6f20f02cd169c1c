using Sirocco.Wording;

namespace Sirocco;

// Joins the public results, which hold findings, to the words for them.
public sealed partial class ClaimResult
{
    /// <summary>Why, in a sentence or two.</summary>
    public string Evidence => Decisive.Evidence;
}

public sealed partial class StationaryLaw
{
    /// <summary>Why an estimate is missing, and what else to know before trusting the rest.</summary>
    public IReadOnlyList<string> Warnings => field ??= [.. RunWarnings, .. StationaryWords.Warnings(this)];
}

public sealed partial class Sweep
{
    /// <summary>What to know before trusting the numbers.</summary>
    public IReadOnlyList<string> Warnings => field ??= [.. RunWarnings, .. SpotCheckWords.Warnings(this)];
}
