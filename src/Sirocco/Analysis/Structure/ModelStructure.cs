using System.Collections.Concurrent;
using System.Runtime.CompilerServices;
using Sirocco.Models;
using Sirocco.Symbolic;

namespace Sirocco.Analysis;

/// <summary>
/// The symbolic part of analysis. It is shared by all models that have the same equations and the same parameters
/// equal to zero, since a zero can remove an inflow, a noise or a season. Its parts are derived on first use; two
/// threads may both derive one, and get equal results.
/// </summary>
internal sealed class ModelStructure
{
    private const int MostKept = 512;
    private const int MostStates = 600;

    private static readonly ConditionalWeakTable<Dynamics, Family> Families = [];

    private readonly Family family;

    private ModelStructure(Family family, Dynamics dynamics, ImmutableArray<Symbol> zeros)
    {
        (this.family, Dynamics, Zeros) = (family, dynamics, zeros);
        Symbols = [.. dynamics.States.Select(state => state.Symbol)];
        Compartments = new Compartments(dynamics, UsualSign);
    }

    /// <summary>The equations without the terms that are zero.</summary>
    public Dynamics Dynamics { get; }

    /// <summary>The parameters that were replaced by zero.</summary>
    public ImmutableArray<Symbol> Zeros { get; }

    public ImmutableArray<Symbol> Symbols { get; }

    public Compartments Compartments { get; }

    /// <summary>The equations while infection is rare.</summary>
    /// <remarks>Its blocks are keys elsewhere, so all threads must get the same one.</remarks>
    public RareInfection Rare => field ?? LazyInitializer.EnsureInitialized(ref field, () => new RareInfection(IfSmallEnough()));

    /// <summary>The noise-free equations of all states but the counters, averaged over the regimes.</summary>
    public Outcome<Subsystem> Whole => field ??= Outcome.Of(() => new Subsystem(IfSmallEnough(), Compartments.Active, NoiseFree(Compartments.Active, expr => expr)));

    /// <summary>The same for the uninfected states, with no infection.</summary>
    public Outcome<Subsystem> Uninfected => field ??= Outcome.Of(() =>
    {
        int[] states = [.. Compartments.Active.Except(Compartments.Infected)];
        return new Subsystem(IfSmallEnough(), states, NoiseFree(states, Terms.Zeroing(SymbolsOf(Compartments.Infected))));
    });

    /// <summary>The sums with no negative weight that the drift conserves whatever the parameters.</summary>
    public List<double[]> Totals => field ??= ConservedTotals.NonNegative(Symbols.Length, [Dynamics.Drift]);

    /// <inheritdoc cref="StartingPoint.Returns"/>
    public (int State, int[] Origins)[] Returns => field ??= StartingPoint.Returns(this);

    /// <summary>The terms that count as new infections unless the user chooses others.</summary>
    public Outcome<InfectionSplit[]> InfectionSplits => field ??= Outcome.Of(() => InfectionSplit.Candidates(this));

    /// <summary>
    /// The structure at two very late times, for rates that change for good (a lockdown, a fading contact rate) and
    /// not with the seasons. Empty when there are none.
    /// </summary>
    public ModelStructure[] Late => field ??= Dynamics.Expressions.Any(expr => Seasons.AtLateTime(expr, 1) != expr)
        ? [.. ((double[])[1e15, 1e12]).Select(time => new ModelStructure(family, Dynamics.Map(expr => Seasons.AtLateTime(expr, time)), Zeros))]
        : [];

    /// <summary>The structure with every parameter kept, zero or not.</summary>
    public ModelStructure General => family.With([]);

    public static ModelStructure Of(Model model)
    {
        var family = Families.GetOrAdd(model.Dynamics, static (_, definition) => new Family(definition), model.Definition);
        List<Symbol> zeros = [];
        foreach (var parameter in family.Used)
        {
            if (model.FormulaOf(parameter.Name) is var formula && (formula is Constant ? formula.IsZero : !NeedsAnalysis(model, formula) && model.ValueOf(parameter) == 0))
            {
                zeros.Add(parameter);
            }
        }

        return family.With(zeros);
    }

    /// <summary>True when a formula uses a query, directly or through other names, so that evaluating it could come back here.</summary>
    public static bool NeedsAnalysis(Model model, Expr formula, int depth = 0) =>
        formula is not Constant && (formula.Uses(Dependence.Query) || depth > 200
            || formula.Nodes().OfType<Symbol>().Any(name => name.Uses(Dependence.Parameter | Dependence.State) && NeedsAnalysis(model, model.FormulaOf(name.Name), depth + 1)));

    public HashSet<Expr> SymbolsOf(IEnumerable<int> states) => [.. states.Select(i => Symbols[i])];

    public string NamesOf(IEnumerable<int> states) => string.Join(", ", states.Select(i => Symbols[i].Name));

    public Tape Record(IEnumerable<Expr> expressions) => new(expressions, Symbols);

    /// <summary>The drifts of some states after a change, averaged over the regimes.</summary>
    /// <exception cref="ComputationException">They depend on regimes that cannot be averaged.</exception>
    public Expr[] NoiseFree(IEnumerable<int> states, Func<Expr, Expr> change)
    {
        Expr[] drifts = [.. states.Select(i => change(Dynamics.Drift[i]))];
        return drifts.Any(drift => drift.Uses(Dependence.Regime)) ? Array.ConvertAll(drifts, RegimeLaw.Of(Dynamics.Map(change)).Required.Mean) : drifts;
    }

    /// <summary>The sign of a coefficient at the values in the file, so that the structure does not depend on which model asked first.</summary>
    public int UsualSign(Expr coefficient)
    {
        var trials = coefficient.IsFixed ? 1 : 12;
        var values = Enumerable.Range(0, trials).Select(trial => coefficient.Evaluate(leaf =>
            leaf == Symbol.Regime ? trial % Math.Max(Dynamics.Regimes.Length, 1) : leaf == Symbol.Time ? Math.Pow(2.7, trial) - 1 : family.Usual(leaf)));
        return values.Where(double.IsFinite).Sum() is not 0 and var total ? Math.Sign(total) : Math.Sign(Product.CoefficientOf(coefficient));
    }

    private ModelStructure IfSmallEnough() => Symbols.Length <= MostStates
        ? this
        : throw new ComputationException($"Analysis takes at most {MostStates} states, and this model has {Symbols.Length}. It can still be simulated.");

    private sealed class Family(ModelDefinition definition)
    {
        private const double StandIn = 0.137;

        private readonly ConcurrentDictionary<string, ModelStructure> members = [];
        private readonly ConcurrentDictionary<Expr, double> usual = [];
        private readonly Dictionary<Expr, Expr> formulas = definition.Parameters.ToDictionary(Expr (each) => each.Symbol, each => each.Value);

        public Symbol[] Used { get; } = [.. definition.Dynamics.Expressions.Nodes().OfType<Symbol>().Where(symbol => symbol.Uses(Dependence.Parameter))];

        public double Usual(Expr leaf) =>
            usual.GetOrAdd(leaf, _ => formulas.TryGetValue(leaf, out var formula) && formula.Evaluate(Usual) is not 0 and var value ? value : StandIn);

        public ModelStructure With(List<Symbol> zeros)
        {
            var key = zeros.Count == 0 ? "" : string.Join(' ', zeros.Select(zero => zero.Name));
            if (members.TryGetValue(key, out var known))
            {
                return known;
            }

            if (members.Count > MostKept)
            {
                members.Clear();
            }

            var zeroSet = zeros.ToHashSet<Expr>();
            var dynamics = zeros.Count == 0 ? definition.Dynamics : definition.Dynamics.Map(Traversal.Rewriter(node => zeroSet.Contains(node) ? Expr.Zero : null));
            return members.GetOrAdd(key, new ModelStructure(this, KernelBreaks.Split(dynamics), [.. zeros]));
        }
    }
}
