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

    /// <summary>Calls <paramref name="visit"/> with points near which the removal rate vanishes or turns.</summary>
    public void Follow(double[] diseaseFree, double population, Action<double[]> visit)
    {
        var amount = 1e-9 * Math.Min(population, lineage.Min(i => field.Scales[field.States[free[i]]]));
        if (First(diseaseFree, amount) is not var (point, removal))
        {
            return;
        }

        var (growth, lastChange) = (30.0, 0.0);
        for (var count = 0; count < MostPoints && growth > 1.002 && amount < 1e9 * population; count++)
        {
            cancellation.ThrowIfCancellationRequested();
            var next = (double[])point.Clone();
            Array.ForEach(lineage, i => next[field.States[free[i]]] *= growth);
            if (Correct(next, amount * growth, removal) is not { } nextRemoval)
            {
                growth = Math.Pow(growth, 0.25);
                continue;
            }

            var change = nextRemoval - removal;
            if (nextRemoval * removal <= 0 || change * lastChange < 0)
            {
                visit((double[])point.Clone());
                visit((double[])next.Clone());
            }

            // Long strides are safe while infection is too rare to change the rate.
            var isFlat = Math.Abs(change) < 1e-3 * Math.Abs(removal);
            (point, amount, removal, lastChange) = (next, amount * growth, nextRemoval, Math.Abs(change) < 1e-9 * Math.Abs(removal) ? 0 : change);
            growth = Math.Min(growth * Math.Sqrt(growth), isFlat ? 30 : free.Length > 40 ? 4 : 2);
        }

        visit(point);
    }

    // Inverse iteration from the right of the spectrum gives the mix of infected compartments that grows fastest.
    private (double[] Point, double Removal)? First(double[] diseaseFree, double amount)
    {
        var point = (double[])diseaseFree.Clone();
        Array.ForEach(lineage, i => point[field.States[free[i]]] = amount / lineage.Length);
        var linear = field.NewtonSystem(point, free).Matrix.Part(lineage);
        if (!double.IsFinite(linear.Largest()))
        {
            return null;
        }

        var rate = linear.Abscissa();
        var shift = rate + (1e-9 * linear.Largest());
        var mix = linear.Plus(Dense.Identity(lineage.Length), -shift).Solve(Dense.Build(lineage.Length, 1, (_, _) => 1));
        var total = mix is null ? 0 : lineage.Select((_, i) => Math.Abs(mix[i, 0])).Sum();
        for (var i = 0; i < lineage.Length && total > 0; i++)
        {
            point[field.States[free[lineage[i]]]] = amount * Math.Abs(mix![i, 0]) / total;
        }

        return Correct(point, amount, rate) is { } removal ? (point, removal) : null;
    }

    private double? Correct(double[] point, double amount, double removal)
    {
        const int MostIterations = 8;
        for (var iteration = 0; iteration < MostIterations; iteration++)
        {
            var (matrix, right) = field.NewtonSystem(point, free, spare: 1);
            right[free.Length, 0] = amount;
            foreach (var i in lineage)
            {
                var value = point[field.States[free[i]]];
                (matrix[free.Length, i], right[free.Length, 0]) = (1, right[free.Length, 0] - value);
                if (!field.IsPivot(free[i]))
                {
                    (matrix[i, i], matrix[i, free.Length], right[i, 0]) = (matrix[i, i] - removal, -value, right[i, 0] + (removal * value));
                }
            }

            if (matrix.Solve(right) is not { } step)
            {
                return null;
            }

            var size = field.RelativeSize(point, free, step, 1e-14);
            field.Move(point, free, step);
            removal += step[free.Length, 0];
            if (size < 1e-3)
            {
                return removal;
            }
        }

        return null;
    }
}
