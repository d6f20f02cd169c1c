namespace Sirocco.Analysis;

/// <summary>Reachability among numbered nodes.</summary>
internal static class Graph
{
    /// <summary>The starts and everything that can be reached from them, in increasing order.</summary>
    public static int[] Reach(IEnumerable<int> starts, Func<int, IEnumerable<int>> next)
    {
        var seen = new HashSet<int>();
        var pending = new Stack<int>(starts);
        while (pending.TryPop(out var node))
        {
            if (seen.Add(node))
            {
                foreach (var other in next(node))
                {
                    pending.Push(other);
                }
            }
        }

        return [.. seen.Order()];
    }

    /// <summary>The largest sets of nodes that all reach each other (Tarjan), in the order of their first members.</summary>
    public static List<int[]> StrongComponents(IReadOnlyList<int> nodes, Func<int, int, bool> linked)
    {
        const int Finished = int.MaxValue;
        var (low, path, components, visited) = (new int[nodes.Count], new List<int>(), new List<int[]>(), 0);
        for (var i = 0; i < nodes.Count; i++)
        {
            Visit(i);
        }

        components.Sort((a, b) => a[0].CompareTo(b[0]));
        return components;

        int Visit(int i)
        {
            if (low[i] != 0)
            {
                return low[i];
            }

            var (own, start) = (low[i] = ++visited, path.Count);
            path.Add(i);
            for (var j = 0; j < nodes.Count; j++)
            {
                low[i] = j != i && linked(nodes[i], nodes[j]) ? Math.Min(Visit(j), low[i]) : low[i];
            }

            if (low[i] == own)
            {
                var members = new int[path.Count - start];
                for (var k = 0; k < members.Length; k++)
                {
                    (members[k], low[path[start + k]]) = (nodes[path[start + k]], Finished);
                }

                Array.Sort(members);
                components.Add(members);
                path.RemoveRange(start, members.Length);
            }

            return low[i];
        }
    }

    /// <summary>The sets of nodes that are joined by links in either direction.</summary>
    public static List<int[]> WeakComponents(IReadOnlyList<int> nodes, Func<int, int, bool> linked) =>
        StrongComponents(nodes, (a, b) => linked(a, b) || linked(b, a));
}
