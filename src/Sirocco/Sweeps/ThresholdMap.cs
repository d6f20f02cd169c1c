using Sirocco.Models;
using Sirocco.Symbolic;

namespace Sirocco.Sweeps;

/// <summary>Where a claim's hypotheses hold.</summary>
/// <param name="Margin">Positive where they do.</param>
internal sealed record ClaimRegion(Claim Claim, Surface Margin)
{
    /// <summary>It concludes something of the disease's fate.</summary>
    public bool IsDeciding => Says(isExtinct: true, r0: 0) || Says(isExtinct: false, r0: 2);

    public IEnumerable<bool> Holds => Margin.Values.Cast<double>().Select(margin => margin > 0);

    /// <param name="r0">Tells to which equilibrium a claim of convergence points.</param>
    public bool Says(bool isExtinct, double r0) => Claim.Conclusions.Any(conclusion => conclusion.Kind switch
    {
        ConclusionKind.Extinct => isExtinct,
        ConclusionKind.Persistent or ConclusionKind.Stationary or ConclusionKind.Permanent => !isExtinct,
        ConclusionKind.Converges => isExtinct ? r0 <= 1 : r0 > 1,
        _ => false,
    });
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
        var margin = new OutlineMargin(plan.Model, sweep.Axes);
        ImmutableArray<Measure> measures = [FormulaMeasure.R0, .. claims.Select(claim => new FormulaMeasure(claim.Name, model => margin.Of(claim, model)))];
        var outlines = new SweepRunner(new SweepPlan(points, measures, null, plan.Seed, plan.Threads)).Run(null, cancellation);
        return new ThresholdMap(
            sweep.Axes[across],
            sweep.Axes[up],
            Surface.Of(sweep, measure, across, up),
            Surface.Of(outlines, 0, across, up),
            [.. claims.Select((claim, i) => new ClaimRegion(claim, Surface.Of(outlines, i + 1, across, up)))]);
    }

    /// <summary>Of the regions' points at which the rate has this sign, the share at which some claim concludes as much; NaN if there are none.</summary>
    public double ShareDecided(bool isExtinct) =>
        Points().Where(at => isExtinct ? RateNear(at) < 0 : RateNear(at) > 0).Select(at => Regions.Any(region => Says(region, isExtinct, at)) ? 1.0 : 0).DefaultIfEmpty(double.NaN).Average();

    /// <summary>True if a claim concludes this fate at a point where the rate, there and all around, says the opposite.</summary>
    /// <param name="error">Rates nearer to zero than this say nothing.</param>
    public bool IsAtOdds(ClaimRegion region, bool isExtinct, double error) => Points().Any(at =>
        Says(region, isExtinct, at) && Enumerable.Range(0, 9).All(k => RateNear(at, (k / 3) - 1, (k % 3) - 1) * (isExtinct ? 1 : -1) > error));

    private static int Nearest(int index, int shift, double[] coarse, double[] fine) =>
        Math.Clamp((int)Math.Round(index * (fine.Length - 1.0) / (coarse.Length - 1)) + shift, 0, fine.Length - 1);

    private IEnumerable<(int I, int J)> Points() => R0.X.SelectMany((_, i) => R0.Y.Select((_, j) => (i, j)));

    private bool Says(ClaimRegion region, bool isExtinct, (int I, int J) at) => region.Margin.Values[at.I, at.J] > 0 && region.Says(isExtinct, R0.Values[at.I, at.J]);

    private double RateNear((int I, int J) at, int right = 0, int up = 0) => Rate.Values[Nearest(at.I, right, R0.X, Rate.X), Nearest(at.J, up, R0.Y, Rate.Y)];
}
