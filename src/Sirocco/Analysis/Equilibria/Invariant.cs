namespace Sirocco.Analysis;

/// <summary>A weighted sum of a subsystem's states that its drift leaves constant at these parameter values.</summary>
/// <param name="Pivot">The position of a state with weight 1 that is in no other invariant, and so follows from the rest.</param>
/// <param name="Weights">One for each state of the subsystem.</param>
internal sealed record Invariant(int Pivot, double[] Weights)
{
    private const double Rounding = 1e-12;

    // Sample points lie within a factor of 30 of the usual sizes.
    private static readonly double[] Spread = [.. Enumerable.Repeat(new Random(1), 1021).Select(random => Math.Pow(30, (2 * random.NextDouble()) - 1))];

    /// <summary>
    /// Finds them as linear relations among values of the drift at sample points. Unlike matching terms, this also
    /// sees a population that is constant because its birth and death rates are given equal values.
    /// </summary>
    public static List<Invariant> Find(Tape.Frame drift, int[] states, double[] scales)
    {
        var (count, samples) = (states.Length, states.Length + 2);
        var (rows, sizes) = Sample(drift, states, scales, samples);
        var (found, pivots) = (new List<Invariant>(), new List<(int Row, int Column)>());
        for (var i = 0; i < count; i++)
        {
            // Each row carries the combination that it stands for after its samples.
            var row = rows[i];
            row[samples + i] = 1;
            foreach (var (earlier, column) in pivots)
            {
                Dense.Subtract(row, rows[earlier], row[column] / rows[earlier][column]);
            }

            var (best, clearest) = (-1, Rounding);
            for (var column = 0; column < samples; column++)
            {
                var size = 0.0;
                for (var j = 0; j <= i; j++)
                {
                    size += Math.Abs(row[samples + j]) * sizes[column][j];
                }

                (best, clearest) = Math.Abs(row[column]) > clearest * size ? (column, Math.Abs(row[column]) / size) : (best, clearest);
            }

            if (best >= 0)
            {
                pivots.Add((i, best));
            }
            else
            {
                found.Add(new Invariant(i, Array.ConvertAll(row[samples..], weight => Math.Abs(weight - Math.Round(weight)) < 1e-8 ? Math.Round(weight) + 0.0 : weight)));
            }
        }

        return found;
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

    private static (double[][] Rows, double[][] Sizes) Sample(Tape.Frame drift, int[] states, double[] scales, int samples)
    {
        var (rows, sizes, point) = (new double[states.Length][], new double[samples][], (double[])scales.Clone());
        for (var i = 0; i < rows.Length; i++)
        {
            rows[i] = new double[samples + rows.Length];
        }

        for (var (column, draw) = (0, 0); column < samples; column++)
        {
            // Smaller values are tried where the drift is undefined, as sqrt(1 - I) is.
            sizes[column] = new double[states.Length];
            for (var (shrink, defined) = (1.0, false); !defined; shrink /= 3)
            {
                foreach (var state in states)
                {
                    point[state] = scales[state] * shrink * Spread[draw++ % Spread.Length];
                }

                point[^1] = 10 * Spread[draw++ % Spread.Length];
                drift.MoveTo(point).TermSizes(sizes[column]);
                defined = Array.TrueForAll(sizes[column], double.IsFinite);
                if (!defined && shrink < 1e-12)
                {
                    throw new ComputationException("The equations have no finite value near the initial state.");
                }
            }

            for (var i = 0; i < rows.Length; i++)
            {
                rows[i][column] = drift[i];
            }
        }

        return (rows, sizes);
    }
}
