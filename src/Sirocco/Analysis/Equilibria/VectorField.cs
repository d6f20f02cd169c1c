using Sirocco.Symbolic;

namespace Sirocco.Analysis;

/// <summary>
/// A subsystem with values for its parameters, and the means to find its equilibria among the points that share its
/// invariants with a given start. Compartments never go below zero. It belongs to one thread.
/// </summary>
internal sealed class VectorField
{
    private const int MostIterations = 60;

    // A drift this small beside its own terms is rounding error.
    private const double Settled = 1e-11;

    // A total is at its level when it is this close, as a share of the level or of its pivot's usual size.
    private const double LevelTolerance = 1e-9;

    // After a relative step this small, Newton's next one would be below rounding.
    private const double ConvergedStep = 1e-9;

    // From a settled point, a larger relative step comes from a nearly singular matrix and would do harm.
    private const double LargestPolish = 1e-4;

    // The shift that makes a singular matrix regular, as a share of the fastest rate.
    private const double SingularShift = 1e-9;

    // A step that leaves this share of a value has emptied it but for rounding.
    private const double Cancellation = 1e-13;

    // What a compartment is divided by when a step would take it below zero.
    private const double OverdraftDivisor = 30;

    // Shares of a state's usual size: where a lineage has died out, and where a state may really be zero.
    private const double ExtinctShare = 1e-13;
    private const double ResidueShare = 1e-12;

    // Shares of a compartment's usual size that are added to it when a step is judged, so that it can leave zero.
    private const double NewtonFloor = 1e-3;
    private const double RelaxationFloor = 1e-4;

    private readonly Tape.Frame drift;
    private readonly Func<Expr, double> leaf;
    private readonly double[] sizes;
    private readonly int[] everything;
    private readonly (Invariant Invariant, double Level)?[] constraints;

    /// <param name="scales">The usual size of each entry of a point.</param>
    /// <param name="invariants">The system's invariants, if they are already known.</param>
    public VectorField(
        Subsystem system, Func<Expr, double> leaf, double[] scales, List<Invariant>? invariants = null)
    {
        System = system;
        Scales = scales;
        this.leaf = leaf;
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
    public void KeepTotalsOf(double[] point)
    {
        foreach (var invariant in Invariants)
        {
            constraints[invariant.Pivot] = (invariant, invariant.At(point, States));
        }
    }

    /// <summary>The linear equations for small deviations that leave the invariants alone.</summary>
    public Linearisation Linearise(double[] point) =>
        Linearisation.Of(System, drift, leaf, point).Restricted(Invariants);

    /// <summary>Newton's matrix and right-hand side, with each invariant in place of its pivot's equation.</summary>
    /// <param name="free">The positions of the states that may move.</param>
    /// <param name="spare">How many more rows and columns to leave empty.</param>
    public (double[,] Matrix, double[,] Right) NewtonSystem(double[] point, int[] free, int spare = 0)
    {
        drift.MoveTo(point);
        var matrix = new double[free.Length + spare, free.Length + spare];
        var right = new double[free.Length + spare, 1];
        for (var i = 0; i < free.Length; i++)
        {
            if (constraints[free[i]] is var (invariant, level))
            {
                right[i, 0] = level - invariant.At(point, States);
                for (var j = 0; j < free.Length; j++)
                {
                    matrix[i, j] = invariant.Weights[free[j]];
                }

                continue;
            }

            var gradient = drift.Gradient(free[i]);
            right[i, 0] = -drift[free[i]];
            for (var j = 0; j < free.Length; j++)
            {
                matrix[i, j] = gradient[States[free[j]]];
            }
        }

        return (matrix, right);
    }

    public bool IsPivot(int position) => constraints[position] is not null;

    /// <summary>Newton's method, in place.</summary>
    /// <param name="lineages">
    /// Sets of indices into <paramref name="free"/> that must not all become zero. Their equations are divided
    /// by their total, which removes the disease-free root.
    /// </param>
    public bool Solve(double[] point, int[]? free = null, IReadOnlyList<int[]>? lineages = null)
    {
        free ??= everything;
        lineages ??= Array.Empty<int[]>();
        for (var iteration = 0; iteration < MostIterations; iteration++)
        {
            var wasSettled = IsEquilibrium(point);
            var (matrix, right) = NewtonSystem(point, free);
            for (var k = 0; k < lineages.Count; k++)
            {
                if (!Deflate(matrix, right, point, free, lineages[k]))
                {
                    return false;
                }
            }

            if (NewtonStep(matrix, right, free) is not { } step)
            {
                return wasSettled;
            }

            // At R0 = 1 the residual is negligible long before the infection is.
            wasSettled = wasSettled && !HalvesAny(lineages, point, free, step);
            if (wasSettled && RelativeSize(point, free, step, share: 0) > LargestPolish)
            {
                return true;
            }

            Move(point, free, step);
            if (wasSettled)
            {
                return true;
            }

            if (RelativeSize(point, free, step, NewtonFloor) < ConvergedStep && IsEquilibriumWithZeros(point, free))
            {
                return true;
            }
        }

        return false;
    }

    /// <summary>
    /// Follows the flow with implicit steps that lengthen as it settles (pseudo-transient continuation), then finishes
    /// with Newton's method. This finds the equilibrium that attracts the point, if one does.
    /// </summary>
    public bool Relax(double[] point, int[]? free = null, IReadOnlyList<int[]>? lineages = null)
    {
        const int MostSteps = 400;

        // Early steps are small because they are short, not because the flow has settled.
        const int WarmUpSteps = 40;

        // Each step aims at this relative change, and one of more than twice as much is taken back.
        const double AimedChange = 0.25;

        // The pace is one over the length of a step. These bound the factor by which a step may change it.
        const double LeastFactor = 0.25;
        const double GreatestFactor = 10;

        const double StepsPerFastestTime = 10;

        free ??= everything;
        var pace = 0.0;
        for (var count = 0; count < MostSteps && !IsEquilibrium(point); count++)
        {
            var (matrix, right) = NewtonSystem(point, free);
            if (count == 0)
            {
                pace = StepsPerFastestTime * FastestRate(matrix, right, point, free);
            }

            if (Shifted(matrix, free, pace).Solve(right) is not { } step)
            {
                pace *= GreatestFactor;
                continue;
            }

            var change = RelativeSize(point, free, step, RelaxationFloor);
            if (change <= 2 * AimedChange || count == 0)
            {
                Move(point, free, free == everything ? UpToThreshold(point, step) : step);
            }

            if (change < ConvergedStep && count > WarmUpSteps)
            {
                break;
            }

            pace *= Math.Clamp(change / AimedChange, LeastFactor, GreatestFactor);
        }

        return Solve(point, free, lineages);
    }

    /// <summary>True when every rate is zero but for rounding, and the invariants have their levels.</summary>
    public bool IsEquilibrium(double[] point)
    {
        drift.MoveTo(point).TermSizes(sizes);
        for (var i = 0; i < sizes.Length; i++)
        {
            var isAtRest = Math.Abs(drift[i]) <= Settled * sizes[i] && double.IsFinite(sizes[i]);
            if (!isAtRest || IsOffLevel(point, i))
            {
                return false;
            }
        }

        return true;
    }

    /// <summary>Adds a step. A compartment that it would overdraw shrinks instead, and stays positive.</summary>
    public void Move(double[] point, int[] free, double[,] step)
    {
        for (var i = 0; i < free.Length; i++)
        {
            ref var value = ref point[States[free[i]]];
            var next = value + step[i, 0];
            if (Math.Abs(next) <= Cancellation * Math.Abs(value))
            {
                value = 0;
                continue;
            }

            value = next < 0 && IsCompartment(free[i]) ? value / OverdraftDivisor : next;
        }
    }

    /// <summary>The largest change of a step, relative to each state plus a share of its usual size.</summary>
    public double RelativeSize(double[] point, int[] free, double[,] step, double share)
    {
        var largest = 0.0;
        for (var i = 0; i < free.Length; i++)
        {
            if (step[i, 0] == 0)
            {
                continue;
            }

            var state = States[free[i]];
            var floor = IsCompartment(free[i]) ? share * Scales[state] : Scales[state];
            largest = Math.Max(largest, Math.Abs(step[i, 0]) / (Math.Abs(point[state]) + floor));
        }

        return largest;
    }

    public bool IsCompartment(int position) => System.Structure.Dynamics.States[States[position]].IsCompartment;

    private bool IsOffLevel(double[] point, int position)
    {
        if (constraints[position] is not var (invariant, level))
        {
            return false;
        }

        var size = Math.Max(Math.Abs(level), Scales[States[position]]);
        return Math.Abs(invariant.At(point, States) - level) > LevelTolerance * size;
    }

    // Where equilibria form a line the matrix is singular, and a slight shift picks the nearest of them.
    private double[,]? NewtonStep(double[,] matrix, double[,] right, int[] free) =>
        matrix.Solve((double[,])right.Clone())
        ?? Shifted(matrix, free, SingularShift * LargestSlope(matrix, free)).Solve(right);

    // The rows of invariants hold weights, which are not rates.
    private double LargestSlope(double[,] matrix, int[] free)
    {
        var largest = 0.0;
        for (var i = 0; i < free.Length; i++)
        {
            for (var j = 0; j < free.Length && !IsPivot(free[i]); j++)
            {
                largest = Math.Max(largest, Math.Abs(matrix[i, j]));
            }
        }

        return largest;
    }

    // A state's slope can vanish while it moves, as the logistic's does at half its capacity, so its speed counts too.
    private double FastestRate(double[,] matrix, double[,] right, double[] point, int[] free)
    {
        var fastest = 0.0;
        for (var i = 0; i < free.Length; i++)
        {
            if (IsPivot(free[i]))
            {
                continue;
            }

            var state = States[free[i]];
            var speed = Math.Abs(right[i, 0]) / (Math.Abs(point[state]) + Scales[state]);
            fastest = Math.Max(fastest, Math.Max(Math.Abs(matrix[i, i]), speed));
        }

        return fastest;
    }

    // True when a step takes away more than half of some lineage.
    private bool HalvesAny(IReadOnlyList<int[]> lineages, double[] point, int[] free, double[,] step)
    {
        for (var k = 0; k < lineages.Count; k++)
        {
            var afterTwoSteps = 0.0;
            foreach (var i in lineages[k])
            {
                afterTwoSteps += (2 * step[i, 0]) + point[States[free[i]]];
            }

            if (afterTwoSteps < 0)
            {
                return true;
            }
        }

        return false;
    }

    /// <returns>False when the lineage has died out.</returns>
    private bool Deflate(double[,] matrix, double[,] right, double[] point, int[] free, int[] lineage)
    {
        var total = 0.0;
        var usual = double.PositiveInfinity;
        foreach (var i in lineage)
        {
            total += point[States[free[i]]];
            usual = Math.Min(usual, Scales[States[free[i]]]);
        }

        foreach (var i in lineage)
        {
            foreach (var j in lineage)
            {
                matrix[i, j] += IsPivot(free[i]) ? 0 : right[i, 0] / total;
            }
        }

        return total > ExtinctShare * usual;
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
            var state = States[position];
            if (Math.Abs(point[state]) < ResidueShare * Scales[state])
            {
                cleaned[state] = 0;
            }
        }

        if (!IsEquilibrium(cleaned))
        {
            return false;
        }

        cleaned.CopyTo(point, 0);
        return true;
    }

    // A rate that switches off at a level leaves the state there, and not wherever a long step happens to end.
    private double[,] UpToThreshold(double[] point, double[,] step)
    {
        const int Bisections = 60;

        if (System.Thresholds.Count == 0)
        {
            return step;
        }

        var gaps = System.Thresholds.Bind(leaf);
        var sides = SidesAt(0);
        var before = 0.0;
        var beyond = 1.0;
        for (var i = 0; i < Bisections && Crosses(beyond); i++)
        {
            var middle = (before + beyond) / 2;
            (before, beyond) = Crosses(middle) ? (before, middle) : (middle, beyond);
        }

        return Scaled(beyond);

        double[,] Scaled(double share) => Dense.Build(step.Rows(), 1, (i, _) => share * step[i, 0]);

        bool Crosses(double share) => SidesAt(share).Zip(sides).Any(each => each.First * each.Second < 0);

        int[] SidesAt(double share)
        {
            var moved = (double[])point.Clone();
            Move(moved, everything, Scaled(share));
            gaps.MoveTo(moved);
            return [.. Enumerable.Range(0, System.Thresholds.Count).Select(k => gaps[k].CompareTo(0))];
        }
    }
}
