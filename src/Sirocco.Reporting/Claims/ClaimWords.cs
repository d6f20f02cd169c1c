using Sirocco.Claims;

namespace Sirocco.Reporting;

/// <summary>Verdicts and hypotheses in the words that every output uses.</summary>
internal static class ClaimWords
{
    public const string NotProof = "'Supported' means that the evidence agrees at the values checked. It is not a proof.";

    /// <summary>A printed number's label, its digits, its recomputed value and whether the two agree.</summary>
    public static string[] Row(Recomputation number) =>
        [number.Printed.Label, number.Printed.Digits, Numbers.Short(number.Value ?? double.NaN, 7), number.Agrees switch { true => "yes", false => "no", null => "no value" }];

    public static string Of(ClaimVerdict verdict) => verdict switch
    {
        ClaimVerdict.Supported => "supported",
        ClaimVerdict.Refuted => "refuted",
        ClaimVerdict.Inconclusive => "inconclusive",
        _ => "not-applicable",
    };

    /// <summary>The two sides with the sign that does stand between them, and digits enough to tell them apart; empty if it has none.</summary>
    public static string Sides(HypothesisValue hypothesis)
    {
        if (hypothesis.Sides is not var (left, right))
        {
            return hypothesis.Reason ?? string.Join("; ", hypothesis.Parts.Select(Sides));
        }

        var digits = Enumerable.Range(4, 9).FirstOrDefault(digits => Numbers.Short(left, digits) != Numbers.Short(right, digits));
        var sign = digits == 0 ? "=" : left < right ? "<" : left > right ? ">" : "and";
        return $"{Numbers.Short(left, Math.Max(digits, 4))} {sign} {Numbers.Short(right, Math.Max(digits, 4))}";
    }

    /// <summary>How many claims got each verdict: <c>2 refuted, 3 supported</c>.</summary>
    public static string Tally(IEnumerable<ClaimResult> results) =>
        string.Join(", ", results.CountBy(result => result.Verdict).OrderByDescending(each => each.Key).Select(each => $"{Numbers.Count(each.Value)} {Of(each.Key)}"));

    /// <summary>The command that checks one claim at the values of one case.</summary>
    /// <param name="location">The model as a command names it.</param>
    public static string Command(ClaimResult result, ClaimCase values, string location, long seed) =>
        new Provenance("check", location, values.Model).With("claim", result.Name).With("seed", seed == RunSettings.DefaultSeed ? null : seed).CommandLine;
}
