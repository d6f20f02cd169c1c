using System.Numerics;
using Sirocco.Symbolic;

namespace Sirocco.Analysis;

/// <summary>A weighted sum of past values and its effect: x' gains Effect * sum of Weight * (Reads . x(t - Lag)).</summary>
internal sealed record Memory(double[] Effect, double[] Reads, (double Lag, double Weight)[] Masses)
{
    /// <summary>The sum of Weight * exp(-z Lag), or its derivative by z.</summary>
    public Complex Transform(Complex z, bool derivative = false)
    {
        var total = Complex.Zero;
        foreach (var (lag, weight) in Masses)
        {
            total += (derivative ? -lag * weight : weight) * (z.Imaginary == 0 ? Math.Exp(-z.Real * lag) : Complex.Exp(-z * lag));
        }

        return total;
    }
}

/// <summary>Linear equations with constant coefficients, and perhaps delays, for small deviations from a point.</summary>
/// <param name="Instant">The Jacobian by the present values.</param>
/// <param name="Embedding">Takes a deviation to the states of the subsystem; null when they are the same.</param>
internal sealed record Linearisation(double[,] Instant, Memory[] Memories, double[,]? Embedding = null)
{
    public int Size => Instant.Rows();

    public double LongestLag => Memories.SelectMany(memory => memory.Masses).Select(mass => mass.Lag).DefaultIfEmpty().Max();

    /// <summary>The largest real part of a characteristic root.</summary>
    public double Abscissa => Memories.Length == 0 ? Instant.Abscissa() : IsPositive ? CharacteristicRoots.OfPositive(this) : Roots()[0].Real;

    /// <summary>True when positive histories stay positive, which makes the rightmost root real.</summary>
    public bool IsPositive => Instant.IsMetzler() && Array.TrueForAll(Memories, memory =>
        memory.Effect.All(each => each >= 0) && memory.Reads.All(each => each >= 0) && memory.Masses.All(mass => mass.Weight >= 0));

    public static Linearisation Of(Subsystem system, Tape.Frame drift, Func<Expr, double> leaf, double[] point)
    {
        var jacobian = drift.MoveTo(point).Jacobian(system.States);
        if (system.Delays.Length == 0 || !double.IsFinite(jacobian.Largest()))
        {
            return new(jacobian, []);
        }

        var memories = new List<Memory>();
        var reach = jacobian.Largest();
        foreach (var term in system.Delays)
        {
            var read = Array.IndexOf(system.States, system.Structure.Symbols.IndexOf(term.Past.State));
            var effect = Array.ConvertAll(term.Effects, each => each.Evaluate(AtPoint));
            if (read < 0 || Array.TrueForAll(effect, each => Math.Abs(each) < 1e-100))
            {
                continue;
            }

            var masses = term.Masses(AtPoint, Math.Max(reach, jacobian.Largest()));
            if (!Array.TrueForAll(masses, each => each.Lag >= 0 && double.IsFinite(each.Weight)))
            {
                throw new ComputationException($"The delay {term.Past} has a negative lag, or a kernel without a value.");
            }

            if (Array.TrueForAll(masses, each => each.Lag == 0 || each.Weight == 0))
            {
                continue;
            }

            var mass = (term.Within is { } integral ? Integral.Of(integral.Variable, integral.From, integral.To, term.Weight) : Expr.One).Evaluate(AtPoint);
            for (var i = 0; i < effect.Length; i++)
            {
                var rest = jacobian[i, read] - (effect[i] * mass);
                jacobian[i, read] = Math.Abs(rest) < 1e-13 * Math.Abs(jacobian[i, read]) ? 0 : rest;
            }

            memories.Add(new Memory(effect, [.. effect.Select((_, j) => j == read ? 1.0 : 0)], masses));
        }

        return new(jacobian, [.. memories]);

        double AtPoint(Expr node) => node is Symbol symbol && node.Uses(Dependence.State) ? point[system.Structure.Symbols.IndexOf(symbol)] : leaf(node);
    }

    /// <summary>The eigenvalues or, with delays, the rightmost characteristic roots; rightmost first.</summary>
    public List<Complex> Roots() => Memories.Length == 0 ? Instant.Eigenvalues() : CharacteristicRoots.Rightmost(this);

    /// <summary>The Jacobian that a deviation proportional to exp(z t) sees, for real z.</summary>
    public double[,] At(double z) => Memories.Aggregate(Instant, (matrix, memory) =>
    {
        var transform = memory.Transform(z).Real;
        return Dense.Build(Size, Size, (i, j) => matrix[i, j] + (memory.Effect[i] * memory.Reads[j] is not 0 and var link ? link * transform : 0));
    });

    /// <summary>
    /// The characteristic matrix zI - J(z), or its derivative by z, as the real matrix of twice the size that acts on
    /// real and imaginary parts.
    /// </summary>
    public double[,] Characteristic(Complex z, bool derivative = false)
    {
        var transforms = Array.ConvertAll(Memories, memory => memory.Transform(z, derivative));
        var matrix = new double[2 * Size, 2 * Size];
        for (var i = 0; i < Size; i++)
        {
            for (var j = 0; j < Size; j++)
            {
                var entry = (i != j ? 0 : derivative ? 1 : z) - (derivative ? 0 : Instant[i, j]);
                for (var k = 0; k < Memories.Length; k++)
                {
                    entry -= Memories[k].Effect[i] * Memories[k].Reads[j] * transforms[k];
                }

                (matrix[i, j], matrix[Size + i, Size + j], matrix[Size + i, j], matrix[i, Size + j]) = (entry.Real, entry.Real, entry.Imaginary, -entry.Imaginary);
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

        if (Memories.Length > 0 && At(1 / LongestLag) is var moving && invariants.Exists(each => IsMovedBy(each, moving)))
        {
            throw new ComputationException(
                "With these delays the equilibria form a continuum, and the history decides which is reached. Write the delayed class as an integral over the past to analyse it.");
        }

        int[] free = [.. Enumerable.Range(0, Size).Except(invariants.Select(each => each.Pivot))];
        var embedding = Dense.Build(Size, free.Length, (i, j) => invariants.Find(each => each.Pivot == i) is { } invariant ? -invariant.Weights[free[j]] : i == free[j] ? 1 : 0);
        var instant = Instant.Times(embedding);
        return new(
            Dense.Build(free.Length, free.Length, (i, j) => instant[free[i], j]),
            free.Length == 0 ? [] : Array.ConvertAll(Memories, memory => memory with
            {
                Effect = Array.ConvertAll(free, i => memory.Effect[i]),
                Reads = [.. free.Select((_, j) => memory.Reads.Select((read, i) => read * embedding[i, j]).Sum())],
            }),
            embedding);
    }

    private bool IsMovedBy(Invariant invariant, double[,] jacobian) => Enumerable.Range(0, Size)
        .Any(j => Math.Abs(invariant.Weights.Select((weight, i) => weight * jacobian[i, j]).Sum()) > 1e-8 * jacobian.Largest());
}
