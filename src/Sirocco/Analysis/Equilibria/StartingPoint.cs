namespace Sirocco.Analysis;

/// <summary>What analysis takes from the initial values: the sizes of things, the conserved totals, and who is susceptible.</summary>
internal sealed class StartingPoint
{
    private readonly Model model;
    private readonly ModelStructure structure;
    private readonly List<int> postponed = [];

    public StartingPoint(Model model, ModelStructure structure)
    {
        (this.model, this.structure) = (model, structure);
        var states = structure.Dynamics.States;
        (Initial, Scales) = (new double[states.Length + 1], new double[states.Length + 1]);
        for (var i = 0; i < states.Length; i++)
        {
            // A value such as endemic(I) waits for the analysis that is being set up.
            if (ModelStructure.NeedsAnalysis(model, model.FormulaOf(states[i].Name)))
            {
                postponed.Add(i);
            }

            Initial[i] = postponed.Contains(i) ? 1 : model.ValueOf(states[i].Symbol);
            if (!double.IsFinite(Initial[i]) || (Initial[i] < 0 && states[i].IsCompartment))
            {
                _ = model.InitialState();
            }

            Population += states[i].IsCompartment ? Initial[i] : 0;
        }

        Population = Population > 0 ? Population : 1;
        for (var i = 0; i < states.Length; i++)
        {
            Scales[i] = Initial[i] != 0 ? Math.Abs(Initial[i]) : states[i].IsCompartment ? Population : 1;
        }
    }

    /// <summary>Every state, then the time 0.</summary>
    public double[] Initial { get; }

    /// <summary>A positive size for each state.</summary>
    public double[] Scales { get; }

    /// <summary>The sum of the compartments.</summary>
    public double Population { get; }

    /// <summary>The compartments that are emptied to make a start without disease, each with the classes that take its members back.</summary>
    public static (int State, int[] Origins)[] Returns(ModelStructure structure)
    {
        var roles = structure.Compartments;
        return [.. roles.Infected.Concat(roles.Empty).Select(state => (state, IsCopy(state) ? [] : roles.Origins(state)))];

        // A counter of cases counts people who are in other compartments too.
        bool IsCopy(int state) => roles.Counters.Contains(state) && !structure.Totals.Exists(weights =>
            weights[state] != 0 && roles.Infected.Where(i => roles.Origins(i).Intersect(roles.Origins(state)).Any()).All(i => weights[i] != 0));
    }

    /// <summary>The initial state with everyone who is or was infected put back among the susceptible.</summary>
    public double[] WithoutDisease()
    {
        var point = (double[])Initial.Clone();
        foreach (var (state, origins) in structure.Returns)
        {
            var total = 0.0;
            foreach (var origin in origins)
            {
                total += Initial[origin];
            }

            foreach (var origin in origins)
            {
                point[origin] += Initial[state] * (total > 0 ? Initial[origin] / total : 1.0 / origins.Length);
            }

            point[state] = 0;
        }

        return point;
    }

    /// <summary>The same for equations that conserve something, with the totals of the whole model at their initial levels.</summary>
    public double[] WithoutDiseaseKeepingTotals()
    {
        var point = WithoutDisease();
        if (structure.Whole.Value is not { } whole)
        {
            return point;
        }

        var roles = structure.Compartments;
        var totals = Invariant.Find(whole, model.ValueOf, Scales);
        RequireKnown(totals.Count == 0 ? whole.States : [.. whole.States.Where((_, i) => totals.Exists(total => total.Weights[i] != 0))]);

        // Weights can make a return of one for one wrong. A class that nobody leaves is emptied on purpose.
        totals.RemoveAll(total => whole.States.Where((state, i) => total.Weights[i] != 0 && roles.Empty.Contains(state) && !roles.HasOutflow(state)).Any());
        for (var (pass, moved) = (0, true); moved && pass < 200; pass++)
        {
            moved = totals.Aggregate(false, (any, total) => Restore(total, whole.States, point) || any);
        }

        return point;
    }

    /// <exception cref="ComputationException">One of these states starts at a value that analysis would have to supply.</exception>
    public void RequireKnown(IEnumerable<int> states)
    {
        if (postponed.Count > 0 && postponed.Intersect(states).ToList() is { Count: > 0 } unknown)
        {
            throw new ComputationException(
                $"The equilibria depend on the initial value of {structure.NamesOf(unknown)} through a conserved total, and that value depends on them. Give it a number.");
        }
    }

    private bool Restore(Invariant total, int[] states, double[] point)
    {
        var (missing, size) = (total.At(Initial, states) - total.At(point, states), 0.0);
        for (var i = 0; i < states.Length; i++)
        {
            size += total.Weights[i] * total.Weights[i] * Math.Abs(point[states[i]]);
        }

        if (size == 0 || Math.Abs(missing) <= 1e-13 * size)
        {
            return false;
        }

        for (var i = 0; i < states.Length; i++)
        {
            point[states[i]] += missing * total.Weights[i] * Math.Abs(point[states[i]]) / size;
        }

        return true;
    }
}
