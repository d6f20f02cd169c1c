using Sirocco.Claims;

namespace Sirocco.Workbench;

/// <summary>The claims with their evidence, and the printed numbers, as <c>sirocco check</c> gives them.</summary>
internal sealed class ClaimsView : View
{
    public override Frame Compute(Question question, Watcher watcher)
    {
        var (model, claims) = (question.Model, question.Model.Definition.Claims);
        var settings = new CheckSettings { Search = question.Options.Flag("search"), Seed = question.Seed, Threads = question.Threads };
        var provenance = question.Provenance("check").With("search", settings.Search).With("seed", settings.Seed);
        var numbers = Recomputation.All(model);
        if (settings.Search)
        {
            watcher.TryPreview(() => Show(Checker.Check(model, claims, settings with { Search = false }, null, watcher.Cancellation)));
        }

        return Show(Checker.Check(model, claims, settings, watcher.Progress, watcher.Cancellation));

        Frame Show(IReadOnlyList<ClaimResult> results) => new(provenance, ClaimWords.Tally(results))
        {
            Details = new JsonObject { ["claims"] = Json.Array(results, result => Describe(result, model)) },
            Remarks = [.. Remarks(results, numbers)],
            Tables = numbers.IsEmpty ? [] : [[["Printed number", "printed", "recomputed", "agrees"], .. numbers.Select(ClaimWords.Row)]],
            Record = () => new JsonObject
            {
                ["claims"] = Json.Array(results, result => ClaimJson.Of(result, question.Location, settings.Seed)),
                ["printed"] = Json.Array(numbers, ClaimJson.Of),
                ["provenance"] = provenance.ToJson(),
            },
        };
    }

    private static IEnumerable<string> Remarks(IReadOnlyList<ClaimResult> results, ImmutableArray<Recomputation> numbers) =>
    [
        .. numbers.Where(number => number.Remark is not null).Select(number => $"{number.Printed.Label}: {number.Remark}"),
        results.Count == 0 ? "This model makes no claims. To test a theorem, add a line such as\nclaim \"Theorem 1\": r0() < 1 implies extinct" : ClaimWords.NotProof,
    ];

    private static JsonObject Describe(ClaimResult result, Model model)
    {
        var find = result.Search?.Find is { } found && !result.Cases.Any(each => each.Model == found.Model) ? found : null;
        return new JsonObject
        {
            ["name"] = result.Name + (result.Claim.IsWithoutNoise ? " (without noise)" : ""),
            ["verdict"] = ClaimWords.Of(result.Verdict),
            ["evidence"] = result.Evidence,
            ["statement"] = new ClaimStatements(model).Of(result.Claim),
            ["cases"] = Json.Array(result.Cases, each => Describe(each, model)),
            ["search"] = result.Search?.Account,
            ["find"] = find is null ? null : Describe(find, model),
        };
    }

    private static JsonObject Describe(ClaimCase values, Model present) => new()
    {
        ["verdict"] = ClaimWords.Of(values.Verdict),
        ["isHere"] = RunWords.Changes(values.Model).SequenceEqual(RunWords.Changes(present)),
        ["scenario"] = values.Model.Scenario,
        ["set"] = Json.Object(values.Model.Overrides.Select(each => each.Name).Distinct(), name => name, name => values.Model.FormulaOf(name).ToString()),
        ["hypotheses"] = Json.Array(values.Hypotheses, each => new JsonObject
        {
            ["verdict"] = each.Holds switch { true => "holds", false => "fails", null => "no value" },
            ["text"] = each.Condition.Text,
            ["evidence"] = ClaimWords.Sides(each),
        }),
        ["conclusions"] = Json.Array(values.Findings, each => new JsonObject { ["verdict"] = ClaimWords.Of(each.Verdict), ["text"] = each.Text, ["evidence"] = each.Evidence }),
    };
}
