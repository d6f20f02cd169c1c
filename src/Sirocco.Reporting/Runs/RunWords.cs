namespace Sirocco.Reporting;

/// <summary>A model's settings and a run's, in words for a table or a caption.</summary>
internal static class RunWords
{
    /// <summary>The scenario and what was set: <c>scenario fig4</c>, <c>sigma4 = 0.04</c>.</summary>
    public static IEnumerable<string> Changes(Model model) =>
        [.. model.Scenario is { } scenario ? [$"scenario {scenario}"] : Array.Empty<string>(), .. model.Overrides.Select(each => $"{each.Name} = {each.Value}")];

    public static string Method(Ensemble ensemble) => ensemble.Method == Sirocco.Method.Ode
        ? "ode, the noise-free solution with error control"
        : $"{ensemble.Method.Name()}, {Numbers.Count(ensemble.Paths, "path")}, seed {ensemble.Seed}";

    public static string Step(Ensemble ensemble) => (ensemble.Dt, ensemble.Plan.Step) switch
    {
        (null, _) => "chosen as the run goes",
        ({ } dt, null) => ensemble.Method == Sirocco.Method.Ode ? $"at most {Numbers.Short(dt, 6)}" : Numbers.Short(dt, 6),
        ({ } dt, { WasChosen: true }) => $"{Numbers.Short(dt, 6)}, chosen by halving it on pilot paths",
        ({ } dt, _) => $"{Numbers.Short(dt, 6)}, as given",
    };

    /// <summary>What befell the paths.</summary>
    public static string Tally(Ensemble ensemble) =>
        $"{Numbers.Count(ensemble.NegativePaths)} went negative, {Numbers.Count(ensemble.Totals.BoundaryPaths)} were held at zero, "
        + $"{Numbers.Count(ensemble.Totals.UnderflowPaths)} underflowed, {Numbers.Count(ensemble.FailedPaths)} failed";
}
