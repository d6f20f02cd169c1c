using System.Numerics;

namespace Sirocco.Analysis;

/// <summary>The roots z of det(zI - J(z)) = 0 for a linear system with delays.</summary>
internal static class CharacteristicRoots
{
    private const int LargestMatrix = 420;
    private const int FewestNodes = 28;

    /// <summary>The rightmost root of a positive system: the one real z that is the rightmost eigenvalue of J(z).</summary>
    public static double OfPositive(Linearisation system)
    {
        // J(z) falls as z rises, so the root lies between zero and the rate without delay.
        var undelayed = system.At(0).Abscissa();
        return undelayed == 0 ? 0 : Bracket.Root(z => system.At(z).Abscissa() - z, 0, Math.Max(undelayed * (1 + 1e-12), -200 / system.LongestLag)) is var root && double.IsFinite(root)
            ? root
            : Rightmost(system)[0].Real;
    }

    /// <summary>
    /// Collocating the history at Chebyshev points gives a matrix whose eigenvalues approximate the roots (Breda, Maset
    /// and Vermiglio); Newton's method on the determinant then makes them exact and discards the spurious ones.
    /// </summary>
    public static List<Complex> Rightmost(Linearisation system)
    {
        var (wanted, scale) = (system.Size + 2, 1 / system.LongestLag);
        var roots = new List<Complex>();
        foreach (var guess in Collocation(system).Eigenvalues().Where(guess => guess.Imaginary >= 0).Take(Math.Min(wanted, 12) + 6))
        {
            if (Polish(system, guess, scale) is { } root && (IsNear(root, guess) || !roots.Exists(known => IsNear(known, root))))
            {
                roots.AddRange(Math.Abs(root.Imaginary) < 1e-9 * scale ? [root.Real] : (ReadOnlySpan<Complex>)[root, Complex.Conjugate(root)]);
            }
        }

        roots.Sort(Spectrum.RightmostFirst);
        return roots.Count == 0 ? throw new ComputationException("The characteristic roots did not converge.")
            : roots.Count <= wanted ? roots
            : roots[..(roots[wanted - 1].Imaginary > 0 ? wanted + 1 : wanted)];

        bool IsNear(Complex a, Complex b) => (a - b).Magnitude < 1e-7 * (a.Magnitude + scale);
    }

    private static Complex? Polish(Linearisation system, Complex z, double scale)
    {
        for (var iteration = 0; iteration < 80 && system.Characteristic(z) is var matrix && double.IsFinite(matrix.Largest()); iteration++)
        {
            if (matrix.Solve(system.Characteristic(z, derivative: true)) is not { } ratio)
            {
                return z;
            }

            // The trace of this ratio is the logarithmic derivative of the determinant.
            var step = 1 / Enumerable.Range(0, system.Size).Aggregate(Complex.Zero, (trace, i) => trace + new Complex(ratio[i, i], ratio[system.Size + i, i]));
            z -= step;
            if (step.Magnitude < (iteration < 60 ? 1e-13 : 1e-8) * (z.Magnitude + scale))
            {
                return z;
            }
        }

        return null;
    }

    private static double[,] Collocation(Linearisation system)
    {
        var (size, span) = (system.Size, system.LongestLag);
        var channels = system.Memories.GroupBy(memory => string.Join(' ', memory.Reads)).ToList();
        var frequency = system.Instant.Eigenvalues().Concat(system.At(0).Eigenvalues()).Max(value => Math.Abs(value.Imaginary));
        var nodes = FewestNodes + (int)Math.Min(frequency * span, LargestMatrix);
        if (size + (channels.Count * nodes) > LargestMatrix)
        {
            throw new ComputationException($"The characteristic roots were skipped: they would need a matrix of more than {LargestMatrix} rows.");
        }

        double[] lags = [.. Enumerable.Range(0, nodes + 1).Select(k => span * (1 - Math.Cos(Math.PI * k / nodes)) / 2)];
        double[] weights = [.. lags.Select((_, k) => (k % 2 == 0 ? 1 : -1) * (k == 0 || k == nodes ? 0.5 : 1))];
        var matrix = Dense.Build(size + (channels.Count * nodes), size + (channels.Count * nodes), (i, j) => i < size && j < size ? system.Instant[i, j] : 0);
        foreach (var (index, channel) in channels.Index())
        {
            var (offset, reads) = (size + (index * nodes) - 1, channel.First().Reads);
            foreach (var memory in channel)
            {
                var share = Interpolation(memory.Masses, lags, weights);
                for (var i = 0; i < size; i++)
                {
                    AddRow(i, k => memory.Effect[i] * share[k]);
                }
            }

            // The history moves toward longer lags at unit speed.
            for (var i = 1; i <= nodes; i++)
            {
                var slopes = lags.Select((lag, k) => k == i ? 0 : weights[k] / weights[i] / (lags[i] - lag)).ToArray();
                slopes[i] = -slopes.Sum();
                AddRow(offset + i, k => -slopes[k]);
            }

            // The node at lag zero is the present state.
            void AddRow(int row, Func<int, double> atNode)
            {
                for (var j = 0; j < size; j++)
                {
                    matrix[row, j] += atNode(0) * reads[j];
                }

                for (var k = 1; k <= nodes; k++)
                {
                    matrix[row, offset + k] += atNode(k);
                }
            }
        }

        return matrix;
    }

    // The barycentric formula, summed over the masses.
    private static double[] Interpolation((double Lag, double Weight)[] masses, double[] lags, double[] weights)
    {
        var (total, terms) = (new double[lags.Length], new double[lags.Length]);
        foreach (var (lag, weight) in masses)
        {
            for (var k = 0; k < lags.Length; k++)
            {
                terms[k] = weights[k] / (lag == lags[k] ? 1e-200 : lag - lags[k]);
            }

            Dense.Subtract(total, terms, -weight / terms.Sum());
        }

        return total;
    }
}
