using System.Numerics;

namespace Sirocco.Analysis;

/// <summary>The roots z of det(zI - J(z)) = 0 for a linear system with delays.</summary>
internal static class CharacteristicRoots
{
    private const int LargestMatrix = 420;
    private const int FewestNodes = 28;

    // Only the rightmost eigenvalues are polished, with a few to spare for the spurious ones.
    private const int MostPolished = 12;
    private const int SpareGuesses = 6;

    // Roots this close are one, as a share of their size plus one over the longest lag.
    private const double SameRoot = 1e-7;

    // An imaginary part below this, times the longest lag, is rounding error.
    private const double RealRoot = 1e-9;

    /// <summary>
    /// The rightmost root of a positive system: the one real z that is the rightmost eigenvalue of J(z).
    /// </summary>
    public static double OfPositive(Linearisation system)
    {
        // Rounding must not leave the root just outside the bracket.
        const double Widening = 1 + 1e-12;

        // Keeps exp(-z lag) far from overflow.
        const double LargestExponent = 200;

        // J(z) falls as z rises, so the root lies between zero and the rate without delay.
        var undelayed = system.At(0).Abscissa();
        if (undelayed == 0)
        {
            return 0;
        }

        var end = Math.Max(undelayed * Widening, -LargestExponent / system.LongestLag);
        var root = Bracket.Root(z => system.At(z).Abscissa() - z, 0, end);
        return double.IsFinite(root) ? root : Rightmost(system)[0].Real;
    }

    /// <summary>
    /// Collocating the history at Chebyshev points gives a matrix whose eigenvalues approximate the roots (Breda, Maset
    /// and Vermiglio); Newton's method on the determinant then makes them exact and discards the spurious ones.
    /// </summary>
    public static List<Complex> Rightmost(Linearisation system)
    {
        var wanted = system.Size + 2;
        var guesses = Collocation(system).Eigenvalues()
            .Where(guess => guess.Imaginary >= 0)
            .Take(Math.Min(wanted, MostPolished) + SpareGuesses);
        var roots = RootsNear(guesses, system);
        if (roots.Count == 0)
        {
            throw new ComputationException("The characteristic roots did not converge.");
        }

        roots.Sort(Spectrum.RightmostFirst);
        if (roots.Count <= wanted)
        {
            return roots;
        }

        var splitsPair = roots[wanted - 1].Imaginary > 0;
        return roots[..(splitsPair ? wanted + 1 : wanted)];
    }

    private static List<Complex> RootsNear(IEnumerable<Complex> guesses, Linearisation system)
    {
        var scale = 1 / system.LongestLag;
        var roots = new List<Complex>();
        foreach (var guess in guesses)
        {
            if (Polish(system, guess, scale) is not { } root)
            {
                continue;
            }

            // A root that two accurate guesses share is a double one; a poor guess only finds a known root again.
            if (!IsNear(root, guess) && roots.Exists(known => IsNear(known, root)))
            {
                continue;
            }

            if (Math.Abs(root.Imaginary) < RealRoot * scale)
            {
                roots.Add(root.Real);
            }
            else
            {
                roots.AddRange(root, Complex.Conjugate(root));
            }
        }

        return roots;

        bool IsNear(Complex a, Complex b) => (a - b).Magnitude < SameRoot * (a.Magnitude + scale);
    }

    private static Complex? Polish(Linearisation system, Complex z, double scale)
    {
        const int MostIterations = 80;
        const double Tolerance = 1e-13;

        // A multiple root converges slowly and to half the digits, so the last iterations ask for less.
        const int StrictIterations = 60;
        const double LooseTolerance = 1e-8;

        for (var iteration = 0; iteration < MostIterations; iteration++)
        {
            var matrix = system.Characteristic(z);
            if (!double.IsFinite(matrix.Largest()))
            {
                return null;
            }

            if (matrix.Solve(system.Characteristic(z, derivative: true)) is not { } ratio)
            {
                return z;
            }

            // The trace of this ratio is the logarithmic derivative of the determinant.
            var step = 1 / ComplexTrace(ratio, system.Size);
            z -= step;
            var tolerance = iteration < StrictIterations ? Tolerance : LooseTolerance;
            if (step.Magnitude < tolerance * (z.Magnitude + scale))
            {
                return z;
            }
        }

        return null;
    }

    private static Complex ComplexTrace(double[,] matrix, int size)
    {
        var trace = Complex.Zero;
        for (var i = 0; i < size; i++)
        {
            trace += new Complex(matrix[i, i], matrix[size + i, i]);
        }

        return trace;
    }

    // The unknowns are the present state and then, for each combination of states that is remembered, its history.
    private static double[,] Collocation(Linearisation system)
    {
        var size = system.Size;
        var channels = system.Memories.GroupBy(memory => string.Join(' ', memory.Reads)).ToList();
        var nodes = NodeCount(system);
        var rows = size + (channels.Count * nodes);
        if (rows > LargestMatrix)
        {
            throw new ComputationException(
                $"The characteristic roots were skipped: they would need a matrix of more than {LargestMatrix} rows.");
        }

        var (lags, weights) = ChebyshevPoints(nodes, system.LongestLag);
        var matrix = Dense.Build(rows, rows, (i, j) => i < size && j < size ? system.Instant[i, j] : 0);
        foreach (var (index, channel) in channels.Index())
        {
            var offset = size + (index * nodes) - 1;
            var reads = channel.First().Reads;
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
                var slopes = SlopesAt(i, lags, weights);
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

    // Enough to resolve the fastest oscillation over the longest lag.
    private static int NodeCount(Linearisation system)
    {
        var frequency = system.Instant.Eigenvalues()
            .Concat(system.At(0).Eigenvalues())
            .Max(value => Math.Abs(value.Imaginary));
        return FewestNodes + (int)Math.Min(frequency * system.LongestLag, LargestMatrix);
    }

    // The points from zero to the span, with their barycentric weights.
    private static (double[] Lags, double[] Weights) ChebyshevPoints(int nodes, double span)
    {
        double[] lags = [.. Enumerable.Range(0, nodes + 1).Select(k => span * (1 - Math.Cos(Math.PI * k / nodes)) / 2)];
        double[] weights = [.. lags.Select((_, k) => k % 2 == 0 ? 1.0 : -1.0)];
        weights[0] /= 2;
        weights[nodes] /= 2;
        return (lags, weights);
    }

    // One row of the differentiation matrix.
    private static double[] SlopesAt(int node, double[] lags, double[] weights)
    {
        var slopes = lags.Select((lag, k) => k == node ? 0 : weights[k] / weights[node] / (lags[node] - lag)).ToArray();
        slopes[node] = -slopes.Sum();
        return slopes;
    }

    // The barycentric formula, summed over the masses.
    private static double[] Interpolation((double Lag, double Weight)[] masses, double[] lags, double[] weights)
    {
        var total = new double[lags.Length];
        var terms = new double[lags.Length];
        foreach (var (lag, weight) in masses)
        {
            for (var k = 0; k < lags.Length; k++)
            {
                terms[k] = weights[k] / (lag == lags[k] ? Terms.JustAboveZero : lag - lags[k]);
            }

            Dense.Subtract(total, terms, -weight / terms.Sum());
        }

        return total;
    }
}
