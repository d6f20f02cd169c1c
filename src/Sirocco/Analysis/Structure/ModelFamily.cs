using System.Collections.Concurrent;
using System.Runtime.CompilerServices;
using Sirocco.Models;
using Sirocco.Symbolic;

namespace Sirocco.Analysis;

/// <summary>The structures of all the models that share one set of equations.</summary>
internal sealed class ModelFamily(ModelDefinition definition)
{
    private const int MostKept = 512;

    // An unremarkable positive number, for what has no value in the file or is zero there.
    private const double StandIn = 0.137;

    private static readonly ConditionalWeakTable<Dynamics, ModelFamily> Known = [];

    private readonly ConcurrentDictionary<string, ModelStructure> members = [];
    private readonly ConcurrentDictionary<(ModelStructure Original, object Change), ModelStructure> variants = [];
    private readonly ConcurrentDictionary<Expr, double> usual = [];
    private readonly Dictionary<Expr, Expr> formulas =
        definition.Parameters.ToDictionary(Expr (each) => each.Symbol, each => each.Value);

    /// <summary>The parameters that occur in the equations.</summary>
    public Symbol[] Used { get; } =
        [.. definition.Dynamics.Expressions.Nodes().OfType<Symbol>().Where(each => each.Uses(Dependence.Parameter))];

    public static ModelFamily Of(Model model) =>
        Known.GetOrAdd(model.Dynamics, static (_, definition) => new ModelFamily(definition), model.Definition);

    /// <summary>A leaf's value in the file, never zero.</summary>
    public double Usual(Expr leaf) => usual.GetOrAdd(leaf, _ =>
        formulas.TryGetValue(leaf, out var formula) && formula.Evaluate(Usual) is not 0 and var value
            ? value
            : StandIn);

    /// <summary>The structure in which these parameters are zero.</summary>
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
        var withoutZeros = Traversal.Rewriter(node => zeroSet.Contains(node) ? Expr.Zero : null);
        var dynamics = zeros.Count == 0 ? definition.Dynamics : definition.Dynamics.Map(withoutZeros);
        return members.GetOrAdd(key, new ModelStructure(this, KernelBreaks.Split(dynamics), [.. zeros]));
    }

    /// <summary>A structure with other equations for the same states.</summary>
    /// <param name="change">Equal for changes that give equal equations.</param>
    /// <param name="make">Gives null to keep the original.</param>
    public ModelStructure Variant(ModelStructure original, object change, Func<Dynamics?> make)
    {
        if (variants.TryGetValue((original, change), out var known))
        {
            return known;
        }

        if (variants.Count > MostKept)
        {
            variants.Clear();
        }

        var variant = make() is { } dynamics ? new ModelStructure(this, dynamics, original.Zeros) : original;
        return variants.GetOrAdd((original, change), variant);
    }
}
