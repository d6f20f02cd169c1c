using Sirocco.Models;
using Sirocco.Symbolic;

namespace Sirocco.Analysis;

/// <summary>
/// The model while infection is rare: the uninfected states move as if there were none, and the infected ones linearly.
/// </summary>
internal sealed class RareInfection
{
    private readonly ModelStructure structure;
    private readonly Func<Expr, Expr> linearise;
    private readonly Func<Expr, Expr> withoutEmpty;
    private readonly int[][] needs;

    public RareInfection(ModelStructure structure)
    {
        this.structure = structure;
        var original = structure.Dynamics;
        var roles = structure.Compartments;
        WithoutInfection = Terms.Zeroing(structure.SymbolsOf([.. roles.Infected, .. roles.Empty]));
        withoutEmpty = Terms.Zeroing(structure.SymbolsOf(roles.Empty));
        linearise = Terms.Linearising(structure.SymbolsOf(roles.Infected));
        Dynamics = new Dynamics([.. original.States.Select(Rare)], original.Brownians)
        {
            Regimes = original.Regimes,
            Switches = [.. original.Switches.Select(each => each with { Rate = WithoutInfection(each.Rate) })],
            Jumps = [.. original.Jumps.Select(Rare).Where(jump => !jump.Rate.IsZero)],
            Events = [.. original.Events.Select(Rare).Where(CanAct)],
        };
        Regimes = RegimeLaw.Of(Dynamics);
        Imports = new Imports(structure, WithoutInfection);
        needs = [.. original.States.Select((_, i) => Needs(i))];
        var components = Graph.StrongComponents(roles.Infected, Feeds);
        Blocks = [.. components.Select(states => new InfectedBlock(structure, this, states))];
        Lineages = Graph.WeakComponents(roles.Infected, Feeds);

        bool Feeds(int fed, int source) => needs[fed].Contains(source);

        static bool CanAct(ModelEvent happening) =>
            !happening.Assignments.IsEmpty && happening is not TriggeredEvent { Condition.IsFixed: true };
    }

    /// <summary>Itô equations with plain jumps, for the same states in the same order.</summary>
    public Dynamics Dynamics { get; }

    /// <summary>Sets the infected compartments to zero, and those that only infection fills.</summary>
    public Func<Expr, Expr> WithoutInfection { get; }

    public Outcome<RegimeLaw> Regimes { get; }

    public Imports Imports { get; }

    /// <summary>
    /// The sets of infected compartments that all feed each other. The fastest sets the invasion rate.
    /// </summary>
    public ImmutableArray<InfectedBlock> Blocks { get; }

    /// <summary>
    /// The sets of infected compartments that have nothing to do with each other while rare: strains.
    /// </summary>
    public List<int[]> Lineages { get; }

    /// <summary>The first-order part of an expression in the infected compartments.</summary>
    public Expr Linear(Expr expr) => linearise(withoutEmpty(expr));

    /// <summary>All that is evaluated to move one state.</summary>
    public IEnumerable<Expr> Changes(int state)
    {
        List<Expr> changes = [Dynamics.States[state].OwnDrift, .. Dynamics.States[state].Noise];
        foreach (var jump in Dynamics.Jumps.Where(jump => !jump.Sizes[state].IsZero))
        {
            changes.AddRange(jump.Rate, jump.Sizes[state]);
        }

        foreach (var happening in Dynamics.Events)
        {
            foreach (var change in happening.Assignments.Where(change => change.State == state))
            {
                changes.AddRange(change.Value, (happening as TriggeredEvent)?.Condition ?? Expr.Zero);
            }
        }

        var usesRegime = changes.Exists(change => change.Uses(Dependence.Regime));
        return usesRegime ? changes.Concat(Dynamics.Switches.Select(each => each.Rate)) : changes;
    }

    /// <summary>The uninfected states in some expressions, and those that move them in turn.</summary>
    public int[] DriversOf(IEnumerable<Expr> expressions) =>
        Graph.Reach(IndicesIn(expressions).Except(structure.Compartments.Infected), i => needs[i]);

    /// <summary>The noise-free equations of some uninfected states that need no others.</summary>
    public Subsystem Background(int[] drivers) =>
        new(structure, drivers, structure.NoiseFree(drivers, WithoutInfection));

    private IEnumerable<int> IndicesIn(IEnumerable<Expr> expressions) =>
        expressions.States().Select(symbol => structure.Symbols.IndexOf(symbol));

    // Stratonovich's correction or a compensator can cancel a term of the drift as written, which R0 still uses.
    private int[] Needs(int state) => [.. IndicesIn([.. Changes(state), Rare(state, structure.Dynamics.Drift[state])])];

    private Expr Rare(int state, Expr change)
    {
        if (change.IsZero)
        {
            return change;
        }

        return structure.Compartments.Infected.Contains(state) ? Linear(change) : WithoutInfection(change);
    }

    private StateVariable Rare(StateVariable state, int index) => state with
    {
        OwnDrift = Rare(index, structure.Dynamics.ItoDrift[index]),
        Noise = [.. state.Noise.Select(term => Rare(index, term))],
    };

    private JumpProcess Rare(JumpProcess jump) => jump with
    {
        Rate = WithoutInfection(jump.Rate),
        IsCompensated = false,
        Sizes = [.. jump.Sizes.Select((size, i) => Rare(i, size))],
    };

    // Seeding or culling the infected once does not change their long-run growth.
    private ModelEvent Rare(ModelEvent happening)
    {
        var happensOnce = happening is TimedEvent { Period: null };
        var assignments = happening.Assignments
            .Where(each => !happensOnce || !structure.Compartments.Infected.Contains(each.State))
            .Select(each => each with { Value = Rare(each.State, each.Value) })
            .Where(each => each.Value != structure.Symbols[each.State]);
        return happening is TriggeredEvent triggered
            ? triggered with { Condition = WithoutInfection(triggered.Condition), Assignments = [.. assignments] }
            : happening with { Assignments = [.. assignments] };
    }
}
