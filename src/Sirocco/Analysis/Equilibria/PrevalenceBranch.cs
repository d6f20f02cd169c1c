namespace Sirocco.Analysis;

/// <summary>
/// For each total amount of infection, some extra removal rate would hold it steady. That rate starts at the invasion
/// rate, and each of its zeros is an endemic equilibrium, stable or not; so following it finds both branches of a
/// backward bifurcation, however close they are.
/// </summary>
/// <param name="lineage">The indices into <paramref name="free"/> of the infected compartments.</param>
internal sealed class PrevalenceBranch(VectorField field, int[] free, int[] lineage, CancellationToken cancellation)
{
    private const int MostPoints = 120;

    // The branch runs from this share of the infection's usual size to this multiple of the population.
    private const double FirstShare = 1e-9;
    private const double LastMultiple = 1e9;

    // A stride is the factor by which the amount of infection grows from one point to the next.
    private const double ShortestStride = 1.002;
    private const double UsualStride = 2;
    private const double LongestStride = 30;

    // Each point of a large system is costly, so it takes longer strides.
    private const int LargeSystem = 40;
    private const double StrideOfLargeSystem = 4;

    // Relative changes of the removal rate: one that leaves it flat, and one that may be rounding error.
    private const double FlatChange = 1e-3;
    private const double Rounding = 1e-9;

    /// <summary>Calls <paramref name="visit"/> with points near which the removal rate vanishes or turns.</summary>
    public void Follow(double[] diseaseFree, double population, Action<double[]> visit)
    {
        var amount = FirstShare * Math.Min(population, lineage.Min(i => field.Scales[StateOf(i)]));
        if (First(diseaseFree, amount) is not var (point, removal))
        {
            return;
        }

        var usualStride = free.Length > LargeSystem ? StrideOfLargeSystem : UsualStride;
        var lastAmount = LastMultiple * population;
        var stride = LongestStride;
        var lastChange = 0.0;
        for (var count = 0; count < MostPoints && stride > ShortestStride && amount < lastAmount; count++)
        {
            cancellation.ThrowIfCancellationRequested();
            var next = Predict(point, stride);
            if (Correct(next, amount * stride, removal) is not { } nextRemoval)
            {
                // A quarter of the way, on a logarithmic scale.
                stride = Math.Pow(stride, 0.25);
                continue;
            }

            var change = nextRemoval - removal;
            if (nextRemoval * removal <= 0 || change * lastChange < 0)
            {
                visit((double[])point.Clone());
                visit((double[])next.Clone());
            }

            // Long strides are safe while infection is too rare to change the rate.
            var isFlat = Math.Abs(change) < FlatChange * Math.Abs(removal);
            lastChange = Math.Abs(change) < Rounding * Math.Abs(removal) ? 0 : change;
            point = next;
            removal = nextRemoval;
            amount *= stride;
            stride = Math.Min(stride * Math.Sqrt(stride), isFlat ? LongestStride : usualStride);
        }

        visit(point);
    }

    private int StateOf(int index) => field.States[free[index]];

    // Inverse iteration from the right of the spectrum gives the mix of infected compartments that grows fastest.
    private (double[] Point, double Removal)? First(double[] diseaseFree, double amount)
    {
        var point = (double[])diseaseFree.Clone();
        Array.ForEach(lineage, i => point[StateOf(i)] = amount / lineage.Length);
        var linear = field.NewtonSystem(point, free).Matrix.Part(lineage);
        if (!double.IsFinite(linear.Largest()))
        {
            return null;
        }

        var rate = linear.Abscissa();
        var shift = rate + (Rounding * linear.Largest());
        var ones = Dense.Build(lineage.Length, 1, (_, _) => 1);
        if (linear.Plus(Dense.Identity(lineage.Length), -shift).Solve(ones) is { } mix)
        {
            var total = lineage.Select((_, i) => Math.Abs(mix[i, 0])).Sum();
            for (var i = 0; i < lineage.Length && total > 0; i++)
            {
                point[StateOf(lineage[i])] = amount * Math.Abs(mix[i, 0]) / total;
            }
        }

        return Correct(point, amount, rate) is { } removal ? (point, removal) : null;
    }

    private double[] Predict(double[] point, double stride)
    {
        var next = (double[])point.Clone();
        foreach (var i in lineage)
        {
            next[StateOf(i)] *= stride;
        }

        return next;
    }

    /// <summary>Moves a point onto the branch by Newton's method.</summary>
    /// <returns>The removal rate there; null if the method does not converge.</returns>
    private double? Correct(double[] point, double amount, double removal)
    {
        const int MostIterations = 8;

        // The points only start a full solution, so a rough one will do.
        const double ConvergedStep = 1e-3;

        // Far below the first amount of infection, so that each compartment is judged against itself.
        const double Floor = 1e-14;

        for (var iteration = 0; iteration < MostIterations; iteration++)
        {
            if (NewtonStep(point, amount, removal) is not { } step)
            {
                return null;
            }

            var size = field.RelativeSize(point, free, step, Floor);
            field.Move(point, free, step);
            removal += step[free.Length, 0];
            if (size < ConvergedStep)
            {
                return removal;
            }
        }

        return null;
    }

    // The last unknown is the removal rate, and the last equation fixes the amount of infection.
    private double[,]? NewtonStep(double[] point, double amount, double removal)
    {
        var (matrix, right) = field.NewtonSystem(point, free, spare: 1);
        var last = free.Length;
        right[last, 0] = amount;
        foreach (var i in lineage)
        {
            var value = point[StateOf(i)];
            matrix[last, i] = 1;
            right[last, 0] -= value;
            if (!field.IsPivot(free[i]))
            {
                matrix[i, i] -= removal;
                matrix[i, last] = -value;
                right[i, 0] += removal * value;
            }
        }

        return matrix.Solve(right);
    }
}
