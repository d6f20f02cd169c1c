using System.Runtime.CompilerServices;
using Sirocco.Simulation;
using Sirocco.Symbolic;

namespace Sirocco.Analysis;

/// <summary>
/// The numeric part of analysis for one set of parameter values. Each result is computed when it is first asked for,
/// from no more of the model than it needs. It takes no locks, since it runs inside those of <see
/// cref="Sirocco.Model"/>; two threads may both compute a result, and get equal ones.
/// </summary>
internal sealed class ModelAnalysis(Model model, ModelStructure structure)
{
    private static readonly ConditionalWeakTable<Model, ModelAnalysis> Known = [];
    private static readonly InvasionSettings Defaults = new();

    private ImmutableDictionary<Subsystem, Outcome<RestingState>> rests = [];
    private Outcome<IReadOnlyList<Equilibrium>>? endemic;
    private List<Invariant>? wholeInvariants;

    /// <summary>An analysis that is not remembered with its model, which saves a little in a sweep.</summary>
    public ModelAnalysis(Model model)
        : this(model, ModelStructure.Of(model))
    {
    }

    public Model Model { get; } = model;

    public ModelStructure Structure { get; } = structure;

    /// <summary>The value of each parameter and query.</summary>
    public Func<Expr, double> Leaf { get; } = model.ValueOf;

    public StartingPoint Start => field ??= new StartingPoint(Model, Structure);

    public Timeline Timeline => field ??= new Timeline(Structure.Dynamics, Model);

    /// <summary>The analysis of the equations after their last change; this one if they have none.</summary>
    public ModelAnalysis Late => field ??= With(Timeline.Late);

    public Outcome<NextGeneration> Reproduction => field ??= Outcome.Of(() => NextGeneration.Of(this));

    /// <summary>The invasion rate with the default settings.</summary>
    public Outcome<Invasion> Invasion => field ??= InvasionWith(Defaults);

    public Outcome<Equilibrium> DiseaseFree => field ??= Outcome.Of(() => Equilibria.DiseaseFree(this));

    public bool NamesInfected => Structure.Compartments.Infected.Length > 0;

    /// <summary>The analysis of a model, kept as long as the model is.</summary>
    public static ModelAnalysis Of(Model model) =>
        Known.TryGetValue(model, out var known) ? known : Known.GetOrAdd(model, new ModelAnalysis(model));

    /// <summary>The analysis of other equations for the same states, at the same values.</summary>
    public ModelAnalysis With(Models.Dynamics other) =>
        other == Structure.Dynamics ? this : new ModelAnalysis(Model, Structure.With(other));

    public Outcome<Invasion> InvasionWith(InvasionSettings settings) =>
        Outcome.Of(() => InvasionFinder.Find(this, settings));

    /// <summary>
    /// The equilibria with infection that were found, stable or not, the most infected last. With no <c>infected</c>
    /// line, all equilibria.
    /// </summary>
    public Outcome<IReadOnlyList<Equilibrium>> Endemic(CancellationToken cancellation = default) =>
        endemic ??= Outcome.Of<IReadOnlyList<Equilibrium>>(() => Equilibria.Endemic(this, cancellation));

    /// <summary>
    /// The endemic equilibrium that <c>endemic(X)</c> means: the only one, or else the only stable one.
    /// </summary>
    /// <exception cref="ComputationException">There is none, or no single one.</exception>
    public Equilibrium TheEndemic()
    {
        RequireInfected();
        return Endemic().Required switch
        {
            [] => throw new ComputationException("The model has no endemic equilibrium at these parameter values."),
            [var only] => only,
            var all when all.Where(each => each.IsStable == true).ToList() is [var stable] => stable,
            var all => throw new ComputationException(
                $"The model has {all.Count} endemic equilibria and no single stable one, "
                + "so 'the' endemic equilibrium is ambiguous."),
        };
    }

    /// <summary>
    /// An expression's value on a constant history at a point, which holds every state and then the time.
    /// </summary>
    public double Evaluate(Expr expr, double[] point) => expr.Evaluate(node =>
    {
        if (node.IsFixed || node == Symbol.Time)
        {
            return node.IsFixed ? Leaf(node) : point[^1];
        }

        var state = Structure.Symbols.IndexOf(node is Past past ? past.State : (Symbol)node);
        return state >= 0 ? point[state] : double.NaN;
    });

    public Outcome<RestingState> RestOf(Subsystem system)
    {
        if (!rests.TryGetValue(system, out var rest))
        {
            rest = Outcome.Of(() => RestingState.Find(this, system));
            rests = rests.SetItem(system, rest);
        }

        return rest;
    }

    /// <summary>The noise-free equations of the active states, on the totals of the initial state.</summary>
    public VectorField WholeField()
    {
        var field = new VectorField(Structure.Whole.Required, Leaf, Start.Scales, wholeInvariants);
        wholeInvariants = field.Invariants;
        field.KeepTotalsOf(Start.Initial);
        return field;
    }

    /// <exception cref="ComputationException">The model has no <c>infected</c> line.</exception>
    public void RequireInfected()
    {
        if (!NamesInfected)
        {
            throw new ComputationException(
                "The model does not say which compartments are infected. Add a line such as 'infected E, I'.");
        }
    }

    /// <exception cref="ComputationException">A constant rate of jumps or of switching is negative.</exception>
    public void RequireValidArrivals()
    {
        var dynamics = Structure.Dynamics;
        if (dynamics.Jumps.IsEmpty && dynamics.Switches.IsEmpty)
        {
            return;
        }

        var rates = dynamics.Jumps.Select(each => each.Rate).Concat(dynamics.Switches.Select(each => each.Rate));
        if (rates.FirstOrDefault(rate => rate.IsFixed && rate.Evaluate(Leaf) < 0) is { } negative)
        {
            throw new ComputationException($"The rate {negative} of a jump or a regime switch is negative.");
        }
    }

    /// <exception cref="ComputationException">The noise-free model has no state without infection.</exception>
    public void RequireDiseaseFreeDrift()
    {
        RequireInfected();
        if (Structure.Rare.Imports.InDrift(Leaf) is { } import)
        {
            throw new ComputationException(import);
        }
    }
}
