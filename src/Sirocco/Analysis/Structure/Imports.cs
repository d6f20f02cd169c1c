using Sirocco.Models;
using Sirocco.Symbolic;

namespace Sirocco.Analysis;

/// <summary>The terms that may create infection where there is none. A model with one has no disease-free state.</summary>
internal sealed class Imports
{
    private readonly (Expr Term, string Message)[] inDrift;
    private readonly (Expr Term, string Message)[] elsewhere;
    private readonly int regimes;

    public Imports(ModelStructure structure, Func<Expr, Expr> withoutInfection)
    {
        var (dynamics, infected) = (structure.Dynamics, structure.Compartments.Infected);
        regimes = Math.Max(dynamics.Regimes.Length, 1);
        inDrift = [.. infected.Select(i => (Term: withoutInfection(dynamics.Drift[i]), dynamics.States[i].Name)).Where(each => MayBeNonZero(each.Term))
            .Select(each => (each.Term, $"{each.Name} changes at the rate {each.Term} when nobody is infected, so there is no disease-free state."))];
        elsewhere = [.. infected.SelectMany(i => Disturbances(dynamics, i).Select(each => (Term: withoutInfection(each.Term), each.Name, State: dynamics.States[i].Name)))
            .Where(each => MayBeNonZero(each.Term))
            .Select(each => (each.Term, $"{each.Name} moves {each.State} when nobody is infected, so the disease-free state does not last."))];
    }

    /// <summary>Why the noise-free model has no disease-free state; null if it has one.</summary>
    public string? InDrift(Func<Expr, double> leaf) => FirstNonZero(inDrift, leaf);

    /// <summary>The same with noise, jumps and repeated events.</summary>
    public string? Anywhere(Func<Expr, double> leaf) => InDrift(leaf) ?? FirstNonZero(elsewhere, leaf);

    /// <summary>True when something can raise infection from zero, and does not only drain it.</summary>
    public bool BringInfection(Func<Expr, double> leaf) => (FirstNonZero(inDrift, leaf, positiveOnly: true) ?? FirstNonZero(elsewhere, leaf)) is not null;

    // An infinite or undefined value is a fault of the linearisation, and is reported there.
    private static bool MayBeNonZero(Expr term) => !term.IsZero && term is not Constant { Value: double.NaN };

    private static IEnumerable<(Expr Term, string Name)> Disturbances(Dynamics dynamics, int state) =>
    [
        .. dynamics.States[state].Noise.Select((term, k) => (term, $"The noise d{dynamics.Brownians[k]}")),
        .. dynamics.Jumps.Select(jump => (jump.Rate * jump.Sizes[state], $"The jump process {jump.Name}")),
        .. dynamics.Events.Where(each => each is TimedEvent { Period: not null })
            .SelectMany(each => each.Assignments.Where(change => change.State == state), (each, change) => (change.Value, $"The event '{each.Label}'")),
    ];

    // A term such as (1 - p)*Lambda can be zero without a parameter that is, so each is tried at some points.
    private string? FirstNonZero((Expr Term, string Message)[] terms, Func<Expr, double> leaf, bool positiveOnly = false)
    {
        const int Trials = 40;
        foreach (var (term, message) in terms)
        {
            for (var trial = 0; trial < (term.IsFixed ? 1 : Trials * regimes); trial++)
            {
                var (regime, size) = (trial % regimes, Math.Pow(1.7, (trial / regimes) - 12));
                var value = term.Evaluate(node => node == Symbol.Regime ? regime : node.IsFixed ? leaf(node) : size * (1 + ((node.GetHashCode() & 255) / 512.0)));
                if (value > 0 || (value < 0 && !positiveOnly))
                {
                    return message;
                }
            }
        }

        return null;
    }
}
