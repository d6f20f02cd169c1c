using Sirocco.Claims;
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
    // Outlines are interpolated, so they need fewer points than colours do; fewer still where each takes a search for equilibria.
    private const int MostOutlinePoints = 101;
    private const int MostCostlyOutlinePoints = 51;

    /// <summary>Adds R0 and the claims to a grid of invasion rates.</summary>
    /// <param name="measure">The index of the invasion rate among the sweep's measures.</param>
    public static ThresholdMap Of(Sweep sweep, int measure, int across, int up, CancellationToken cancellation)
    {
        var plan = sweep.Plan;
        var claims = plan.Model.Definition.Claims.Where(claim => !claim.IsWithoutNoise && !claim.Hypotheses.IsEmpty).ToList();
        var isCostly = claims.SelectMany(claim => claim.Hypotheses, (_, hypothesis) => hypothesis.Value).Nodes().Any(node => node is Query { Kind: QueryKind.Endemic });
        var most = isCostly ? MostCostlyOutlinePoints : MostOutlinePoints;
        var points = new SweepPoints(plan.Model, [.. sweep.Axes.Select(axis => axis with { Count = Math.Min(axis.Count, most) })], null, plan.Seed);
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

    // The tightest hypothesis's margin, so that an edge can be placed between grid points. Once one fails, costly ones are skipped.
    private static double Margin(Claim claim, Model model) => claim.Hypotheses.Aggregate(1.0, (least, hypothesis) =>
        least <= 0 && hypothesis.Value.Uses(Dependence.Query) ? least : Math.Min(least, Margins.Relative(hypothesis.Value, model)));
}
