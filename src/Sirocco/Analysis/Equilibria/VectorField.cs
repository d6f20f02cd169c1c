using Sirocco.Symbolic;

namespace Sirocco.Analysis;

/// <summary>
/// A subsystem with values for its parameters, and the means to find its equilibria among the points that share its
/// invariants with a given start. Compartments never go below zero. It belongs to one thread.
/// </summary>
internal sealed class VectorField
{
    private const int MostIterations = 60;
    private const double Settled = 1e-11;

    private readonly Tape.Frame drift;
    private readonly Func<Expr, double> leaf;
    private readonly double[] sizes;
    private readonly int[] everything;
    private readonly (Invariant Invariant, double Level)?[] constraints;

    /// <param name="scales">The usual size of each entry of a point.</param>
    /// <param name="invariants">The system's invariants, if they are already known.</param>
    public VectorField(Subsystem system, Func<Expr, double> leaf, double[] scales, List<Invariant>? invariants = null)
    {
        (System, this.leaf, Scales) = (system, leaf, scales);
        drift = system.Tape.Bind(leaf);
        sizes = new double[States.Length];
        everything = [.. Enumerable.Range(0, States.Length)];
        Invariants = invariants ?? Invariant.Find(system, leaf, scales);
        constraints = new (Invariant, double)?[States.Length];
    }

    public Subsystem System { get; }

    public double[] Scales { get; }

    public int[] States => System.States;

    public List<Invariant> Invariants { get; }

    /// <summary>Fixes the invariants at their values at this point.</summary>
    public void KeepTotalsOf(double[] point) => Invariants.ForEach(each => constraints[each.Pivot] = (each, each.At(point, States)));

    /// <summary>The linear equations for small deviations that leave the invariants alone.</summary>
    public Linearisation Linearise(double[] point) => Linearisation.Of(System, drift, leaf, point).Restricted(Invariants);

    /// <summary>Newton's matrix and right-hand side, with each invariant in place of its pivot's equation.</summary>
    /// <param name="free">The positions of the states that may move.</param>
    /// <param name="spare">How many more rows and columns to leave empty.</param>
    public (double[,] Matrix, double[,] Right) NewtonSystem(double[] point, int[] free, int spare = 0)
    {
        drift.MoveTo(point);
        var (matrix, right) = (new double[free.Length + spare, free.Length + spare], new double[free.Length + spare, 1]);
        for (var i = 0; i < free.Length; i++)
        {
            var constraint = constraints[free[i]];
            var gradient = constraint is null ? drift.Gradient(free[i]) : default;
            right[i, 0] = constraint is var (invariant, level) ? level - invariant.At(point, States) : -drift[free[i]];
            for (var j = 0; j < free.Length; j++)
            {
                matrix[i, j] = constraint?.Invariant.Weights[free[j]] ?? gradient[States[free[j]]];
            }
        }

        return (matrix, right);
    }

    public bool IsPivot(int position) => constraints[position] is not null;

    /// <summary>Newton's method, in place.</summary>
    /// <param name="lineages">
    /// Sets of indices into <paramref name="free"/> that must not all become zero. Their equations are divided by their
    /// total, which removes the disease-free root.
    /// </param>
    public bool Solve(double[] point, int[]? free = null, IReadOnlyList<int[]>? lineages = null)
    {
        free ??= everything;
        for (var iteration = 0; iteration < MostIterations; iteration++)
        {
            var wasSettled = IsEquilibrium(point);
            var (matrix, right) = NewtonSystem(point, free);
            if (lineages?.All(lineage => Deflate(matrix, right, point, free, lineage)) == false)
            {
                return false;
            }

            // Where equilibria form a line the matrix is singular, and a slight shift picks the nearest of them.
            var step = matrix.Solve((double[,])right.Clone()) ?? Shifted(matrix, free, 1e-9 * matrix.Largest()).Solve(right);

            // At R0 = 1 the residual is negligible long before the infection is.
            wasSettled &= step is null || lineages?.Any(lineage => lineage.Sum(i => (2 * step[i, 0]) + point[States[free[i]]]) < 0) != true;
            if (step is null || (wasSettled && RelativeSize(point, free, step, 0) > 1e-4))
            {
                return wasSettled;
            }

            Move(point, free, step);
            if (wasSettled || (RelativeSize(point, free, step, 1e-3) < 1e-9 && IsEquilibriumWithZeros(point, free)))
            {
                return true;
            }
        }

        return false;
    }

    /// <summary>
    /// Follows the flow with implicit steps that lengthen as it settles, then finishes with Newton's method. This finds
    /// the equilibrium that attracts the point, if one does.
    /// </summary>
    public bool Relax(double[] point, int[]? free = null, IReadOnlyList<int[]>? lineages = null)
    {
        const int MostSteps = 400;
        const double LargestChange = 0.25;
        free ??= everything;
        var pace = 0.0;
        for (var count = 0; count < MostSteps && !IsEquilibrium(point); count++)
        {
            var (matrix, right) = NewtonSystem(point, free);
            pace = count > 0 ? pace : 10 * Math.Max(Enumerable.Range(0, free.Length).Max(i => IsPivot(free[i]) ? 0 : Math.Abs(matrix[i, i])), 1e-3);
            var step = Shifted(matrix, free, pace).Solve(right);
            var change = step is null ? double.NaN : RelativeSize(point, free, step, 1e-4);
            if (change <= 2 * LargestChange || (count == 0 && step is not null))
            {
                Move(point, free, step!);
            }

            pace *= double.IsNaN(change) ? 10 : Math.Clamp(change / LargestChange, 0.25, 10);
            if (change < 1e-9 && count > 40)
            {
                break;
            }
        }

        return Solve(point, free, lineages);
    }

    /// <summary>True when every rate is zero but for rounding, and the invariants have their levels.</summary>
    public bool IsEquilibrium(double[] point)
    {
        drift.MoveTo(point).TermSizes(sizes);
        for (var i = 0; i < sizes.Length; i++)
        {
            if (!(Math.Abs(drift[i]) <= Settled * sizes[i] && double.IsFinite(sizes[i]))
                || (constraints[i] is var (invariant, level) && Math.Abs(invariant.At(point, States) - level) > 1e-9 * Math.Max(Math.Abs(level), Scales[States[i]])))
            {
                return false;
            }
        }

        return true;
    }

    /// <summary>Adds a step. A compartment that it would empty is emptied, and one that it would overdraw is divided by 30.</summary>
    public void Move(double[] point, int[] free, double[,] step)
    {
        for (var i = 0; i < free.Length; i++)
        {
            ref var value = ref point[States[free[i]]];
            var next = value + step[i, 0];
            value = Math.Abs(next) <= 1e-13 * Math.Abs(value) ? 0 : next < 0 && IsCompartment(free[i]) ? value / 30 : next;
        }
    }

    /// <summary>The largest change of a step, relative to each state plus a share of its usual size.</summary>
    public double RelativeSize(double[] point, int[] free, double[,] step, double share)
    {
        var largest = 0.0;
        for (var i = 0; i < free.Length; i++)
        {
            var state = States[free[i]];
            largest = step[i, 0] == 0 ? largest : Math.Max(largest, Math.Abs(step[i, 0]) / (Math.Abs(point[state]) + ((IsCompartment(free[i]) ? share : 1) * Scales[state])));
        }

        return largest;
    }

    public bool IsCompartment(int position) => System.Structure.Dynamics.States[States[position]].IsCompartment;

    private bool Deflate(double[,] matrix, double[,] right, double[] point, int[] free, int[] lineage)
    {
        var (total, usual) = (0.0, double.PositiveInfinity);
        foreach (var i in lineage)
        {
            (total, usual) = (total + point[States[free[i]]], Math.Min(usual, Scales[States[free[i]]]));
        }

        foreach (var i in lineage)
        {
            foreach (var j in lineage)
            {
                matrix[i, j] += IsPivot(free[i]) ? 0 : right[i, 0] / total;
            }
        }

        return total > 1e-13 * usual;
    }

    private double[,] Shifted(double[,] matrix, int[] free, double shift)
    {
        for (var i = 0; i < free.Length; i++)
        {
            matrix[i, i] -= IsPivot(free[i]) ? 0 : shift;
        }

        return matrix;
    }

    // A state whose equilibrium value is zero is left at rounding error, where its relative residual is never small.
    private bool IsEquilibriumWithZeros(double[] point, int[] free)
    {
        if (IsEquilibrium(point))
        {
            return true;
        }

        var cleaned = (double[])point.Clone();
        foreach (var position in free)
        {
            cleaned[States[position]] *= Math.Abs(point[States[position]]) < 1e-12 * Scales[States[position]] ? 0 : 1;
        }

        if (!IsEquilibrium(cleaned))
        {
            return false;
        }

        cleaned.CopyTo(point, 0);
        return true;
    }
}
