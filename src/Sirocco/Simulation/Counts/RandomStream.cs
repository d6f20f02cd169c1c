using System.Numerics;
using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using System.Runtime.Intrinsics;
using Sirocco.Symbolic;

namespace Sirocco.Simulation.Counts;

/// <summary>One path's random numbers: xoshiro256++ (Blackman and Vigna), seeded from the run's seed and the path's number.</summary>
internal struct RandomStream
{
    private const int Layers = 1024;
    private const ulong BitsOfOne = 0x3FF0000000000000;

    // Marsaglia and Tsang's ziggurat for the exponential law: where its tail must start for the layers, all of one area, to reach the top.
    private const double TailStart = 9.256164544265543;

    private static readonly double[] Edges = BuildEdges();

    // The density at the bottom of each layer, relative to that at its top.
    private static readonly double[] Bottoms = [.. Enumerable.Range(0, Layers).Select(layer => Math.Exp(Edges[layer + 1] - Edges[layer]))];

    private ulong a, b, c, d;

    public RandomStream(long seed, long path)
    {
        var key = Mix(Mix((ulong)seed) ^ Mix(~(ulong)path));
        (a, b) = (Mix(key), Mix(key + (ulong)path + 1));
        (c, d) = (Mix(a ^ (ulong)seed), Mix(b));
    }

    /// <summary>On [0, 1), and far enough from 1 that a positive number times it is less than that number.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public double Uniform() => Fraction(Next());

    public double Exponential()
    {
        var word = Next();
        var layer = (int)(word % Layers);
        var candidate = Fraction(word) * Edges[layer];
        return candidate < Edges[layer + 1] ? candidate : AtEdge(layer, candidate);
    }

    public double Normal() => Math.Sqrt(2 * Exponential()) * double.CosPi(2 * Uniform());

    /// <summary>Fills pairs: an exponential number, then a uniform one. The length is a multiple of 4.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public unsafe void FillPairs(Span<double> pairs)
    {
        FillFourAtATime(MemoryMarshal.Cast<double, Vector256<double>>(pairs), NextFour(), NextFour(), NextFour(), NextFour());
        fixed (double* first = pairs, edges = Edges)
        {
            for (double* wait = first, end = first + pairs.Length; wait < end; wait += 2)
            {
                // The last 10 of the 52 bits pick the layer; what they add to the abscissa is below 1e-12 of its range.
                var edge = edges + (*(ulong*)wait % Layers);
                var candidate = *wait = (*wait - 1) * edge[0];
                if (candidate >= edge[1])
                {
                    *wait = AtEdge((int)(edge - edges), candidate);
                }
            }
        }
    }

    /// <summary>By inversion for a small mean, and otherwise by Hörmann's transformed rejection (1993).</summary>
    public double Poisson(double mean)
    {
        if (mean < 10)
        {
            var (count, mass, left) = (0, Math.Exp(-mean), Uniform());
            for (; left >= mass && mass > 0; mass *= mean / ++count)
            {
                left -= mass;
            }

            return count;
        }

        var width = 0.931 + (2.53 * Math.Sqrt(mean));
        var tail = -0.059 + (0.02483 * width);
        while (true)
        {
            var (u, v) = (Uniform() - 0.5, Uniform());
            var edge = 0.5 - Math.Abs(u);
            var count = Math.Floor((((2 * tail / edge) + width) * u) + mean + 0.43);
            if ((edge >= 0.07 && v <= 0.9277 - (3.6224 / (width - 2)))
                || (count >= 0 && (edge >= 0.013 || v <= edge)
                    && Math.Log(v * (1.1239 + (1.1328 / (width - 3.4))) / ((tail / (edge * edge)) + width)) <= LogPoissonMass(count, mean)))
            {
                return count;
            }
        }
    }

    // Four generators side by side give the same numbers on any hardware. The first of each pair is left on [1, 2).
    [MethodImpl(MethodImplOptions.AggressiveOptimization | MethodImplOptions.NoInlining)]
    private static void FillFourAtATime(Span<Vector256<double>> numbers, Vector256<ulong> a, Vector256<ulong> b, Vector256<ulong> c, Vector256<ulong> d)
    {
        foreach (ref var four in numbers)
        {
            var (sum, shifted) = (a + d, b << 17);
            four = (((((sum << 23) | (sum >>> 41)) + a) >>> 12) | Vector256.Create(BitsOfOne)).AsDouble() - Vector256.Create(0, 1, 0, 1.0);
            (c, d) = (c ^ a, d ^ b);
            (a, b, c, d) = (a ^ d, b ^ c, c ^ shifted, (d << 45) | (d >>> 19));
        }
    }

    // Written about the mode with Stirling's series, since the usual terms cancel for a mean in the billions.
    private static double LogPoissonMass(double count, double mean)
    {
        if (count < 10)
        {
            var mass = 1.0;
            for (var k = 1; k <= count; k++)
            {
                mass *= mean / k;
            }

            return Math.Log(mass) - mean;
        }

        var x = (mean - count) / count;
        var shortfall = Math.Abs(x) < 1e-3 ? -x * x * (0.5 - (x / 3) + (x * x / 4)) : Math.Log(1 + x) - x;
        return (count * shortfall) - (0.5 * Math.Log(Math.Tau * count)) - (1 / (12 * count)) + (1 / (360 * count * count * count));
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static double Fraction(ulong word) => BitConverter.UInt64BitsToDouble((word >> 12) | BitsOfOne) - 1;

    private static ulong Mix(ulong x) => Fingerprint.Mix(x + 0x9E3779B97F4A7C15);

    private static double[] BuildEdges()
    {
        var (edges, area) = (new double[Layers + 1], (TailStart + 1) * Math.Exp(-TailStart));
        (edges[0], edges[1]) = (TailStart + 1, TailStart);
        for (var k = 2; k < Layers; k++)
        {
            edges[k] = -Math.Log((area / edges[k - 1]) + Math.Exp(-edges[k - 1]));
        }

        return edges;
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization | MethodImplOptions.NoInlining)]
    private double AtEdge(int layer, double candidate)
    {
        if (layer == 0)
        {
            return TailStart + Exponential();
        }

        // The density lies between two partial sums of its series about the layer's top, which nearly always settle the matter.
        var (past, bottom) = (candidate - Edges[layer + 1], Bottoms[layer]);
        var (height, above) = (bottom + (Uniform() * (1 - bottom)), 1 - past + (past * past / 2));
        return height < above && (height < above - (past * past * past / 6) || height < Math.Exp(-past)) ? candidate : Exponential();
    }

    private Vector256<ulong> NextFour() => Vector256.Create(Next(), Next(), Next(), Next());

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private ulong Next()
    {
        var (result, shifted) = (BitOperations.RotateLeft(a + d, 23) + a, b << 17);
        c ^= a;
        d ^= b;
        b ^= c;
        a ^= d;
        c ^= shifted;
        d = BitOperations.RotateLeft(d, 45);
        return result;
    }
}
