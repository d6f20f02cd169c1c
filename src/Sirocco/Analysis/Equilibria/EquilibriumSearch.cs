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

    // A start costs the cube of the number of states, so large models get fewer.
    private const int WorkForStarts = 400_000;
    private const int FewestStarts = 2;
    private const int MostStarts = 32;

    // Where the branch of a single lineage was followed, the starts only check it.
    private const int MostStartsBesideBranch = 10;

    // Each self-renewing compartment adds a round of starts, up to this many.
    private const int MostRounds = 4;

    // The least shares of the population with which the infected, and the others, are seeded.
    private const double InfectedSeed = 1e-3;
    private const double UninfectedSeed = 1e-6;

    // An infection below this share of its usual size is what rounding left of none.
    private const double TraceOfInfection = 1e-11;

    // Two points are one if each state agrees to this share of itself, or to this share of its usual size.
    private const double SameValue = 1e-7;
    private const double SameZero = 1e-12;

    // The golden section, since a symmetric model can have a third equilibrium half way between two.
    private const double OffCentre = 0.618;

    private readonly int[] infected = analysis.Structure.Compartments.Infected;
    private readonly List<double[]> found = [];
    private readonly Random random = new(1);

    /// <returns>The points, the most infected last.</returns>
    public List<double[]> Run()
    {
        if (field.States.Length > MostStates)
        {
            throw new ComputationException(
                $"The search for endemic equilibria was skipped: it takes at most {MostStates} states.");
        }

        var rare = infected.Length == 0 ? null : analysis.Structure.Rare;
        if (rare is null || rare.Imports.InDrift(analysis.Leaf) is not null)
        {
            Explore([.. Enumerable.Range(0, field.States.Length)], [], null);
        }
        else
        {
            ExploreCombinations(rare.Lineages);
        }

        var ranking = infected.Length > 0 ? infected : field.States;
        return [.. found.OrderBy(point => ranking.Sum(state => point[state]))];
    }

    private static IEnumerable<List<int[]>> Combinations(List<int[]> lineages)
    {
        if (lineages.Count > MostLineagesCombined)
        {
            return lineages.Select(lineage => (List<int[]>)[lineage]).Append(lineages);
        }

        return Enumerable.Range(1, (1 << lineages.Count) - 1)
            .OrderBy(int.PopCount)
            .Select(mask => lineages.Where((_, i) => (mask & (1 << i)) != 0).ToList());
    }

    private void ExploreCombinations(List<int[]> lineages)
    {
        var uninfected = analysis.Structure.Uninfected.Value;
        var rest = uninfected is null ? null : analysis.RestOf(uninfected).Value?.Point;
        foreach (var present in Combinations(lineages))
        {
            var absent = infected.Except(present.SelectMany(lineage => lineage)).ToList();
            int[] free = [.. Enumerable.Range(0, field.States.Length).Where(i => !absent.Contains(field.States[i]))];
            Explore(free, present.ConvertAll(lineage => Array.ConvertAll(lineage, IndexInFree)), rest);

            int IndexInFree(int state) => Array.IndexOf(free, Array.IndexOf(field.States, state));
        }
    }

    /// <param name="rest">The disease-free equilibrium, if there is one.</param>
    private void Explore(int[] free, List<int[]> lineages, double[]? rest)
    {
        var restingPopulation = rest?.Where((_, i) => field.States.Contains(i)).Sum(Math.Abs) ?? 0;
        var population = Math.Max(analysis.Start.Population, restingPopulation);
        var mostStarts = MostStarts;
        if (rest is not null && lineages is [var only])
        {
            var branch = new PrevalenceBranch(field, free, only, cancellation);
            branch.Follow(rest, population, point => Try(point, free, lineages));
            mostStarts = MostStartsBesideBranch;
        }

        // Dividing each equation by its own compartment keeps weakly linked patches from falling to zero one by one.
        List<int[]> perHead = [.. lineages.SelectMany(lineage => lineage).Select(i => (int[])[i])];
        var face = new Face(free, lineages, perHead, Seed(free, rest, population), population);
        Try((double[])face.Seed.Clone(), free, perHead);

        var relaxed = (double[])face.Seed.Clone();
        if (field.Relax(relaxed, free, lineages))
        {
            Keep(relaxed);
        }

        var costOfStart = Math.Max(1, free.Length * free.Length * free.Length);
        var starts = Math.Clamp(WorkForStarts / costOfStart, FewestStarts, mostStarts);
        TryScattered(face, starts);
        TrySelfRenewing(face, starts);
    }

    private double[] Seed(int[] free, double[]? rest, double population) => Within(free, state =>
    {
        if (!IsCompartment(state))
        {
            return (rest ?? analysis.Start.Initial)[state];
        }

        return rest is null || infected.Contains(state)
            ? Math.Max(Math.Abs(analysis.Start.Initial[state]), InfectedSeed * population)
            : Math.Max(rest[state], UninfectedSeed * population);
    });

    private void TryScattered(Face face, int starts)
    {
        for (var start = 0; start < starts; start++)
        {
            var known = StartsNearKnown(start) ? found[random.Next(found.Count)] : null;
            var point = Within(face.Free, state => Scattered(state, face, known, start));
            Try(point, face.Free, start % 4 == 1 ? face.PerHead : face.Lineages);
        }
    }

    // Each self-renewing compartment may be absent or present, and is then held away from zero too.
    private void TrySelfRenewing(Face face, int starts)
    {
        var renewing = field.System.SelfRenewing;
        if (renewing.Length == 0)
        {
            return;
        }

        var rounds = Math.Min(1 + renewing.Length, MostRounds);
        for (var start = 0; start < starts * rounds; start++)
        {
            var present = Array.FindAll(renewing, _ => start % 2 == 0 || random.Next(2) == 0);
            var known = StartsNearKnown(start) ? found[^1] : null;
            int[] filled = [.. face.Free.Except(renewing.Except(present))];
            var point = Within(filled, state => Scattered(state, face, known, start / 2));
            var infections = start % 4 < 2 ? face.PerHead : face.Lineages;
            var survivors = present.Select(position => (int[])[Array.IndexOf(face.Free, position)]);
            Try(point, face.Free, [.. infections, .. survivors]);
        }
    }

    private bool StartsNearKnown(int start) => found.Count > 0 && start % 3 == 2;

    private double Scattered(int state, Face face, double[]? known, int start)
    {
        // A compartment that is empty at a known equilibrium starts from this share of its seed.
        const double LeastShareOfSeed = 1e-2;

        // Other starts lie up to a few decades below the population, or below a multiple of the seed.
        const double Decades = 3;
        const double MultipleOfSeed = 30;

        var seed = face.Seed[state];
        if (!IsCompartment(state))
        {
            return seed + (field.Scales[state] * (random.NextDouble() - 0.5) * start / 2);
        }

        if (known is not null)
        {
            return Math.Max(known[state], LeastShareOfSeed * seed) * Math.Pow(10, (2 * random.NextDouble()) - 1);
        }

        var ceiling = start % 2 == 0 ? face.Population : MultipleOfSeed * seed;
        return ceiling * Math.Pow(10, -Decades * random.NextDouble() * random.NextDouble());
    }

    private bool IsCompartment(int state) => analysis.Structure.Dynamics.States[state].IsCompartment;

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
        var isWanted = infected.Length == 0 || infected.Any(state => point[state] > Trace(state));
        if (!isWanted || found.Count >= MostKept || !field.IsEquilibrium(point))
        {
            return;
        }

        // The first point on a line of equilibria stands for all of it.
        if (!found.Exists(known => AreSame(known, point) || AreOnOneLine(known, point)))
        {
            found.Add(point);
        }
    }

    private double Trace(int state) => TraceOfInfection * Math.Min(field.Scales[state], analysis.Start.Population);

    private bool AreSame(double[] first, double[] second) => field.States.All(state =>
    {
        var tolerance = (SameValue * Math.Abs(first[state])) + (SameZero * field.Scales[state]);
        return Math.Abs(first[state] - second[state]) <= tolerance;
    });

    private bool AreOnOneLine(double[] first, double[] second)
    {
        double[] between = [.. first.Zip(second, (a, b) => ((1 - OffCentre) * a) + (OffCentre * b))];
        return field.IsEquilibrium(between) && first.Zip(second).All(pair => (pair.First == 0) == (pair.Second == 0));
    }

    /// <summary>The part of the state space where some lineages are present and the others absent.</summary>
    /// <param name="Free">The positions of the states that may move.</param>
    /// <param name="PerHead">Each compartment of <paramref name="Lineages"/> as a lineage by itself.</param>
    /// <param name="Seed">A point with a little of each infection, about which starts are scattered.</param>
    private readonly record struct Face(
        int[] Free, List<int[]> Lineages, List<int[]> PerHead, double[] Seed, double Population);
}
