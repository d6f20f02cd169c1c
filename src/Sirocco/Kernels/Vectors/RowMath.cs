using System.Numerics;
using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics;

namespace Sirocco.Kernels.Vectors;

/// <summary>Arithmetic on rows whose places are known only at run time. Counts are multiples of <see cref="Row.Group"/>.</summary>
internal static unsafe class RowMath
{
    /// <summary><c>into = a*x + b*y</c>; any of the three may be the same row.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public static void Mix(double* into, double a, double* x, double b, double* y, int count)
    {
        var (scaleX, scaleY) = (Vector.Create(a), Vector.Create(b));
        for (nint i = 0; i < count; i += Vector<double>.Count)
        {
            ((scaleX * Vector.Load(x + i)) + (scaleY * Vector.Load(y + i))).Store(into + i);
        }
    }

    /// <summary>Adds <c>weights[k]</c> times the row that lies <c>k</c> strides before <paramref name="newest"/>, for each k.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public static void AddWeighted(double* into, ReadOnlySpan<double> weights, double* newest, nint stride, int count)
    {
        var width = Vector<double>.Count;
        for (nint i = 0; i < count; i += 2 * width)
        {
            var (low, high) = (Vector.Load(into + i), Vector.Load(into + i + width));
            var source = newest + i;
            foreach (var weight in weights)
            {
                (low, high) = (low + (weight * Vector.Load(source)), high + (weight * Vector.Load(source + width)));
                source -= stride;
            }

            low.Store(into + i);
            high.Store(into + i + width);
        }
    }

    /// <summary>A bit for each lane whose value is above the bound.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public static ulong Above(double* row, double bound, int count)
    {
        var found = 0UL;
        var bounds = Vector256.Create(bound);
        for (var i = 0; i < count; i += Vector256<double>.Count)
        {
            found |= (ulong)Vector256.GreaterThan(Vector256.Load(row + i), bounds).ExtractMostSignificantBits() << i;
        }

        return found;
    }
}
