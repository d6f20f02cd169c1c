using Sirocco.Analysis;

namespace Sirocco.Sweeps;

/// <summary>
/// The finding on the fate at a few points of a sweep of the invasion rate, whose sign readers take for that fate.
/// </summary>
internal sealed record SpotCheck(int Point, FateFinding Finding)
{
    private const int Points = 4;
    private const double Effort = 0.25;

    /// <summary>
    /// True when the rate is in doubt here, or paths from the start do not do what its sign suggests.
    /// </summary>
    public bool IsAtOdds =>
        Finding.RateCheck?.Disagrees == true || Finding.Doubt == Doubt.Disagreement
        || (Finding is { Fate: not Fate.Undecided, IsVacuous: false, Invasion.Value.Sign: not 0 and var sign }
            && Finding.Persists != sign > 0);

    /// <summary>Checks the points with the lowest and the highest rate, and some between.</summary>
    public static List<SpotCheck> Of(
        SweepPlan plan, ImmutableArray<PointResult> results, CancellationToken cancellation)
    {
        var column = plan.Measures.ToList().FindIndex(measure => measure is InvasionMeasure);
        if (column < 0)
        {
            return [];
        }

        var ranked = Enumerable.Range(0, results.Length).Where(point => results[point].Readings[column].HasValue)
            .OrderBy(point => results[point].Readings[column].Estimate.Value).ToList();
        var settings =
            new InvasionSettings { Seed = plan.Seed, Threads = 1, Effort = Effort, Cancellation = cancellation };
        return
        [
            .. Enumerable.Range(0, ranked.Count == 0 ? 0 : Points)
                .Select(i => ranked[i * (ranked.Count - 1) / (Points - 1)]).Distinct()
                .Select(point =>
                    new SpotCheck(point, FateFinder.Find(ModelAnalysis.Of(plan.Points.ModelAt(point)), settings))),
        ];
    }
}
