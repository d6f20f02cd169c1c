using Sirocco.Models;
using Sirocco.Symbolic;

namespace Sirocco.Claims;

/// <summary>
/// Looks for values at which a claim's hypotheses hold and one conclusion seems to fail. A false theorem usually fails
/// in a thin sliver along the true threshold, which no random point hits. So where analysis gives the conclusion, each
/// point is first moved along one parameter until the conclusion just fails, and the climb is on the hypotheses alone.
/// </summary>
/// <param name="model">With its noise off, if the claim says so.</param>
internal sealed class Hunt(Model model, Claim claim, SearchSpace space, Suspicion suspicion, Random random, CancellationToken cancellation)
{
    private const int MostPoints = 30_000;
    private const int MostSlowPoints = 1_500;
    private const int MostFlatPoints = 200;
    private const int PointsPerPair = 500;
    private const int PivotProbes = 8;
    private const int RootSteps = 12;

    // A climb ends when the failure is this clear, or when it has gained nothing for this many generations.
    private const double ClearFailure = 0.2;
    private const int Patience = 6;
    private const int MostGenerations = 60;

    // Hypotheses need not hold by much: a margin of 1% counts as much as a clear failure.
    private const double WeightOfHypotheses = 20;

    private readonly bool isCostly = suspicion.IsCostly;

    public int Tried { get; private set; }

    /// <summary>The points at which the hypotheses held.</summary>
    public int Applicable { get; private set; }

    /// <summary>The best values of each climb that seems to end in a counterexample, until the points run out.</summary>
    public IEnumerable<double[]> Candidates()
    {
        var pivots = isCostly ? [] : Pivots();
        var noises = NoiseLevels();
        var budget = pivots.Count > 0 && suspicion.IsQuick ? Math.Min(MostPoints, PointsPerPair * space.Axes.Length * space.Axes.Length) : MostSlowPoints;
        for (var climb = 0; Tried < budget && !(suspicion.IsFlat && Applicable >= MostFlatPoints); climb++)
        {
            var isLogarithmic = RandomScales();
            var start = climb == 0 ? space.PointOf(model, isLogarithmic) : RandomPoint();

            // As the noise vanishes most theorems become sharp, which draws climbs that can never succeed. So most hold one noise level fixed.
            int? held = noises.Count > 0 && climb % 4 != 0 ? noises[random.Next(noises.Count)] : null;
            var level = random.NextDouble();
            int? pivot = climb > 0 && pivots.FindAll(axis => axis != held) is [_, ..] others ? others[random.Next(others.Count)] : null;
            var failure = pivot is null ? ClearFailure : ClearFailure * Math.Pow(0.05, random.NextDouble());
            var (values, score) = Climb(start, ValuesAt, failure);
            if (score > 0)
            {
                yield return values;
            }

            double[] ValuesAt(double[] point)
            {
                var values = space.ValuesAt(point, isLogarithmic);
                if (held is { } noise)
                {
                    values[noise] = space.Axes[noise].ValueAt(level, isLogarithmic: false);
                }

                return pivot is { } axis ? Moved(values, axis, failure) : values;
            }
        }
    }

    /// <summary>Negative, by all that is missing, until the hypotheses hold and the conclusion seems to fail.</summary>
    public double Score(double[] values)
    {
        cancellation.ThrowIfCancellationRequested();
        Tried++;
        var point = space.With(model, values);
        var margins = claim.Hypotheses.Select(each => Guarded(() => Margins.Relative(each.Value, point), -1.5)).Append(1).ToList();
        var missing = margins.Sum(margin => Math.Min(margin, 0));
        Applicable += missing == 0 ? 1 : 0;
        var failure = isCostly && missing < 0 ? -1 : FailureAt(point);
        return missing < 0 || failure <= 0 ? missing + Math.Min(failure, 0) : Math.Min(failure, WeightOfHypotheses * margins.Min());
    }

    // The search is free to wander where the model makes no sense.
    private static double Guarded(Func<double> compute, double otherwise)
    {
        try
        {
            return compute() is var value && double.IsNaN(value) ? otherwise : value;
        }
        catch (SiroccoException)
        {
            return otherwise;
        }
    }

    private double FailureAt(Model point) => Guarded(() => suspicion.At(point), -1);

    // Some parameters matter by their size and others by their order of magnitude, and nothing tells which.
    private bool[] RandomScales()
    {
        var share = random.NextDouble();
        return [.. space.Axes.Select(_ => random.NextDouble() < share)];
    }

    private double[] RandomPoint() => [.. space.Axes.Select(_ => random.NextDouble())];

    private (double[] Values, double Score) Climb(double[] start, Func<double[], double[]> valuesAt, double enough)
    {
        var strategy = new EvolutionStrategy(start, step: 0.2, random);
        var (best, stale) = ((Values: start, Score: double.NegativeInfinity), 0);
        for (var generation = 0; generation < MostGenerations && stale < Patience && best.Score < 0.9 * enough; generation++)
        {
            var before = best.Score;
            strategy.Advance(point =>
            {
                var values = valuesAt(point);
                var score = Score(values);
                best = score > best.Score ? (values, score) : best;
                return score;
            });
            stale = best.Score > before + (0.02 * Math.Abs(best.Score)) + 1e-3 ? 0 : stale + 1;
        }

        return best;
    }

    private List<int> NoiseLevels()
    {
        var dynamics = model.Dynamics;
        var inNoise = dynamics.States.SelectMany(state => state.Noise).Concat(dynamics.Jumps.SelectMany(jump => jump.Sizes)).Nodes().Except(dynamics.Drift.Nodes()).ToHashSet();
        return [.. Enumerable.Range(0, space.Axes.Length).Where(i => inNoise.Contains(Symbol.Parameter(space.Axes[i].Name)))];
    }

    // Each parameter is listed more often the more reliably its range spans both outcomes.
    private List<int> Pivots()
    {
        var probes = Enumerable.Range(0, PivotProbes).Select(_ => space.With(model, space.ValuesAt(RandomPoint(), RandomScales()))).Append(model).ToList();
        return [.. space.Axes.SelectMany((axis, i) =>
        {
            var spans = probes.Count(probe => FailureAt(probe.With(axis.Name, axis.Low)) > 0 != FailureAt(probe.With(axis.Name, axis.High)) > 0);
            return Enumerable.Repeat(i, spans * spans * spans);
        })];
    }

    // False position, with the Illinois rule, on a scale that undoes the squashing of a suspicion.
    private double[] Moved(double[] values, int pivot, double failure)
    {
        var (point, axis) = (space.With(model, values), space.Axes[pivot]);
        var (older, newer) = (At(axis.Low), At(axis.High));
        if (older.Miss * newer.Miss > 0)
        {
            values[pivot] = Math.Abs(older.Miss) < Math.Abs(newer.Miss) ? older.X : newer.X;
            return values;
        }

        for (var step = 0; step < RootSteps && Math.Abs(newer.Miss) > 0.05 * failure; step++)
        {
            var next = At(((older.X * newer.Miss) - (newer.X * older.Miss)) / (newer.Miss - older.Miss));
            (older, newer) = (next.Miss * newer.Miss < 0 ? newer : (older.X, older.Miss / 2), next);
        }

        values[pivot] = newer.X;
        return values;

        (double X, double Miss) At(double x) => (x, Unsquashed(FailureAt(point.With(axis.Name, x))) - Unsquashed(failure));

        static double Unsquashed(double value) => value / (1 + 1e-4 - Math.Abs(value));
    }
}
