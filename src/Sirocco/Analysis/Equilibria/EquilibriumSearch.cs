namespace Sirocco.Analysis;

/// <summary>
/// Looks for every equilibrium with infection, stable or not, for each combination of strains: along the branch that
/// leaves the disease-free state, where the flow leads, and by Newton's method from scattered starts.
/// </summary>
internal sealed class EquilibriumSearch(ModelAnalysis analysis, VectorField field, CancellationToken cancellation)
{
    /// <summary>With more lineages than this, only each alone and all together are tried.</summary>
    public const int MostLineagesCombined = 5;

    public const int MostKept = 64;

    private const int MostStates = 300;

    private readonly int[] infected = analysis.Structure.Compartments.Infected;
    private readonly List<double[]> found = [];
    private readonly Random random = new(1);

    /// <returns>The points, the most infected last.</returns>
    public List<double[]> Run()
    {
        if (field.States.Length > MostStates)
        {
            throw new ComputationException($"The search for endemic equilibria was skipped: it takes at most {MostStates} states.");
        }

        var rare = infected.Length == 0 ? null : analysis.Structure.Rare;
        if (rare is null || rare.Imports.InDrift(analysis.Leaf) is not null)
        {
            Explore([.. Enumerable.Range(0, field.States.Length)], [], null);
        }
        else
        {
            var rest = analysis.Structure.Uninfected.Value is { } uninfected ? analysis.RestOf(uninfected).Value?.Point : null;
            foreach (var present in Combinations(rare.Lineages))
            {
                var absent = infected.Except(present.SelectMany(lineage => lineage)).ToList();
                int[] free = [.. Enumerable.Range(0, field.States.Length).Where(position => !absent.Contains(field.States[position]))];
                Explore(free, present.ConvertAll(lineage => Array.ConvertAll(lineage, state => Array.IndexOf(free, Array.IndexOf(field.States, state)))), rest);
            }
        }

        return [.. found.OrderBy(point => (infected.Length > 0 ? infected : field.States).Sum(state => point[state]))];
    }

    private static IEnumerable<List<int[]>> Combinations(List<int[]> lineages) => lineages.Count > MostLineagesCombined
        ? lineages.Select(lineage => (List<int[]>)[lineage]).Append(lineages)
        : Enumerable.Range(1, (1 << lineages.Count) - 1).OrderBy(int.PopCount).Select(mask => lineages.Where((_, i) => (mask & (1 << i)) != 0).ToList());

    private void Explore(int[] free, List<int[]> lineages, double[]? rest)
    {
        var usual = Array.ConvertAll(analysis.Start.Initial, Math.Abs);
        var population = Math.Max(analysis.Start.Population, rest?.Where((_, i) => field.States.Contains(i)).Sum(Math.Abs) ?? 0);
        if (rest is not null && lineages is [var only])
        {
            new PrevalenceBranch(field, free, only, cancellation).Follow(rest, population, point => Try(point, free, lineages));
        }

        var seeded = Within(free, state => rest is null || infected.Contains(state) ? Math.Max(usual[state], 1e-3 * population) : Math.Max(rest[state], 1e-6 * population));
        foreach (var (position, state) in field.States.Index().Where(each => !field.IsCompartment(each.Index)))
        {
            seeded[state] = free.Contains(position) ? (rest ?? analysis.Start.Initial)[state] : 0;
        }

        // Dividing each equation by its own compartment keeps weakly linked patches from falling to zero one by one.
        List<int[]> perHead = [.. lineages.SelectMany(lineage => lineage).Select(i => (int[])[i])];
        Try((double[])seeded.Clone(), free, perHead);
        var relaxed = (double[])seeded.Clone();
        if (field.Relax(relaxed, free, lineages))
        {
            Keep(relaxed);
        }

        // A start costs the cube of the number of states.
        var starts = Math.Clamp(400_000 / Math.Max(1, free.Length * free.Length * free.Length), 2, lineages.Count == 1 && rest is not null ? 10 : 32);
        for (var start = 0; start < starts; start++)
        {
            var known = found.Count > 0 && start % 3 == 2 ? found[random.Next(found.Count)] : null;
            Try(Within(free, state => Scattered(state, seeded, known, population, start)), free, start % 4 == 1 ? perHead : lineages);
        }

        // Each self-renewing compartment may be absent or present, and is then held away from zero too.
        var renewing = field.System.SelfRenewing;
        for (var start = 0; renewing.Length > 0 && start < starts * Math.Min(1 + renewing.Length, 4); start++)
        {
            var present = Array.FindAll(renewing, _ => start % 2 == 0 || random.Next(2) == 0);
            var point = Within([.. free.Except(renewing.Except(present))], state => Scattered(state, seeded, found.Count > 0 && start % 3 == 2 ? found[^1] : null, population, start / 2));
            Try(point, free, [.. start % 4 < 2 ? perHead : lineages, .. present.Select(position => (int[])[Array.IndexOf(free, position)])]);
        }
    }

    private double Scattered(int state, double[] seeded, double[]? known, double population, int start) =>
        !analysis.Structure.Dynamics.States[state].IsCompartment ? seeded[state] + (field.Scales[state] * (random.NextDouble() - 0.5) * start / 2)
        : known is not null ? Math.Max(known[state], 1e-2 * seeded[state]) * Math.Pow(10, (2 * random.NextDouble()) - 1)
        : (start % 2 == 0 ? population : 30 * seeded[state]) * Math.Pow(10, -3 * random.NextDouble() * random.NextDouble());

    private double[] Within(int[] free, Func<int, double> value)
    {
        var point = new double[field.Scales.Length];
        foreach (var position in free)
        {
            point[field.States[position]] = value(field.States[position]);
        }

        return point;
    }

    private void Try(double[] point, int[] free, List<int[]> lineages)
    {
        cancellation.ThrowIfCancellationRequested();
        if (field.Solve(point, free, lineages))
        {
            Keep(point);
        }
    }

    private void Keep(double[] point)
    {
        var hasInfection = infected.Length == 0 || infected.Any(state => point[state] > 1e-11 * Math.Min(field.Scales[state], analysis.Start.Population));
        if (hasInfection && found.Count < MostKept && field.IsEquilibrium(point) && !found.Exists(known => AreJoined(known, point)))
        {
            found.Add(point);
        }
    }

    // The same point, or two on one line of equilibria, for which the first stands.
    private bool AreJoined(double[] first, double[] second) =>
        field.States.All(state => Math.Abs(first[state] - second[state]) <= (1e-7 * Math.Abs(first[state])) + (1e-12 * field.Scales[state]))
        || (field.IsEquilibrium([.. first.Zip(second, (a, b) => (0.382 * a) + (0.618 * b))]) && first.Zip(second).All(pair => pair.First == 0 == (pair.Second == 0)));
}
