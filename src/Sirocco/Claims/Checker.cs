using Sirocco.Claims;
using Sirocco.Models;
using Sirocco.Simulation;

namespace Sirocco;

/// <summary>Tests the claims of a model file.</summary>
public static class Checker
{
    /// <summary>
    /// Checks each claim at the model's values. If no scenario or override has been applied to the model, a claim that
    /// names scenarios is checked in those instead.
    /// </summary>
    /// <param name="model">The model, with its parameter values.</param>
    /// <param name="settings">How to check; null for the defaults.</param>
    /// <param name="cancellation">Stops the work.</param>
    /// <returns>A result for each claim, in the order of the file.</returns>
    /// <exception cref="InputException">A setting or a value is impossible.</exception>
    public static IReadOnlyList<ClaimResult> Check(
        Model model, CheckSettings? settings = null, CancellationToken cancellation = default)
    {
        ArgumentNullException.ThrowIfNull(model);
        return Check(model, model.Definition.Claims, settings ?? new CheckSettings(), null, cancellation);
    }

    /// <summary>Checks some of the claims. Those that share their values are judged together.</summary>
    /// <param name="progress">Told the share of the work that is done.</param>
    internal static IReadOnlyList<ClaimResult> Check(
        Model model,
        IReadOnlyList<Claim> claims,
        CheckSettings settings,
        Action<double>? progress,
        CancellationToken cancellation)
    {
        RunLimits.CheckSettings(new RunSettings { Threads = settings.Threads }, horizon: 1);
        var groups = claims.SelectMany(
            claim => ScenariosOf(claim, model), (claim, scenario) => (Claim: claim, Scenario: scenario))
            .GroupBy(each => (each.Scenario, each.Claim.IsWithoutNoise), each => each.Claim).ToList();
        var done = 0.0;
        var total = groups.Count + (settings.Search ? claims.Count : 0);
        var cases = InParallel(groups, group =>
        {
            var (scenario, isWithoutNoise) = group.Key;
            var values = scenario is null ? model : model.WithScenario(scenario);
            var found = new CaseChecker(values, isWithoutNoise, settings.Seed, cancellation).Check([.. group]);
            return group.Zip(found, (claim, each) => KeyValuePair.Create((claim.Name, (string?)scenario), each))
                .ToList();
        }).SelectMany(each => each).ToDictionary();
        var searches = settings.Search
            ? InParallel(claims, claim => new CounterexampleSearch(model, claim, settings.Seed, cancellation).Run())
            : null;
        return [.. claims.Select((claim, i) => new ClaimResult(claim, [.. CasesOf(claim)], searches?[i]))];

        IEnumerable<ClaimCase> CasesOf(Claim claim) =>
            ScenariosOf(claim, model).Select(scenario => cases[(claim.Name, scenario)]);

        List<TResult> InParallel<TItem, TResult>(IReadOnlyList<TItem> items, Func<TItem, TResult> compute)
        {
            List<TResult> results = [];
            OrderedWork.Run(0, items.Count, settings.Threads, () => compute, (worker, i) =>
                worker(items[(int)i]), Keep, cancellation);
            return results;

            void Keep(long _, TResult result)
            {
                results.Add(result);
                progress?.Invoke(++done / total);
            }
        }
    }

    private static string?[] ScenariosOf(Claim claim, Model model) =>
        claim.Scenarios.IsEmpty || model.Scenario is not null || !model.Overrides.IsEmpty
            ? [null]
            : [.. claim.Scenarios];
}
