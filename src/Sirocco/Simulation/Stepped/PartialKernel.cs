using Sirocco.Kernels.Vectors;

namespace Sirocco.Simulation.Stepped;

/// <summary>Stores that apply to some lanes and leave the others as they are, to the last bit.</summary>
internal sealed unsafe class PartialKernel
{
    private readonly (Row Draft, Row Target)[] outputs;
    private readonly VectorKernel kernel;

    public PartialKernel(VectorCode code, IReadOnlyList<Store> stores)
    {
        outputs = [.. stores.Select(store => (code.NewRow(), store.Row))];
        kernel = code.Compile(stores.Select((store, i) => new Store(outputs[i].Draft, store.Value)));
    }

    public void Run(RowBuffer rows, ulong lanes, double time)
    {
        if (outputs.Length == 0)
        {
            return;
        }

        kernel.Run(rows, LaneSet.Reach(lanes), time);
        foreach (var (draft, target) in outputs)
        {
            foreach (var lane in new LaneSet(lanes))
            {
                rows[target, lane] = rows[draft, lane];
            }
        }
    }
}
