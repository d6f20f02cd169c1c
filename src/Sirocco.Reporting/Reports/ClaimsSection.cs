using Sirocco.Claims;

namespace Sirocco.Reporting;

/// <summary>The claims, their verdicts and the evidence.</summary>
internal static class ClaimsSection
{
    public static Section? Of(Model model, IReadOnlyList<ClaimResult> results, ReportSettings settings)
    {
        var definitions = new ClaimStatements(model).Definitions();
        var tally = ClaimWords.Tally(results).Split(", ");
        return results.Count == 0 ? null : new Section(
            "Claims",
            Html.Of($"""
                <p>A claim is <em>refuted</em> when its hypotheses hold and its conclusion clearly fails. <em>Supported</em> means that the evidence
                agrees with it at the values shown, which is not a proof.</p>
                {results.Select(result => Card(result, model, settings))}
                {(definitions == "" ? Html.Empty : Html.Of($"<h3>Definitions that the claims use</h3>{new Html(definitions)}"))}
                """),
            new Highlight("Claims", tally[0], string.Join(", ", tally.Skip(1))));
    }

    /// <summary>One claim: its statement, and each set of values at which it was checked.</summary>
    public static Html Card(ClaimResult result, Model model, ReportSettings settings)
    {
        var cases = result.Search?.Find is { } find ? result.Cases.Add(find) : result.Cases;
        return Html.Of($"""
            <article class="claim {Tone(result.Verdict)}">
            <h3>{result.Name} {Badge(result.Verdict)}</h3>
            <p class="statement">{new Html(new ClaimStatements(model).Of(result.Claim))}</p>
            {cases.Select(each => Case(each, cases.Length > 1))}
            {(result.Verdict == ClaimVerdict.Refuted ? Html.Of($"<pre>{ClaimWords.Command(result, result.Decisive, settings.Location, settings.Seed)}</pre>") : Html.Empty)}
            </article>

            """);
    }

    private static Html Case(ClaimCase checkedCase, bool isOneOfSeveral)
    {
        var where = string.Join(", ", RunWords.Changes(checkedCase.Model)) is { Length: > 0 } changes ? $"With {changes}" : "With the file’s values";
        var hypotheses = checkedCase.Hypotheses.Select(each => Html.Of(
            $"<li class=\"{each.Holds switch { true => "holds", false => "fails", null => "unknown" }}\">{Parts.Code(each.Condition.Text)} <span class=\"sides\">{Sides(each)}</span></li>"));
        var findings = checkedCase.Findings.Select(each => Html.Of($"<p>{(checkedCase.Findings.Length > 1 ? Html.Of($"{Parts.Code(each.Text)} is {ClaimWords.Of(each.Verdict)}. ") : "")}{each.Evidence}</p>"));
        return Html.Of($"""
            <div class="case"><h4>{where}{(isOneOfSeveral ? $": {ClaimWords.Of(checkedCase.Verdict)}" : "")}</h4>
            <ul class="hypotheses">{hypotheses}</ul>
            {findings}
            </div>
            """);
    }

    private static string Sides(HypothesisValue hypothesis) =>
        $"{hypothesis.Holds switch { true => "holds", false => "fails", null => "has no value" }}{(ClaimWords.Sides(hypothesis) is { Length: > 0 } sides ? $": {sides}" : "")}";

    private static Html Badge(ClaimVerdict verdict) => Parts.Badge(ClaimWords.Of(verdict), Tone(verdict));

    private static string Tone(ClaimVerdict verdict) => verdict switch
    {
        ClaimVerdict.Supported => "good",
        ClaimVerdict.Refuted => "bad",
        ClaimVerdict.Inconclusive => "unsure",
        _ => "idle",
    };
}
