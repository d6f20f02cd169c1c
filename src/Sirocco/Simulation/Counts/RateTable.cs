using System.Numerics;

namespace Sirocco.Simulation.Counts;

/// <summary>
/// The rate of every channel at one point, or for a forced channel a bound on it, summed in a tree over the groups so
/// that both an update and a pick take logarithmic time.
/// </summary>
internal sealed class RateTable
{
    private readonly RateGraph graph;
    private readonly double[] point, ceilings, steady, rates, tree;
    private readonly int firstLeaf;

    /// <param name="ceilings">A bound on the size of each forcing.</param>
    public RateTable(RateGraph graph, double[] point, double[] ceilings)
    {
        (this.graph, this.point, this.ceilings) = (graph, point, ceilings);
        firstLeaf = (int)BitOperations.RoundUpToPowerOf2((uint)graph.Kernels.Length);
        (steady, rates, tree) = (new double[graph.Channels.Length], new double[graph.Channels.Length], new double[2 * firstLeaf]);
    }

    public CountValues Values { get => field ?? throw new InvalidOperationException("No path has started."); set; }

    public double Total => tree[1];

    public ReadOnlySpan<double> Rates => rates;

    /// <summary>Each rate without its forcing; 0 where a source holds too few.</summary>
    public ReadOnlySpan<double> Steady => steady;

    /// <summary>Set when a flow with a positive rate is stopped because its source holds too few.</summary>
    public bool WasHeld { get; set; }

    /// <summary>A channel whose rate was negative or not finite at the last refresh, or -1.</summary>
    public int Faulty { get; private set; }

    public void Refresh()
    {
        Faulty = -1;
        for (var group = 0; group < graph.Kernels.Length; group++)
        {
            Compute(group);
        }

        for (var node = firstLeaf - 1; node > 0; node--)
        {
            tree[node] = tree[2 * node] + tree[(2 * node) + 1];
        }
    }

    /// <summary>Brings up to date the rates that one transition of this flow has changed.</summary>
    public void RefreshAfter(int flow)
    {
        foreach (var group in graph.Stale[flow])
        {
            Compute(group);
            for (var node = (firstLeaf + group) / 2; node > 0; node /= 2)
            {
                tree[node] = tree[2 * node] + tree[(2 * node) + 1];
            }
        }
    }

    /// <summary>The channel at this share of the total, which must be positive. Rounding never picks one whose rate is 0.</summary>
    public int Pick(double share)
    {
        var (left, node) = (share * Total, 1);
        while (node < firstLeaf)
        {
            node *= 2;
            if (left >= tree[node] && tree[node + 1] > 0)
            {
                left -= tree[node++];
            }
        }

        var picked = -1;
        for (var j = graph.Starts[node - firstLeaf]; j < graph.Starts[node - firstLeaf + 1] && left >= 0; j++)
        {
            (picked, left) = (rates[j] > 0 ? j : picked, left - rates[j]);
        }

        return picked;
    }

    public bool IsShort(Channel channel)
    {
        foreach (var source in channel.Sources)
        {
            if (point[source.State] < source.Count)
            {
                return true;
            }
        }

        return false;
    }

    private void Compute(int group)
    {
        graph.Kernels[group].Evaluate(point, Values.Rates[group], steady.AsSpan(graph.Starts[group]));
        var total = 0.0;
        for (var j = graph.Starts[group]; j < graph.Starts[group + 1]; j++)
        {
            var channel = graph.Channels[j];
            var rate = channel.Forcing < 0 || steady[j] == 0 ? steady[j] : Math.Abs(steady[j]) * ceilings[channel.Forcing];
            if (IsShort(channel))
            {
                WasHeld |= rate > 0;
                steady[j] = rate = 0;
            }

            Faulty = Values.IsValid(rate, j, point) ? Faulty : j;
            total += rates[j] = rate > 0 ? rate : 0;
        }

        tree[firstLeaf + group] = total;
    }
}
