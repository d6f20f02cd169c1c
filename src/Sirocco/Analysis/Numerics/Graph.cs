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

    /// <summary>
    /// The largest sets of nodes that all reach each other (Tarjan), in the order of their first members.
    /// </summary>
    public static List<int[]> StrongComponents(IReadOnlyList<int> nodes, Func<int, int, bool> linked)
    {
        const int Finished = int.MaxValue;
        var low = new int[nodes.Count];
        var path = new List<int>();
        var components = new List<int[]>();
        var visited = 0;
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

            var own = ++visited;
            var start = path.Count;
            low[i] = own;
            path.Add(i);
            for (var j = 0; j < nodes.Count; j++)
            {
                if (j != i && linked(nodes[i], nodes[j]))
                {
                    low[i] = Math.Min(Visit(j), low[i]);
                }
            }

            if (low[i] == own)
            {
                CloseComponent(start);
            }

            return low[i];
        }

        void CloseComponent(int start)
        {
            var members = new int[path.Count - start];
            for (var k = 0; k < members.Length; k++)
            {
                members[k] = nodes[path[start + k]];
                low[path[start + k]] = Finished;
            }

            Array.Sort(members);
            components.Add(members);
            path.RemoveRange(start, members.Length);
        }
    }

    /// <summary>The sets of nodes that are joined by links in either direction.</summary>
    public static List<int[]> WeakComponents(IReadOnlyList<int> nodes, Func<int, int, bool> linked) =>
        StrongComponents(nodes, (a, b) => linked(a, b) || linked(b, a));
}
