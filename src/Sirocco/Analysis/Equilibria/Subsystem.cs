using Sirocco.Models;
using Sirocco.Symbolic;

namespace Sirocco.Analysis;

/// <summary>The noise-free equations of some of a model's states.</summary>
internal sealed class Subsystem(ModelStructure structure, int[] states, Expr[] drift)
{
    public ModelStructure Structure { get; } = structure;

    /// <summary>Indices into the model's states.</summary>
    public int[] States { get; } = states;

    /// <summary>One for each of <see cref="States"/>, with past values as written.</summary>
    public Expr[] Drift { get; } = drift;

    /// <summary>The drift on a constant history.</summary>
    public Tape Tape => field ??= Structure.Record(Drift.Select(each => each.WithoutDelays()));

    public LikeTerms LikeTerms => field ??= new LikeTerms(this);

    /// <summary>The positions of the uninfected compartments that stay empty once they are, as predators and immune cells do.</summary>
    public int[] SelfRenewing => field ??= [.. Enumerable.Range(0, States.Length).Where(i => Structure.Dynamics.States[States[i]].IsCompartment
        && !Structure.Compartments.Infected.Contains(States[i]) && Terms.Zeroing(Structure.SymbolsOf([States[i]]))(Drift[i]).IsZero)];

    public DelayTerm[] Delays => field ??= DelayTerm.AllIn(Drift);

    /// <summary>Why these equations have no equilibria to speak of; null when they are the same at all times.</summary>
    public string? Unsteady { get; } =
        drift.Any(each => each.Uses(Dependence.Time)) ? "The rates depend on time"
        : structure.Dynamics.Events.FirstOrDefault(each => each is TimedEvent { Period: not null } && each.Assignments.Any(change => Moves(structure, states, change))) is { } pulse
            ? $"The event '{pulse.Label}' keeps moving the states"
            : null;

    /// <summary>True when one step of Newton's method solves the equations.</summary>
    public bool IsAffine { get; } = states.Length <= 40 && drift.All(each =>
        Terms.AsPolynomial(each.WithoutDelays(), structure.SymbolsOf(states))?.Keys.All(monomial => Terms.Degree(monomial) <= 1) == true);

    private static bool Moves(ModelStructure structure, int[] states, Assignment change) => states.Contains(change.State) && change.Value != structure.Symbols[change.State];
}
