using System.Runtime.CompilerServices;

namespace Sirocco.Kernels.Vectors;

/// <summary>Zeroed rows of doubles, pinned and aligned to a cache line.</summary>
internal sealed unsafe class RowBuffer
{
    private const int CacheLine = 64;
    private const int Padding = CacheLine / sizeof(double);

    private readonly double[] memory;
    private readonly int first;

    public RowBuffer(int rows)
    {
        // Padded at both ends, so that no cache line is shared with another thread's buffer.
        memory = GC.AllocateArray<double>((rows * Row.Lanes) + (2 * Padding), pinned: true);
        first = (int)(-(nint)Unsafe.AsPointer(ref memory[0]) & (CacheLine - 1)) / sizeof(double);
        Rows = rows;
    }

    public int Rows { get; }

    public Span<double> this[int row] => memory.AsSpan(first + (row * Row.Lanes), Row.Lanes);

    public Span<double> this[Row row] => this[row.Index];

    public ref double this[Row row, int lane] => ref memory[first + (row.Index * Row.Lanes) + lane];

    /// <summary>Valid for as long as this buffer is reachable.</summary>
    public double* Address(int row = 0) => (double*)Unsafe.AsPointer(ref memory[first + (row * Row.Lanes)]);

    public void Clear() => Array.Clear(memory);
}
