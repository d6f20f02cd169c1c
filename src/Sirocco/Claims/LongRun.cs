using System.Collections.Concurrent;
using System.Runtime.CompilerServices;
using Sirocco.Models;
using Sirocco.Symbolic;

namespace Sirocco.Claims;

/// <summary>Measures <c>average(...)</c> and <c>growth(...)</c> on each path, over one window of time after another.</summary>
internal sealed class LongRun
{
    private const int SamplesForGrowth = 64;

    // A path's growth is followed until it nears the range of floating point.
    private const double Smallest = 1e-200;
    private const double Largest = 1e100;
    private const int MostRemembered = 16;

    // The engines are kept with their equations, so equations that are used again must be the same object.
    private static readonly ConditionalWeakTable<Dynamics, ConcurrentDictionary<Expr, Dynamics>> Extended = [];

    private readonly ImmutableArray<Query> queries;

    public LongRun(Experiment experiment, ImmutableArray<Query> queries, int paths, int halvings)
    {
        this.queries = queries;
        var dynamics = experiment.Model.Dynamics;
        var known = Extended.GetOrCreateValue(dynamics);
        var key = new NamedCall("", [.. queries]);
        var extended = known.Count < MostRemembered ? known.GetOrAdd(key, _ => WithIntegrals(dynamics, queries)) : WithIntegrals(dynamics, queries);
        Paths = experiment.Start([.. queries.Select((query, i) => query.Kind == QueryKind.Average ? IntegralOf(i) : query.Argument!)], paths, halvings, extended);
    }

    public PathSet Paths { get; }

    /// <summary>Advances to a time.</summary>
    /// <returns>For each query, its value on each path since the last call; null if most paths have left the range of numbers.</returns>
    public double[][]? Advance(double end)
    {
        // A compartment that starts empty has no logarithm until something has flowed in.
        if (Paths.Time == 0 && queries.Index().Any(each => each.Item.Kind == QueryKind.Growth && Paths.Read(each.Index)[0] == 0))
        {
            Paths.AdvanceTo(end / 2);
        }

        var from = Paths.Time;
        var starts = queries.Select((_, i) => Paths.Read(i)).ToList();
        var slopes = queries.Select((query, i) => query.Kind == QueryKind.Growth ? new Slope(starts[i], from) : null).ToList();
        if (slopes.Exists(slope => slope?.Followed < Paths.Count / 2.0))
        {
            return null;
        }

        foreach (var _ in Paths.Sample(end, slopes.Exists(slope => slope is not null) ? SamplesForGrowth : 1))
        {
            foreach (var (i, slope) in slopes.Index())
            {
                slope?.Observe(Paths, i);
            }
        }

        return [.. slopes.Select((slope, i) => slope?.Values() ?? [.. Paths.ReadAll(i).Select((total, path) => (total - starts[i][path]) / (Paths.Time - from))])];
    }

    private static Symbol IntegralOf(int query) => Symbol.State(FormattableString.Invariant($"the integral of quantity {query + 1}"));

    // Integrating with the model misses no pulse or season, as sampling could.
    private static Dynamics WithIntegrals(Dynamics dynamics, ImmutableArray<Query> queries)
    {
        var integrals = queries.Index().Where(each => each.Item.Kind == QueryKind.Average)
            .Select(each => new StateVariable(IntegralOf(each.Index), IsCompartment: false, Expr.Zero, each.Item.Argument!, [.. dynamics.Brownians.Select(_ => Expr.Zero)]))
            .ToList();
        return dynamics.With(
            states: [.. dynamics.States, .. integrals],
            jumps: dynamics.Jumps.Select(jump => jump with { Sizes = jump.Sizes.AddRange(integrals.Select(_ => Expr.Zero)) }));
    }

    /// <summary>The change of a logarithm on each path, and the time over which it was followed.</summary>
    private sealed class Slope(double[] start, double from)
    {
        private readonly double[] latest = [.. start];
        private readonly double[] spans = new double[start.Length];

        public int Followed => latest.Count(IsInRange);

        public void Observe(PathSet paths, int output)
        {
            foreach (var (path, value) in paths.Read(output).Index().Where(each => IsInRange(latest[each.Index])))
            {
                (latest[path], spans[path]) = value > 0 && double.IsFinite(value) ? (value, paths.Time - from)
                    : throw (value <= 0 ? new ComputationException("The quantity reaches 0 or less, so its logarithm has no slope.") : paths.FailureOf(path));
            }
        }

        // The ratio of the totals is unbiased although paths stop early. These values have that mean, and its standard error.
        public double[] Values()
        {
            var changes = latest.Select((value, path) => spans[path] > 0 ? Math.Log(value) - Math.Log(start[path]) : 0).ToArray();
            var (slope, span) = (changes.Sum() / spans.Sum(), spans.Average());
            return [.. changes.Select((change, path) => slope + ((change - (slope * spans[path])) / span))];
        }

        private static bool IsInRange(double value) => value is > Smallest and < Largest;
    }
}
