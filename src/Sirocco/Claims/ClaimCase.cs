using Sirocco.Models;

namespace Sirocco.Claims;

/// <summary>A hypothesis at one set of values.</summary>
/// <param name="Holds">Null when it has no value; <paramref name="Reason"/> then says why.</param>
/// <param name="Sides">The two sides of a comparison, in the order written.</param>
internal sealed record HypothesisValue(
    Condition Condition, bool? Holds, (double Left, double Right)? Sides, string? Reason = null)
{
    /// <summary>The comparisons inside one that is not a single comparison.</summary>
    public ImmutableArray<HypothesisValue> Parts { get; init; } = [];
}

/// <summary>The test of one conclusion at one set of values.</summary>
internal sealed record Finding(ClaimVerdict Verdict, Grounds Grounds)
{
    /// <summary>The conclusion as written.</summary>
    public string Text { get; init; } = "";

    /// <summary>The value that a bound speaks of; its standard error is 0 if it is exact.</summary>
    public Estimate? Measured => Grounds switch
    {
        ByBound bound => bound.Measured,
        ByMeans means => means.Left,
        _ => null,
    };

    /// <summary>The claimed bound on <see cref="Measured"/>.</summary>
    public double? Bound => Grounds switch
    {
        ByBound bound => bound.Bound.Value,
        ByMeans means => means.Right.Value,
        _ => null,
    };
}

/// <summary>A claim at one set of values.</summary>
/// <param name="Model">Has the values; its scenario and overrides reproduce them.</param>
/// <param name="Findings">One for each conclusion; none unless all the hypotheses hold.</param>
internal sealed record ClaimCase(
    Model Model, ImmutableArray<HypothesisValue> Hypotheses, ImmutableArray<Finding> Findings)
{
    public ClaimVerdict Verdict
    {
        get
        {
            if (!Findings.IsEmpty)
            {
                return Findings.Max(finding => finding.Verdict);
            }

            return Hypotheses.Any(each => each.Holds == false) ? ClaimVerdict.NotApplicable : ClaimVerdict.Inconclusive;
        }
    }

    /// <summary>Every parameter that has a value here.</summary>
    public IEnumerable<KeyValuePair<string, double>> ParameterValues =>
        from name in Model.ParameterNames
        let value = ValueOf(name)
        where double.IsFinite(value)
        select KeyValuePair.Create(name, value);

    private double ValueOf(string name)
    {
        try
        {
            return Model[name];
        }
        catch (ComputationException)
        {
            return double.NaN;
        }
    }
}

/// <summary>What a search for a counterexample did.</summary>
/// <param name="Find">A refuted case, confirmed with fresh seeds; or null.</param>
/// <param name="Varied">The parameters that have ranges.</param>
/// <param name="Applicable">The number of points at which the hypotheses held.</param>
/// <param name="Unconfirmed">The number that looked like counterexamples, but not to a full check.</param>
internal sealed record SearchResult(
    ClaimCase? Find, ImmutableArray<string> Varied, int Tried, int Applicable, int Unconfirmed);
