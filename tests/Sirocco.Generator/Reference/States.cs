namespace Sirocco.Generator;

/// <summary>Sums over parts of a state vector.</summary>
internal static class States
{
    public static int[] Indices(this IEnumerable<Variable> variables) => [.. variables.Select(each => each.Index)];

    public static double Total(this double[] state, int[] indices)
    {
        var total = 0.0;
        foreach (var index in indices)
        {
            total += state[index];
        }

        return total;
    }
}
