using Sirocco.Models;
using Sirocco.Symbolic;

namespace Sirocco.Simulation.Counts;

/// <summary>What a model must be like for its compartments to count whole individuals.</summary>
internal sealed class CountRules
{
    /// <summary>Past this, floating point no longer holds every whole number.</summary>
    public const double LargestCount = 9e15;

    private readonly Dynamics dynamics;
    private readonly ImmutableArray<Expr> ownDrift;
    private readonly string method;

    public CountRules(Dynamics dynamics, EngineOptions options)
    {
        (this.dynamics, method) = (dynamics, $"The {options.Method.ToString().ToLowerInvariant()} method");
        if (dynamics.Flows.IsEmpty)
        {
            throw new InputException($"{method} moves individuals along flows, and this model has none. Write its transitions as flows, such as 'S -> I : beta*S*I'.");
        }

        if (dynamics.Expressions.Concat(options.Observed).Nodes().OfType<Past>().FirstOrDefault() is { } past)
        {
            throw new InputException($"{method} cannot use the past value {past}. Replace the delay with a chain of compartments, or use the positive method.");
        }

        ownDrift = dynamics.With(flows: []).ItoDrift;
        IsCount = new bool[dynamics.States.Length];
        foreach (var flow in dynamics.Flows)
        {
            foreach (var (index, count) in flow.Changes.Where(change => dynamics.States[change.State].IsCompartment))
            {
                IsCount[index] = double.IsInteger(count)
                    ? true
                    : throw new InputException($"The flow {flow.Label} changes {dynamics.States[index].Name} by {TextPrinter.Rounded(count)}, but counts are whole numbers.");
            }
        }
    }

    /// <summary>For each state, whether it is a compartment that a flow changes.</summary>
    public bool[] IsCount { get; }

    /// <summary>The states as they move between transitions, with Itô drifts: counts stand still.</summary>
    public IEnumerable<StateVariable> BetweenTransitions => dynamics.States.Select((state, i) =>
        IsCount[i] ? state with { OwnDrift = 0, Noise = [.. state.Noise.Select(_ => Expr.Zero)] } : state with { OwnDrift = ownDrift[i] });

    /// <returns>The whole number that a value is up to rounding, or NaN.</returns>
    public static double Whole(double value) =>
        Math.Round(value) is var whole && Math.Abs(value - whole) <= 1e-9 + (1e-15 * whole) && whole <= LargestCount ? whole : double.NaN;

    /// <summary>The expression with numbers for its parameters.</summary>
    public static Expr WithValues(Expr expr, Model model) => expr.Rewrite(node => node is Symbol or Query && node.Uses(Dependence.Parameter | Dependence.Query) ? model.ValueOf(node) : (Expr?)null);

    /// <summary>The initial values, once the model's values are known to leave every count whole.</summary>
    public double[] InitialState(Model model)
    {
        var initial = model.InitialState();
        foreach (var (i, state) in dynamics.States.Index().Where(each => IsCount[each.Index]))
        {
            foreach (var (k, noise) in state.Noise.Index())
            {
                Refuse(noise, $"Brownian noise (d{dynamics.Brownians[k]})", "the langevin method, which has both kinds of noise");
            }

            Refuse(ownDrift[i], "a drift besides its flows", "flows for that drift");
            initial[i] = Whole(initial[i]) is var whole && !double.IsNaN(whole) ? whole : throw new InputException(initial[i] > LargestCount
                ? $"{state.Name} starts at {TextPrinter.Rounded(initial[i])}, past the limit of 9e15 for a count. Use the langevin method."
                : $"{state.Name} starts at {TextPrinter.Rounded(initial[i], 12)}, but counts are whole numbers. {method} needs numbers of individuals: round it, as with floor(), or use the langevin method.");

            void Refuse(Expr term, string what, string instead)
            {
                if (!WithValues(term, model).IsZero)
                {
                    var dial = term.Nodes().OfType<Symbol>().FirstOrDefault(symbol => symbol.Uses(Dependence.Parameter) && term.Substitute(symbol, 0).IsZero);
                    throw new InputException(
                        $"{method} cannot run this model: {state.Name} has {what}, but counts are whole numbers. {(dial is null ? "Remove that term" : $"Turn it off with {dial} = 0 (--set {dial}=0)")}, or use {instead}.");
                }
            }
        }

        return initial;
    }
}
