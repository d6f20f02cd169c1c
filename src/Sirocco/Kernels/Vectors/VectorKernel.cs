namespace Sirocco.Kernels.Vectors;

/// <param name="lanes">At least 1. The kernel goes on to the end of the vector that holds the last of them.</param>
internal unsafe delegate void KernelBody(double* rows, double* streamed, double time, nint lanes);

/// <summary>Machine code that applies some stores to every lane. It is compiled when first run, and may be shared by threads.</summary>
internal sealed unsafe class VectorKernel(VectorWidth width, List<Segment> segments)
{
    private readonly Lazy<KernelBody[]> bodies = new(() => [.. segments.Select(segment => SegmentEmitter.Emit(width, segment))]);

    public void Run(RowBuffer rows, int lanes, double time = 0, double* streamed = null)
    {
        var address = rows.Address();
        foreach (var body in bodies.Value)
        {
            body(address, streamed, time, lanes);
        }

        GC.KeepAlive(rows);
    }
}
