using Sirocco.Symbolic;

namespace Sirocco.Analysis;

/// <summary>A weighted sum of a subsystem's states that its drift leaves constant at these parameter values.</summary>
/// <param name="Pivot">The position of a state with weight 1 that is in no other invariant, and so follows from the rest.</param>
/// <param name="Weights">One for each state of the subsystem.</param>
internal sealed record Invariant(int Pivot, double[] Weights)
{
    private const double Rounding = 1e-12;
    private const int MostSampled = 10;

    // Sample points lie within a factor of 30 of the usual sizes.
    private static readonly double[] Spread = [.. Enumerable.Repeat(new Random(1), 509).Select(random => Math.Pow(30, (2 * random.NextDouble()) - 1))];

    /// <summary>
    /// Finds them as linear relations among the coefficients of like terms, at these parameter values, so a population
    /// is seen to be constant when its birth and death rates are given equal values. Identities among unlike terms, such
    /// as S/N + I/N = 1, show in values at sample points; that is only accurate enough for small systems.
    /// </summary>
    public static List<Invariant> Find(Subsystem system, Func<Expr, double> leaf, double[] scales)
    {
        var byTerms = Relations(Coefficients(system, leaf));
        return system.LikeTerms.AreMonomials || system.States.Length > MostSampled ? byTerms
            : Relations(Sample(system.Tape.Bind(leaf), system.States, scales, system.States.Length + 2)) is var sampled && sampled.Count > byTerms.Count ? sampled
            : byTerms;
    }

    public double At(double[] point, int[] states)
    {
        var total = 0.0;
        for (var i = 0; i < states.Length; i++)
        {
            total += Weights[i] == 0 ? 0 : Weights[i] * point[states[i]];
        }

        return total;
    }

    private static (double[][] Rows, double[][] Sizes) Coefficients(Subsystem system, Func<Expr, double> leaf)
    {
        var (like, count) = (system.LikeTerms, system.States.Length);
        var (frame, each) = (like.Coefficients.Bind(leaf), new double[like.Places.Length]);
        var (rows, sizes) = (new double[count][], new double[count][]);
        for (var i = 0; i < count; i++)
        {
            (rows[i], sizes[i]) = (new double[like.Count + count], new double[like.Count]);
        }

        frame.TermSizes(each);
        for (var k = 0; k < each.Length; k++)
        {
            var (row, column) = like.Places[k];
            (rows[row][column], sizes[row][column]) = double.IsFinite(each[k]) ? (frame[k], each[k]) : throw new ComputationException("A rate has no finite value at these parameter values.");
        }

        return (rows, sizes);
    }

    private static List<Invariant> Relations((double[][] Rows, double[][] Sizes) table)
    {
        var (rows, sizes) = table;
        var (count, samples) = (rows.Length, rows.Length == 0 ? 0 : sizes[0].Length);
        var (found, pivots) = (new List<Invariant>(), new List<(int Row, int Column)>());
        var rounding = new double[samples];
        for (var i = 0; i < count; i++)
        {
            // Each row carries the combination that it stands for after its entries.
            var row = rows[i];
            row[samples + i] = 1;
            foreach (var (earlier, column) in pivots)
            {
                Dense.Subtract(row, rows[earlier], row[column] / rows[earlier][column]);
            }

            Array.Clear(rounding);
            for (var j = 0; j <= i; j++)
            {
                Dense.Subtract(rounding, sizes[j], -Math.Abs(row[samples + j]));
            }

            // The largest entry that is more than rounding error is the pivot.
            var best = -1;
            for (var column = 0; column < samples; column++)
            {
                best = Math.Abs(row[column]) > Rounding * rounding[column] && (best < 0 || Math.Abs(row[column]) > Math.Abs(row[best])) ? column : best;
            }

            if (best >= 0)
            {
                pivots.Add((i, best));
            }
            else
            {
                found.Add(new Invariant(i, Cleaned(row[samples..], sizes, rounding)));
            }
        }

        return found;
    }

    // A weight is made whole, or zero, if that changes the relation by no more than the error of the elimination.
    private static double[] Cleaned(double[] weights, double[][] sizes, double[] totalSizes)
    {
        var total = totalSizes.Sum();
        for (var j = 0; j < weights.Length; j++)
        {
            var whole = Math.Round(weights[j]) + 0.0;
            weights[j] = weights[j] != whole && (Math.Abs(weights[j] - whole) <= 1e-12 * Math.Abs(whole) || Math.Abs(weights[j] - whole) * sizes[j].Sum() <= 1e-13 * total) ? whole : weights[j];
        }

        return weights;
    }

    private static (double[][] Rows, double[][] Sizes) Sample(Tape.Frame drift, int[] states, double[] scales, int samples)
    {
        var (rows, sizes, point) = (new double[states.Length][], new double[states.Length][], (double[])scales.Clone());
        var here = new double[states.Length];
        for (var i = 0; i < rows.Length; i++)
        {
            (rows[i], sizes[i]) = (new double[samples + rows.Length], new double[samples]);
        }

        for (var (column, draw) = (0, 0); column < samples; column++)
        {
            // Smaller values are tried where the drift is undefined, as sqrt(1 - I) is.
            for (var (shrink, defined) = (1.0, false); !defined; shrink /= 3)
            {
                foreach (var state in states)
                {
                    point[state] = scales[state] * shrink * Spread[draw++ % Spread.Length];
                }

                point[^1] = 10 * Spread[draw++ % Spread.Length];
                drift.MoveTo(point).TermSizes(here);
                defined = Array.TrueForAll(here, double.IsFinite);
                if (!defined && shrink < 1e-12)
                {
                    throw new ComputationException("The equations have no finite value near the initial state.");
                }
            }

            for (var i = 0; i < rows.Length; i++)
            {
                (rows[i][column], sizes[i][column]) = (drift[i], here[i]);
            }
        }

        return (rows, sizes);
    }
}
