using System.CommandLine;
using System.Text.Json.Nodes;
using Sirocco.Claims;
using Sirocco.Models;
using Sirocco.Reporting;

namespace Sirocco.Cli;

internal sealed class CheckCommand : Subcommand
{
    private readonly ModelOptions model;
    private readonly Option<bool> search;
    private readonly Option<string[]> only;

    public CheckCommand()
        : base("check", "Test a model's claims, and recompute its printed numbers")
    {
        model = new ModelOptions(this);
        search = this.Flag("--search", "Also hunt for counterexamples within the parameters' ranges");
        only = this.Texts("--claim", "NAME", "Check only the claim of this name, or those whose names contain it; repeatable");
    }

    public override ExitCode Run(Invocation call)
    {
        var loaded = model.Load(call);
        var wanted = call.Get(only) ?? [];
        var claims = Select(loaded, wanted);
        var settings = new CheckSettings { Search = call.Get(search), Seed = model.Seed(call), Threads = model.Threads(call) };
        if (claims.Count == 0)
        {
            call.Warn($"{loaded.Name} has no claims. Add a line such as: claim \"Theorem 1\": r0() < 1 implies extinct");
        }

        IReadOnlyList<ClaimResult> results;
        using (var bar = call.Progress(settings.Search ? "Searching" : "Checking"))
        {
            results = Checker.Check(loaded, claims, settings, bar.Report, call.Cancellation);
        }

        var location = model.Locations(call)[0];
        var numbers = wanted.Length > 0 ? [] : Recomputation.All(loaded);
        if (call.WantsJson)
        {
            call.PrintJson(new JsonObject
            {
                ["claims"] = Json.Array(results, result => ClaimJson.Of(result, location, settings.Seed)),
                ["printed"] = Json.Array(numbers, ClaimJson.Of),
                ["provenance"] = model.Provenance(call, loaded).With("search", settings.Search).WithEach("claim", wanted).With("seed", settings.Seed).ToJson(),
            });
        }
        else
        {
            new CheckScreen(call.Out, location, settings.Seed).Print(loaded, results, numbers);
        }

        return results.Any(result => result.Verdict == ClaimVerdict.Refuted) ? ExitCode.Refuted : ExitCode.Done;
    }

    private static List<Claim> Select(Model loaded, string[] wanted)
    {
        var all = loaded.Definition.Claims;
        var chosen = wanted.SelectMany(Matching).Select(claim => claim.Name).ToHashSet();
        return [.. all.Where(claim => wanted.Length == 0 || chosen.Contains(claim.Name))];

        List<Claim> Matching(string name) =>
            all.FirstOrDefault(claim => claim.Name == name) is { } exact ? [exact]
            : all.Where(claim => claim.Name.Contains(name, StringComparison.OrdinalIgnoreCase)).ToList() is [_, ..] partial ? partial
            : throw new InputException($"{loaded.Name} has no claim '{name}'. {Spelling.Hint(name, [.. all.Select(claim => $"\"{claim.Name}\"")])}");
    }
}
