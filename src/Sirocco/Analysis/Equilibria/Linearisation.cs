using System.Numerics;
using Sirocco.Symbolic;

namespace Sirocco.Analysis;

/// <summary>
/// A weighted sum of past values and its effect: x' gains Effect * sum of Weight * (Reads . x(t - Lag)).
/// </summary>
internal sealed record Memory(double[] Effect, double[] Reads, (double Lag, double Weight)[] Masses)
{
    public bool IsPositive =>
        Effect.All(each => each >= 0) && Reads.All(each => each >= 0) && Masses.All(mass => mass.Weight >= 0);

    /// <summary>The sum of Weight * exp(-z Lag), or its derivative by z.</summary>
    public Complex Transform(Complex z, bool derivative = false)
    {
        var total = Complex.Zero;
        foreach (var (lag, weight) in Masses)
        {
            var decay = z.Imaginary == 0 ? Math.Exp(-z.Real * lag) : Complex.Exp(-z * lag);
            total += (derivative ? -lag * weight : weight) * decay;
        }

        return total;
    }
}

/// <summary>
/// Linear equations with constant coefficients, and perhaps delays, for small deviations from a point.
/// </summary>
/// <param name="Instant">The Jacobian by the present values.</param>
/// <param name="Embedding">Takes a deviation to the states of the subsystem; null when they are the same.</param>
internal sealed record Linearisation(double[,] Instant, Memory[] Memories, double[,]? Embedding = null)
{
    // A difference that is this small a share of its terms is rounding error.
    private const double Cancellation = 1e-13;

    // A total moves if its rate of change exceeds this share of the fastest rate; quadrature leaves less.
    private const double LeakTolerance = 1e-8;

    public int Size => Instant.Rows();

    public double LongestLag =>
        Memories.SelectMany(memory => memory.Masses).Select(mass => mass.Lag).DefaultIfEmpty().Max();

    /// <summary>The largest real part of a characteristic root.</summary>
    public double Abscissa
    {
        get
        {
            if (Memories.Length == 0)
            {
                return Instant.Abscissa();
            }

            return IsPositive ? CharacteristicRoots.OfPositive(this) : Roots()[0].Real;
        }
    }

    /// <summary>True when positive histories stay positive, which makes the rightmost root real.</summary>
    public bool IsPositive => Instant.IsMetzler() && Array.TrueForAll(Memories, memory => memory.IsPositive);

    public static Linearisation Of(Subsystem system, Tape.Frame drift, Func<Expr, double> leaf, double[] point)
    {
        var jacobian = drift.MoveTo(point).Jacobian(system.States);
        if (system.Delays.Length == 0 || !double.IsFinite(jacobian.Largest()))
        {
            return new(jacobian, []);
        }

        return new(jacobian, SplitOffMemories(system, jacobian, leaf, point));
    }

    /// <summary>The eigenvalues or, with delays, the rightmost characteristic roots; rightmost first.</summary>
    public List<Complex> Roots() => Memories.Length == 0 ? Instant.Eigenvalues() : CharacteristicRoots.Rightmost(this);

    /// <summary>The Jacobian that a deviation proportional to exp(z t) sees, for real z.</summary>
    public double[,] At(double z) => Memories.Aggregate(Instant, (matrix, memory) =>
    {
        var transform = memory.Transform(z).Real;
        return Dense.Build(Size, Size, (i, j) =>
        {
            // The transform may overflow, and must not reach the entries that it has no part in.
            var link = memory.Effect[i] * memory.Reads[j];
            return link == 0 ? matrix[i, j] : matrix[i, j] + (link * transform);
        });
    });

    /// <summary>
    /// The characteristic matrix zI - J(z), or its derivative by z, as the real matrix of twice the size that acts on
    /// real and imaginary parts.
    /// </summary>
    public double[,] Characteristic(Complex z, bool derivative = false)
    {
        var transforms = Array.ConvertAll(Memories, memory => memory.Transform(z, derivative));
        var diagonal = derivative ? 1 : z;
        var matrix = new double[2 * Size, 2 * Size];
        for (var i = 0; i < Size; i++)
        {
            for (var j = 0; j < Size; j++)
            {
                var entry = (i == j ? diagonal : 0) - (derivative ? 0 : Instant[i, j]);
                for (var k = 0; k < Memories.Length; k++)
                {
                    entry -= Memories[k].Effect[i] * Memories[k].Reads[j] * transforms[k];
                }

                matrix[i, j] = entry.Real;
                matrix[i, Size + j] = -entry.Imaginary;
                matrix[Size + i, j] = entry.Imaginary;
                matrix[Size + i, Size + j] = entry.Real;
            }
        }

        return matrix;
    }

    /// <summary>The equations for the states that invariants leave free.</summary>
    /// <exception cref="ComputationException">A sum is only constant on constant histories.</exception>
    public Linearisation Restricted(List<Invariant> invariants)
    {
        if (invariants.Count == 0)
        {
            return this;
        }

        if (Memories.Length > 0)
        {
            RequireConservedInMotion(invariants);
        }

        int[] free = [.. Enumerable.Range(0, Size).Except(invariants.Select(each => each.Pivot))];
        var embedding = Dense.Build(Size, free.Length, (i, j) => Response(invariants, i, free[j]));
        var instant = Instant.Times(embedding);
        return new(
            Dense.Build(free.Length, free.Length, (i, j) => instant[free[i], j]),
            free.Length == 0 ? [] : Array.ConvertAll(Memories, memory => Restricted(memory, free, embedding)),
            embedding);
    }

    // The Jacobian on a constant history holds the effects of past values too. This takes them out of it.
    private static Memory[] SplitOffMemories(
        Subsystem system, double[,] jacobian, Func<Expr, double> leaf, double[] point)
    {
        var symbols = system.Structure.Symbols;
        var memories = new List<Memory>();
        var reach = jacobian.Largest();
        foreach (var term in system.Delays)
        {
            var read = Array.IndexOf(system.States, symbols.IndexOf(term.Past.State));
            var effect = Array.ConvertAll(term.Effects, each => each.Evaluate(AtPoint));
            if (read < 0 || Array.TrueForAll(effect, each => Math.Abs(each) < Terms.Vanishing))
            {
                continue;
            }

            var masses = term.Masses(AtPoint, Math.Max(reach, jacobian.Largest()));
            if (!Array.TrueForAll(masses, each => each.Lag >= 0 && double.IsFinite(each.Weight)))
            {
                throw new ComputationException(
                    $"The delay {term.Past} has a negative lag, or a kernel without a value.");
            }

            if (Array.TrueForAll(masses, each => each.Lag == 0 || each.Weight == 0))
            {
                continue;
            }

            SubtractFromColumn(jacobian, read, effect, term.TotalWeight.Evaluate(AtPoint));
            memories.Add(new Memory(effect, [.. effect.Select((_, j) => j == read ? 1.0 : 0)], masses));
        }

        return [.. memories];

        double AtPoint(Expr node) =>
            node is Symbol symbol && node.Uses(Dependence.State) ? point[symbols.IndexOf(symbol)] : leaf(node);
    }

    private static void SubtractFromColumn(double[,] jacobian, int column, double[] effect, double times)
    {
        for (var i = 0; i < effect.Length; i++)
        {
            var rest = jacobian[i, column] - (effect[i] * times);
            jacobian[i, column] = Math.Abs(rest) < Cancellation * Math.Abs(jacobian[i, column]) ? 0 : rest;
        }
    }

    // How far a state moves when a free one moves by 1 and the invariants keep their levels.
    private static double Response(List<Invariant> invariants, int position, int moved)
    {
        if (invariants.Find(each => each.Pivot == position) is { } invariant)
        {
            return -invariant.Weights[moved];
        }

        return position == moved ? 1 : 0;
    }

    private static Memory Restricted(Memory memory, int[] free, double[,] embedding) => memory with
    {
        Effect = Array.ConvertAll(free, i => memory.Effect[i]),
        Reads = [.. free.Select((_, j) => memory.Reads.Select((read, i) => read * embedding[i, j]).Sum())],
    };

    private void RequireConservedInMotion(List<Invariant> invariants)
    {
        var jacobian = At(1 / LongestLag);
        var tolerance = LeakTolerance * jacobian.Largest();
        if (invariants.Exists(each => Enumerable.Range(0, Size).Any(j => Math.Abs(Leak(each, j)) > tolerance)))
        {
            throw new ComputationException(
                "With these delays the equilibria form a continuum, and the history decides which is reached. "
                + "Write the delayed class as an integral over the past to analyse it.");
        }

        double Leak(Invariant invariant, int column) =>
            invariant.Weights.Select((weight, i) => weight * jacobian[i, column]).Sum();
    }
}
