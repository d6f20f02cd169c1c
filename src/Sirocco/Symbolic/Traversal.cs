namespace Sirocco.Symbolic;

/// <summary>Searching and rewriting. Each shared node is visited once.</summary>
internal static class Traversal
{
    /// <summary>Every distinct node, parents before their operands.</summary>
    public static IEnumerable<Expr> Nodes(this Expr root) => Nodes([root]);

    public static IEnumerable<Expr> Nodes(this IEnumerable<Expr> roots)
    {
        var seen = new HashSet<Expr>();
        var pending = new Stack<Expr>(roots.Reverse());
        while (pending.TryPop(out var node))
        {
            if (seen.Add(node))
            {
                yield return node;
                for (var i = node.Operands.Length - 1; i >= 0; i--)
                {
                    pending.Push(node.Operands[i]);
                }
            }
        }
    }

    public static bool Contains(this Expr root, Expr part)
    {
        const int CheaperThanRemembering = 400;
        if (root == part)
        {
            return true;
        }

        if ((root.Dependence & part.Dependence) != part.Dependence)
        {
            return false;
        }

        if (root.Size > CheaperThanRemembering)
        {
            return root.Nodes().Contains(part);
        }

        foreach (var operand in root.Operands)
        {
            if (operand.Contains(part))
            {
                return true;
            }
        }

        return false;
    }

    /// <summary>Replaces each outermost node for which <paramref name="replace"/> gives something, and simplifies.</summary>
    public static Expr Rewrite(this Expr root, Func<Expr, Expr?> replace) => Rewriter(replace)(root);

    /// <summary>Like <see cref="Rewrite"/>, sharing its work among all the expressions that it is applied to.</summary>
    public static Func<Expr, Expr> Rewriter(Func<Expr, Expr?> replace)
    {
        var done = new Dictionary<Expr, Expr>();
        return Visit;

        Expr Visit(Expr node)
        {
            if (!done.TryGetValue(node, out var result))
            {
                done[node] = result = replace(node) ?? Rebuild(node);
            }

            return result;
        }

        Expr Rebuild(Expr node)
        {
            var operands = ImmutableArray.CreateRange(node.Operands, Visit);
            return operands.AsSpan().SequenceEqual(node.Operands.AsSpan()) ? node : node.With(operands);
        }
    }

    public static Expr Substitute(this Expr root, Expr part, Expr replacement) =>
        root.Rewrite(node => node == part ? replacement : (node.Dependence & part.Dependence) != part.Dependence ? node : null);

    public static Expr Substitute(this Expr root, IReadOnlyDictionary<Expr, Expr> replacements) => root.Rewrite(replacements.GetValueOrDefault);

    /// <summary>The expression on a constant history: every past value is the present one.</summary>
    public static Expr WithoutDelays(this Expr root) =>
        root.Rewrite(node => node is Past past ? past.State : node.Uses(Dependence.Past) ? null : node);
}
