using Sirocco.Simulation;
using Sirocco.Statistics;

namespace Sirocco.Sweeps;

/// <summary>Gathers the paths of one point, and turns them into estimates when the last has come.</summary>
internal sealed class PointTally(Model model, PathPlan plan)
{
    private const int FewestPathsForTails = 32;

    // By measure and then by surviving path. It is held only while the point is under way.
    private double[][]? values;
    private int survivors;
    private string? firstFailure;
    private double coarseSince = double.PositiveInfinity;

    public Model Model => model;

    public PathCounts Counts { get; private set; }

    /// <summary>One for each simulated measure; null until the point has finished or failed.</summary>
    public Reading[]? Readings { get; private set; }

    /// <summary>Gives the point up. The first reason stands.</summary>
    public void Fail(string reason) => (Readings, values, Counts) = (Readings ?? [.. plan.Measures.Select(_ => Reading.None(reason))], null, default);

    /// <summary>Adds the point's next path.</summary>
    public void Add(PathBlock block, int lane, PathWatch[] watches)
    {
        values ??= [.. watches.Select(_ => new double[plan.Paths])];
        if (block.Failure(lane) is { } failure)
        {
            firstFailure ??= $"In path {survivors + 1}, {failure.Reason}.";
        }
        else
        {
            for (var i = 0; i < watches.Length; i++)
            {
                values[i][survivors] = watches[i].Read(block, lane);
            }

            survivors++;
            coarseSince = block.CoarseSince(lane) < coarseSince ? block.CoarseSince(lane) : coarseSince;
        }

        var flags = block.Flags(lane);
        Counts = new PathCounts(
            Counts.Negative + One(PathFlags.Negative), Counts.Boundary + One(PathFlags.Boundary), Counts.Underflow + One(PathFlags.Underflow), Counts.Failed + (block.Failure(lane) is null ? 0 : 1));
        if (survivors + Counts.Failed == plan.Paths)
        {
            (Readings, values) =
                ([.. plan.Measures.Select((measure, i) => Summarise(measure, values[i].AsSpan(0, survivors)))], null);
        }

        int One(PathFlags flag) => flags.HasFlag(flag) ? 1 : 0;
    }

    // The delta method, with the sample's own fourth moment.
    private static Estimate Spread(ReadOnlySpan<double> sample, Moments moments)
    {
        var (n, fourth) = (sample.Length, 0.0);
        foreach (var value in sample)
        {
            var square = moments.Sd > 0 ? Math.Pow((value - moments.Mean) / moments.Sd, 2) : 0;
            fourth += square * square / n;
        }

        return new Estimate(moments.Sd, moments.Sd / 2 * Math.Sqrt(Math.Max(0, fourth - ((n - 3.0) / (n - 1))) / n));
    }

    // The median's rank has a standard deviation of sqrt(n)/2, whatever the law.
    private static Estimate Median(Span<double> sample)
    {
        sample.Sort();
        var (middle, reach) = ((sample.Length - 1) / 2.0, Math.Sqrt(sample.Length));
        return new Estimate(AtRank(sample, middle), (AtRank(sample, middle + reach) - AtRank(sample, middle - reach)) / 4);

        static double AtRank(Span<double> sorted, double rank)
        {
            rank = Math.Clamp(rank, 0, sorted.Length - 1);
            return sorted[(int)rank] + ((sorted[(int)Math.Ceiling(rank)] - sorted[(int)rank]) * (rank % 1));
        }
    }

    // None of n, or all, is no proof of 0 or 1, so it gets the error of one path more or less.
    private static Estimate Share(double share, int n)
    {
        var count = Math.Round(share * n);
        var inner = Math.Clamp(count, 1, Math.Max(1, n - 1));
        return new Estimate(count / n, Math.Sqrt(inner * (n - inner) / n) / n);
    }

    private Reading Summarise(PathMeasure measure, Span<double> sample)
    {
        var moments = Moments.Of(sample);
        if (sample.IsEmpty)
        {
            return Reading.None($"{(plan.Paths == 1 ? "The path" : $"All {plan.Paths} paths")} failed. {firstFailure}");
        }

        if (moments.Count < sample.Length)
        {
            var cause = measure.Statistic == PathStatistic.Growth ? ", in which it reached 0. Use a shorter --time" : "";
            return Reading.None($"There is no finite value in {sample.Length - moments.Count} of {plan.Paths} paths{cause}.");
        }

        var estimate = measure.Statistic switch
        {
            PathStatistic.Sd => Spread(sample, moments),
            PathStatistic.Median => Median(sample),
            PathStatistic.Probability or PathStatistic.Extinction => Share(moments.Mean, sample.Length),
            _ => moments.MeanEstimate,
        };
        return new Reading(
            estimate with { Se = plan.Method == Method.Ode ? 0 : sample.Length == 1 ? double.NaN : estimate.Se },
            firstFailure is null && double.IsFinite(coarseSince)
                ? RunWarnings.Coarse(plan.Dt, "some paths", coarseSince)
            : firstFailure is null ? null
            : $"{Counts.Failed} of {plan.Paths} paths failed, and the value describes only the others. {firstFailure}")
        {
            IsDominated = measure.Statistic is PathStatistic.Mean or PathStatistic.Average or PathStatistic.Peak
                && moments is { Count: >= FewestPathsForTails, Min: > 0 } && moments.Max > moments.Mean * moments.Count / 2,
        };
    }
}
