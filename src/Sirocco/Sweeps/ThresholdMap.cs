using Sirocco.Models;
using Sirocco.Symbolic;

namespace Sirocco.Sweeps;

/// <summary>Where a claim's hypotheses hold.</summary>
/// <param name="Margin">Positive where they do.</param>
internal sealed record ClaimRegion(Claim Claim, Surface Margin)
{
    public bool SaysExtinct => Claim.Conclusions.Any(conclusion => conclusion.Kind == ConclusionKind.Extinct);

    public bool SaysPersistent => Claim.Conclusions.Any(conclusion => conclusion.Kind is ConclusionKind.Persistent or ConclusionKind.Stationary or ConclusionKind.Permanent);

    public IEnumerable<bool> Holds => Margin.Values.Cast<double>().Select(margin => margin > 0);
}

/// <summary>The invasion rate over two parameters, beside R0 and the regions in which the model's claims apply.</summary>
/// <param name="R0">On the regions' grid, which may be coarser than the rate's.</param>
internal sealed record ThresholdMap(SweepAxis X, SweepAxis Y, Surface Rate, Surface R0, ImmutableArray<ClaimRegion> Regions)
{
    // Outlines are interpolated, so they need fewer points than colours do; and hypotheses can be costly.
    private const int MostOutlinePoints = 101;

    /// <summary>Adds R0 and the claims to a grid of invasion rates.</summary>
    /// <param name="measure">The index of the invasion rate among the sweep's measures.</param>
    public static ThresholdMap Of(Sweep sweep, int measure, int across, int up, CancellationToken cancellation)
    {
        var plan = sweep.Plan;
        var claims = plan.Model.Definition.Claims.Where(claim => !claim.IsWithoutNoise && !claim.Hypotheses.IsEmpty).ToList();
        var points = new SweepPoints(plan.Model, [.. sweep.Axes.Select(axis => axis with { Count = Math.Min(axis.Count, MostOutlinePoints) })], null, plan.Seed);
        ImmutableArray<Measure> measures = [FormulaMeasure.R0, .. claims.Select(claim => new FormulaMeasure(claim.Name, model => Margin(claim, model)))];
        var outlines = new SweepRunner(new SweepPlan(points, measures, null, plan.Seed, plan.Threads)).Run(null, cancellation);
        return new ThresholdMap(
            sweep.Axes[across],
            sweep.Axes[up],
            Surface.Of(sweep, measure, across, up),
            Surface.Of(outlines, 0, across, up),
            [.. claims.Select((claim, i) => new ClaimRegion(claim, Surface.Of(outlines, i + 1, across, up)))]);
    }

    /// <summary>Of the regions' points at which the rate has this sign, the share at which some claim concludes as much; NaN if there are none.</summary>
    public double ShareDecided(bool isExtinct)
    {
        var (found, decided) = (0, 0);
        var deciding = Regions.Where(region => isExtinct ? region.SaysExtinct : region.SaysPersistent).ToList();
        for (var i = 0; i < R0.X.Length; i++)
        {
            for (var j = 0; j < R0.Y.Length; j++)
            {
                var rate = Rate.Values[Nearest(i, R0.X, Rate.X), Nearest(j, R0.Y, Rate.Y)];
                if (isExtinct ? rate < 0 : rate > 0)
                {
                    (found, decided) = (found + 1, decided + (deciding.Any(region => region.Margin.Values[i, j] > 0) ? 1 : 0));
                }
            }
        }

        return (double)decided / found;

        static int Nearest(int index, double[] coarse, double[] fine) => (int)Math.Round(index * (fine.Length - 1.0) / (coarse.Length - 1));
    }

    // The tightest hypothesis, as the gap between its sides over their size, so that an edge can be placed between grid points.
    private static double Margin(Claim claim, Model model)
    {
        var least = 1.0;
        foreach (var (_, value, comparison) in claim.Hypotheses)
        {
            if (least < 0 && value.Uses(Dependence.Query))
            {
                continue;
            }

            var (left, right) = comparison is { Sign: not ("==" or "!=") } ? (model.Evaluate(comparison.Left), model.Evaluate(comparison.Right)) : (0, 0);
            var gap = Math.Abs(left - right) / (Math.Abs(left) + Math.Abs(right));
            least = Math.Min(least, (gap > 0 ? gap : 1) * (model.Evaluate(value) > 0 ? 1 : -1));
        }

        return least;
    }
}
