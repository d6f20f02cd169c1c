using System.Numerics;
using System.Runtime.CompilerServices;
using Sirocco.Kernels.Vectors;

namespace Sirocco.Simulation.Stepped;

/// <summary>
/// The sum of a signal against a uniform or exponential kernel, at a cost that does not depend on the kernel's length.
/// A running sum would subtract what leaves the window, and keep its rounding error after the signal has decayed.
/// Here nothing is subtracted: once a window, the sums over its newest 1, 2, 3... samples are tabulated, and each
/// step adds the part of that table which is still inside to the sum of the samples that have come since.
/// </summary>
internal sealed unsafe class GeometricWindow(SignalRing ring, int signal, TapWeights tap, double ratio)
{
    private const int Edge = TapWeights.Edge;

    private readonly int length = tap.Weights.Length - (2 * Edge);
    private readonly RowBuffer older = new(tap.Weights.Length - (2 * Edge));
    private readonly RowBuffer recent = new(1);
    private int position;
    private double ageing;

    public void Reset() => position = 0;

    /// <summary>Call once after each new sample.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void Compute(double* into, int lanes)
    {
        if (position == 0)
        {
            Tabulate(lanes);
        }

        ageing *= ratio;
        var (weights, age, last) = (tap.Weights, tap.FirstAge, tap.Weights.Length - 1);
        double* first = ring.Sample(signal, age), second = ring.Sample(signal, age + 1), entering = ring.Sample(signal, age + Edge);
        double* nextToLast = ring.Sample(signal, age + last - 1), oldest = ring.Sample(signal, age + last);
        double* sum = recent.Address(), inside = older.Address(length - 1 - position);
        var (w0, w1, scale) = (Vector.Create(weights[0]), Vector.Create(weights[1]), Vector.Create(weights[Edge]));
        var (w2, w3, decay, faded) = (Vector.Create(weights[last - 1]), Vector.Create(weights[last]), Vector.Create(ratio), Vector.Create(ageing));
        for (nint i = 0; i < lanes; i += Vector<double>.Count)
        {
            var since = Vector.FusedMultiplyAdd(decay, Vector.Load(sum + i), Vector.Load(entering + i));
            since.Store(sum + i);
            var total = scale * Vector.FusedMultiplyAdd(faded, Vector.Load(inside + i), since);
            total = Vector.FusedMultiplyAdd(w0, Vector.Load(first + i), Vector.FusedMultiplyAdd(w1, Vector.Load(second + i), total));
            Vector.FusedMultiplyAdd(w2, Vector.Load(nextToLast + i), Vector.FusedMultiplyAdd(w3, Vector.Load(oldest + i), total)).Store(into + i);
        }

        position = position + 1 == length ? 0 : position + 1;
    }

    public void Rescale(int lane, double factor)
    {
        recent[0][lane] *= factor;
        for (var row = 0; row < length; row++)
        {
            older[row][lane] *= factor;
        }
    }

    private void Tabulate(int lanes)
    {
        var weight = 1.0;
        for (var count = 1; count < length; count++, weight *= ratio)
        {
            RowMath.Mix(older.Address(count), 1, older.Address(count - 1), weight, ring.Sample(signal, tap.FirstAge + Edge + count), lanes);
        }

        recent.Clear();
        ageing = 1;
    }
}
