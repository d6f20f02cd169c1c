using Sirocco.Symbolic;

namespace Sirocco.Analysis;

/// <summary>A weighted sum of a subsystem's states that its drift leaves constant at these parameter values.</summary>
/// <param name="Pivot">
/// The position of a state with weight 1 that is in no other invariant, and so follows from the rest.
/// </param>
/// <param name="Weights">One for each state of the subsystem.</param>
internal sealed record Invariant(int Pivot, double[] Weights)
{
    // What the elimination leaves of a zero, as a share of the terms that cancelled.
    private const double Rounding = 1e-12;

    // A change of a weight is harmless if it moves the relation by this share of its terms.
    private const double HarmlessChange = 1e-13;

    private const int MostSampled = 10;

    // Sample points lie within this factor of the usual sizes.
    private const double WidestFactor = 30;

    // A prime, so that the factors do not repeat in step with the states.
    private const int FactorCount = 509;

    // Sample times lie about this many of the system's own time scales after the start.
    private const double TimeScalesAhead = 10;

    private static readonly double[] Factors =
    [
        .. Enumerable.Repeat(new Random(1), FactorCount)
            .Select(random => Math.Pow(WidestFactor, (2 * random.NextDouble()) - 1)),
    ];

    /// <summary>
    /// Finds them as linear relations among the coefficients of like terms, at these parameter values, so a population
    /// is seen to be constant when its birth and death rates are given equal values. Identities among unlike terms,
    /// such as S/N + I/N = 1, show in values at sample points; that is only accurate enough for small systems.
    /// </summary>
    public static List<Invariant> Find(Subsystem system, Func<Expr, double> leaf, double[] scales)
    {
        var byTerms = Relations(Coefficients(system, leaf));
        if (system.LikeTerms.AreMonomials || system.States.Length > MostSampled)
        {
            return byTerms;
        }

        var sampled = Relations(Samples(system, leaf, scales));
        return sampled.Count > byTerms.Count ? sampled : byTerms;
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

    private static Table Coefficients(Subsystem system, Func<Expr, double> leaf)
    {
        var like = system.LikeTerms;
        var table = new Table(system.States.Length, like.Count);
        var frame = like.Coefficients.Bind(leaf);
        var sizes = new double[like.Places.Length];
        frame.TermSizes(sizes);
        for (var k = 0; k < sizes.Length; k++)
        {
            if (!double.IsFinite(sizes[k]))
            {
                throw new ComputationException("A rate has no finite value at these parameter values.");
            }

            var (row, column) = like.Places[k];
            table.Set(row, column, frame[k], sizes[k]);
        }

        return table;
    }

    private static Table Samples(Subsystem system, Func<Expr, double> leaf, double[] scales)
    {
        // Smaller values are tried where the drift is undefined, as sqrt(1 - I) is.
        const double ShrinkFactor = 3;
        const double LeastShrink = 1e-12;

        // Two more samples than states make a relation by chance unlikely.
        var states = system.States;
        var table = new Table(states.Length, states.Length + 2);
        var drift = system.Tape.Bind(leaf);
        var point = (double[])scales.Clone();
        var sizes = new double[states.Length];
        var usualTime = TimeScalesAhead * TimeScale(system, drift, scales, sizes);
        var draws = 0;
        for (var column = 0; column < table.Columns; column++)
        {
            for (var shrink = 1.0; !TrySample(shrink); shrink /= ShrinkFactor)
            {
                if (shrink < LeastShrink)
                {
                    throw new ComputationException("The equations have no finite value near the initial state.");
                }
            }

            for (var i = 0; i < states.Length; i++)
            {
                table.Set(i, column, drift[i], sizes[i]);
            }
        }

        return table;

        bool TrySample(double shrink)
        {
            foreach (var state in states)
            {
                point[state] = scales[state] * shrink * NextFactor();
            }

            point[^1] = usualTime * NextFactor();
            drift.MoveTo(point).TermSizes(sizes);
            return Array.TrueForAll(sizes, double.IsFinite);
        }

        double NextFactor() => Factors[draws++ % Factors.Length];
    }

    // The time in which the fastest state turns over at the start; any time serves if no rate depends on it.
    private static double TimeScale(Subsystem system, Tape.Frame drift, double[] scales, double[] scratch)
    {
        if (!Array.Exists(system.Drift, each => each.Uses(Dependence.Time)))
        {
            return 1;
        }

        drift.MoveTo(scales).TermSizes(scratch);
        var fastest = 0.0;
        for (var i = 0; i < scratch.Length; i++)
        {
            var rate = scratch[i] / scales[system.States[i]];
            fastest = double.IsFinite(rate) ? Math.Max(fastest, rate) : fastest;
        }

        return fastest > 0 ? 1 / fastest : 1;
    }

    // Gaussian elimination, row by row. A row that vanishes is a combination of earlier ones, and so an invariant.
    private static List<Invariant> Relations(Table table)
    {
        var found = new List<Invariant>();
        var pivots = new List<(int Row, int Column)>();
        var termSizes = new double[table.Columns];
        for (var i = 0; i < table.Rows.Length; i++)
        {
            var row = table.Rows[i];
            var weights = row.AsSpan(table.Columns);
            weights[i] = 1;
            foreach (var (earlier, column) in pivots)
            {
                Dense.Subtract(row, table.Rows[earlier], row[column] / table.Rows[earlier][column]);
            }

            Array.Clear(termSizes);
            for (var j = 0; j <= i; j++)
            {
                Dense.Subtract(termSizes, table.Sizes[j], -Math.Abs(weights[j]));
            }

            if (PivotColumn(row, termSizes) is { } pivot)
            {
                pivots.Add((i, pivot));
            }
            else
            {
                found.Add(new Invariant(i, Cleaned(weights.ToArray(), table.Sizes, termSizes.Sum())));
            }
        }

        return found;
    }

    // The largest entry that is more than rounding error.
    private static int? PivotColumn(double[] row, double[] termSizes)
    {
        int? best = null;
        var largest = 0.0;
        for (var column = 0; column < termSizes.Length; column++)
        {
            var entry = Math.Abs(row[column]);
            if (entry > Rounding * termSizes[column] && entry > largest)
            {
                best = column;
                largest = entry;
            }
        }

        return best;
    }

    // A weight is made whole, or zero, if that changes the relation by no more than the error of the elimination.
    private static double[] Cleaned(double[] weights, double[][] sizes, double totalSize)
    {
        for (var j = 0; j < weights.Length; j++)
        {
            // Adding zero turns -0 into 0.
            var whole = Math.Round(weights[j]) + 0.0;
            var change = Math.Abs(weights[j] - whole);
            if (change == 0)
            {
                continue;
            }

            if (change <= Rounding * Math.Abs(whole) || change * sizes[j].Sum() <= HarmlessChange * totalSize)
            {
                weights[j] = whole;
            }
        }

        return weights;
    }

    /// <summary>A row of numbers for each state's drift, among which linear relations are sought.</summary>
    private readonly struct Table
    {
        public Table(int rows, int columns)
        {
            Columns = columns;
            Rows = new double[rows][];
            Sizes = new double[rows][];
            for (var i = 0; i < rows; i++)
            {
                Rows[i] = new double[columns + rows];
                Sizes[i] = new double[columns];
            }
        }

        public int Columns { get; }

        /// <summary>After its entries, each row carries the combination of drifts that it stands for.</summary>
        public double[][] Rows { get; }

        /// <summary>What each entry would be if none of its terms cancelled.</summary>
        public double[][] Sizes { get; }

        public void Set(int row, int column, double value, double size)
        {
            Rows[row][column] = value;
            Sizes[row][column] = size;
        }
    }
}
