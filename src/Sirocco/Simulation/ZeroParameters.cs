using Sirocco.Symbolic;

namespace Sirocco.Simulation;

/// <summary>Finds the parameters that are zero in every path, so that the terms and the noises that they switch off cost nothing.</summary>
internal static class ZeroParameters
{
    /// <param name="varying">The names whose values will differ from this model's.</param>
    public static ImmutableArray<Expr> Of(Model model, ImmutableArray<string> varying)
    {
        var isSettled = new Dictionary<Expr, bool>();
        return [.. model.Definition.Parameters.Select(parameter => parameter.Symbol).Where(symbol => IsSettled(symbol) && model.ValueOf(symbol) == 0)];

        // A query may depend on anything, and may have no value, so it is not asked here.
        bool IsSettled(Expr leaf)
        {
            if (isSettled.TryAdd(leaf, false))
            {
                isSettled[leaf] = leaf is Symbol symbol && !varying.Contains(symbol.Name)
                    && model.FormulaOf(symbol.Name).Nodes().Where(node => node is Query or Symbol { Dependence: not Dependence.Local }).All(IsSettled);
            }

            return isSettled[leaf];
        }
    }

    public static Func<Expr, Expr> Remover(ImmutableArray<Expr> zeros) =>
        zeros.IsEmpty ? expr => expr : Traversal.Rewriter(node => !node.Uses(Dependence.Parameter) ? node : node is Symbol && zeros.Contains(node) ? Expr.Zero : null);
}
