using Sirocco.Models;
using Sirocco.Symbolic;

namespace Sirocco.Analysis;

/// <summary>The model while infection is rare: the uninfected states move as if there were none, and the infected ones linearly.</summary>
internal sealed class RareInfection
{
    private readonly ModelStructure structure;
    private readonly Func<Expr, Expr> linearise;
    private readonly Func<Expr, Expr> withoutEmpty;
    private readonly int[][] needs;

    public RareInfection(ModelStructure structure)
    {
        this.structure = structure;
        var (original, roles) = (structure.Dynamics, structure.Compartments);
        WithoutInfection = Terms.Zeroing(structure.SymbolsOf([.. roles.Infected, .. roles.Empty]));
        withoutEmpty = Terms.Zeroing(structure.SymbolsOf(roles.Empty));
        linearise = Terms.Linearising(structure.SymbolsOf(roles.Infected));
        Dynamics = new Dynamics(
            [.. original.States.Select((state, i) => state with { OwnDrift = Rare(i, original.ItoDrift[i]), Noise = [.. state.Noise.Select(term => Rare(i, term))] })],
            original.Brownians)
        {
            Regimes = original.Regimes,
            Switches = [.. original.Switches.Select(each => each with { Rate = WithoutInfection(each.Rate) })],
            Jumps = [.. original.Jumps.Select(jump => jump with { Rate = WithoutInfection(jump.Rate), IsCompensated = false, Sizes = [.. jump.Sizes.Select((size, i) => Rare(i, size))] }).Where(jump => !jump.Rate.IsZero)],
            Events = [.. original.Events.Select(Rare).Where(each => !each.Assignments.IsEmpty && each is not TriggeredEvent { Condition.IsFixed: true })],
        };
        Regimes = RegimeLaw.Of(Dynamics);
        Imports = new Imports(structure, WithoutInfection);
        needs = [.. original.States.Select((_, i) => Needs(i))];
        Blocks = [.. Graph.StrongComponents(roles.Infected, (i, j) => needs[i].Contains(j)).Select(states => new InfectedBlock(structure, this, states))];
        Lineages = Graph.WeakComponents(roles.Infected, (i, j) => needs[i].Contains(j));
    }

    /// <summary>Itô equations with plain jumps, for the same states in the same order.</summary>
    public Dynamics Dynamics { get; }

    /// <summary>Sets the infected compartments to zero, and those that only infection fills.</summary>
    public Func<Expr, Expr> WithoutInfection { get; }

    public Outcome<RegimeLaw> Regimes { get; }

    public Imports Imports { get; }

    /// <summary>The sets of infected compartments that all feed each other. The fastest of them sets the invasion rate.</summary>
    public ImmutableArray<InfectedBlock> Blocks { get; }

    /// <summary>The sets of infected compartments that have nothing to do with each other while rare, such as strains.</summary>
    public List<int[]> Lineages { get; }

    /// <summary>The first-order part of an expression in the infected compartments.</summary>
    public Expr Linear(Expr expr) => linearise(withoutEmpty(expr));

    /// <summary>All that is evaluated to move one state.</summary>
    public IEnumerable<Expr> Changes(int state)
    {
        List<Expr> changes =
        [
            Dynamics.States[state].OwnDrift,
            .. Dynamics.States[state].Noise,
            .. Dynamics.Jumps.Where(jump => !jump.Sizes[state].IsZero).SelectMany(jump => (Expr[])[jump.Rate, jump.Sizes[state]]),
            .. Dynamics.Events.SelectMany(each => each.Assignments.Where(change => change.State == state)
                .SelectMany(change => (Expr[])[change.Value, (each as TriggeredEvent)?.Condition ?? Expr.Zero])),
        ];
        return changes.Exists(change => change.Uses(Dependence.Regime)) ? changes.Concat(Dynamics.Switches.Select(each => each.Rate)) : changes;
    }

    /// <summary>The uninfected states in some expressions, and those that move them in turn.</summary>
    public int[] DriversOf(IEnumerable<Expr> expressions) => Graph.Reach(IndicesIn(expressions).Except(structure.Compartments.Infected), i => needs[i]);

    /// <summary>The noise-free equations of some uninfected states that need no others.</summary>
    public Subsystem Background(int[] drivers) => new(structure, drivers, structure.NoiseFree(drivers, WithoutInfection));

    private IEnumerable<int> IndicesIn(IEnumerable<Expr> expressions) => expressions.States().Select(symbol => structure.Symbols.IndexOf(symbol));

    // Stratonovich's correction or a compensator can cancel a term of the drift as written, which R0 still uses.
    private int[] Needs(int state) => [.. IndicesIn([.. Changes(state), Rare(state, structure.Dynamics.Drift[state])])];

    private Expr Rare(int state, Expr change) => change.IsZero ? change : structure.Compartments.Infected.Contains(state) ? Linear(change) : WithoutInfection(change);

    // Seeding or culling the infected once does not change their long-run growth.
    private ModelEvent Rare(ModelEvent happening) =>
        (happening is TriggeredEvent triggered ? triggered with { Condition = WithoutInfection(triggered.Condition) } : happening) with
        {
            Assignments = [.. happening.Assignments
                .Where(each => happening is not TimedEvent { Period: null } || !structure.Compartments.Infected.Contains(each.State))
                .Select(each => each with { Value = Rare(each.State, each.Value) })
                .Where(each => each.Value != structure.Symbols[each.State])],
        };
}
