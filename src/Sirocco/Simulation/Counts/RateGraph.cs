using Sirocco.Kernels.Scalar;
using Sirocco.Symbolic;

namespace Sirocco.Simulation.Counts;

/// <summary>The channels in groups whose rates are computed together, and which groups each transition makes stale.</summary>
internal sealed class RateGraph
{
    /// <summary>Up to this many, computing every rate is faster than finding out which have changed.</summary>
    public const int MostInOneGroup = 24;

    // Each group is a compilation of its own.
    private const int MostGroups = 400;

    public RateGraph(Channel[] channels, Expr[] inputs)
    {
        var layout = new ScalarLayout(inputs);
        var groups = channels.Length <= MostInOneGroup
            ? [channels]
            : channels.GroupBy(channel => string.Join(' ', Reads(channel).Order())).Select(group => group.ToArray()).ToArray();
        groups = [.. groups.Chunk(1 + (groups.Length / MostGroups)).Select(chunk => chunk.SelectMany(group => group).ToArray())];

        Channels = [.. groups.SelectMany(group => group)];
        Kernels = Array.ConvertAll(groups, group => ScalarKernel.Compile(Array.ConvertAll(group, channel => channel.Steady), inputs));
        Starts = new int[groups.Length + 1];
        var readers = Array.ConvertAll(inputs, _ => new HashSet<int>());
        for (var g = 0; g < groups.Length; g++)
        {
            Starts[g + 1] = Starts[g] + groups[g].Length;
            foreach (var slot in groups[g].SelectMany(Reads))
            {
                readers[slot].Add(g);
            }
        }

        Stale = Array.ConvertAll(Channels, channel => channel.Changes.SelectMany(change => readers[change.State]).Distinct().ToArray());
        IsRead = Array.ConvertAll(readers, each => each.Count > 0);

        IEnumerable<int> Reads(Channel channel) =>
            channel.Rate.Nodes().OfType<Symbol>().Select(layout.InputSlot).Where(slot => slot >= 0).Union(channel.Sources.Select(source => source.State));
    }

    /// <summary>In the order of their groups.</summary>
    public Channel[] Channels { get; }

    /// <summary>For each group, the steady factors of its rates.</summary>
    public ScalarKernel[] Kernels { get; }

    /// <summary>The first channel of each group, and then the number of channels.</summary>
    public int[] Starts { get; }

    /// <summary>For each flow, the groups that read a state which it changes.</summary>
    public int[][] Stale { get; }

    /// <summary>For each state, whether a rate reads it or a flow takes from it.</summary>
    public bool[] IsRead { get; }
}
