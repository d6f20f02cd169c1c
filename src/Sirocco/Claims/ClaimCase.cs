using Sirocco.Models;

namespace Sirocco.Claims;

/// <summary>A hypothesis at one set of values.</summary>
/// <param name="Holds">Null when it has no value; <paramref name="Reason"/> then says why.</param>
/// <param name="Sides">The two sides of a comparison, in the order written.</param>
internal sealed record HypothesisValue(Condition Condition, bool? Holds, (double Left, double Right)? Sides, string? Reason = null)
{
    /// <summary>The comparisons inside one that is not a single comparison.</summary>
    public ImmutableArray<HypothesisValue> Parts { get; init; } = [];
}

/// <summary>The test of one conclusion at one set of values.</summary>
/// <param name="Evidence">Whole sentences that say what was computed, and how.</param>
internal sealed record Finding(ClaimVerdict Verdict, string Evidence)
{
    /// <summary>The conclusion as written.</summary>
    public string Text { get; init; } = "";

    /// <summary>The value that a bound speaks of; its standard error is 0 if it is exact.</summary>
    public Estimate? Measured { get; init; }

    /// <summary>The claimed bound on <see cref="Measured"/>.</summary>
    public double? Bound { get; init; }
}

/// <summary>A claim at one set of values.</summary>
/// <param name="Model">Has the values; its scenario and overrides reproduce them.</param>
/// <param name="Findings">One for each conclusion; none unless all the hypotheses hold.</param>
internal sealed record ClaimCase(Model Model, ImmutableArray<HypothesisValue> Hypotheses, ImmutableArray<Finding> Findings)
{
    public ClaimVerdict Verdict =>
        !Findings.IsEmpty ? Findings.Max(finding => finding.Verdict)
        : Hypotheses.Any(each => each.Holds == false) ? ClaimVerdict.NotApplicable
        : ClaimVerdict.Inconclusive;

    public string Evidence =>
        !Findings.IsEmpty ? string.Join(' ', Findings.Where(finding => finding.Verdict == Verdict).Select(finding => finding.Evidence).Distinct())
        : Hypotheses.FirstOrDefault(each => each.Holds == false) is { } failed ? $"The hypothesis {failed.Condition.Text} does not hold."
        : string.Join(' ', Hypotheses.Where(each => each.Holds is null).Select(each => $"The hypothesis {each.Condition.Text} has no value. {each.Reason}"));

    /// <summary>Every parameter that has a value here.</summary>
    public IEnumerable<KeyValuePair<string, double>> ParameterValues
    {
        get
        {
            foreach (var name in Model.ParameterNames)
            {
                if (ValueOrNull(name) is { } value)
                {
                    yield return KeyValuePair.Create(name, value);
                }
            }
        }
    }

    private double? ValueOrNull(string name)
    {
        try
        {
            return Model[name] is var value && double.IsFinite(value) ? value : null;
        }
        catch (ComputationException)
        {
            return null;
        }
    }
}

/// <summary>What a search for a counterexample did.</summary>
/// <param name="Find">A refuted case, confirmed with fresh seeds; or null.</param>
/// <param name="Account">Whole sentences: how many points were tried, and how near the claim came to failing.</param>
internal sealed record SearchResult(ClaimCase? Find, string Account);
