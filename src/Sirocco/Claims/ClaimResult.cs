using Sirocco.Claims;
using Sirocco.Models;

namespace Sirocco;

/// <summary>How a claim fared.</summary>
public enum ClaimVerdict
{
    /// <summary>Its hypotheses do not hold at the values that were checked.</summary>
    NotApplicable,

    /// <summary>The evidence agrees with it at the values that were checked. This is not a proof.</summary>
    Supported,

    /// <summary>Its hypotheses hold, but the evidence does not decide its conclusion.</summary>
    Inconclusive,

    /// <summary>Its hypotheses hold and its conclusion clearly fails.</summary>
    Refuted,
}

/// <summary>The verdict on one claim, with its evidence.</summary>
public sealed partial class ClaimResult
{
    internal ClaimResult(Claim claim, ImmutableArray<ClaimCase> cases, SearchResult? search = null)
    {
        Claim = claim;
        Cases = cases;
        Search = search;
    }

    /// <summary>The claim's name in the model file.</summary>
    public string Name => Claim.Name;

    /// <summary>The gravest verdict among the sets of values that were checked.</summary>
    public ClaimVerdict Verdict => Decisive.Verdict;

    /// <summary>The value of every parameter at a point that refutes the claim; null unless it is refuted.</summary>
    public IReadOnlyDictionary<string, double>? Counterexample =>
        Verdict == ClaimVerdict.Refuted ? new OrderedDictionary<string, double>(Decisive.ParameterValues) : null;

    internal Claim Claim { get; }

    /// <summary>
    /// One for each scenario in which it was checked; what a search found is in <see cref="Search"/>.
    /// </summary>
    internal ImmutableArray<ClaimCase> Cases { get; }

    internal SearchResult? Search { get; }

    /// <summary>The first case with the gravest verdict.</summary>
    internal ClaimCase Decisive => Search?.Find ?? Cases.MaxBy(each => each.Verdict)!;
}
