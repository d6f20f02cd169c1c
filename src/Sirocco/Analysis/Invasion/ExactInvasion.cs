using Sirocco.Models;
using Sirocco.Symbolic;

namespace Sirocco.Analysis;

/// <summary>Picks the exact method whose assumptions a block meets, if there is one.</summary>
internal sealed class ExactInvasion(ModelAnalysis analysis, InfectedBlock block)
{
    private readonly Dependence kinds = block.Own | block.OfDrivers;

    private bool IsSeasonal => block.Own.HasFlag(Dependence.Time);

    private bool IsNoiseFree => !block.HasNoise && block.Jumps.Length == 0 && !block.Own.HasFlag(Dependence.Regime);

    /// <returns>Null when the rate has to be simulated.</returns>
    public BlockInvasion? Find()
    {
        if (Array.Exists(block.Events, each => each is TriggeredEvent || each.Assignments.Any(change => change.Value.Uses(Dependence.Regime)))
            || (kinds.HasFlag(Dependence.Regime) && !block.Rare.Regimes.Exists))
        {
            return null;
        }

        if (block.OfDrivers.HasFlag(Dependence.Time) || Array.Exists(block.Events, each => each is TimedEvent { Period: not null }) || (IsSeasonal && block.Growth is null))
        {
            return ByFloquet();
        }

        if (Rest() is not { Attracts: true } rest)
        {
            return null;
        }

        block.Smoothness.RequireOfAll(analysis.Leaf, rest.Point);
        return StaysAtRest(rest) ? AtRest(rest) : block.Growth is { } growth && !kinds.HasFlag(Dependence.Past) ? ByMoments(growth, rest) ?? ByDensity(growth, rest) : null;
    }

    private BlockInvasion? Exact(double? rate, InvasionMethod method, RestingState? rest) => rate switch
    {
        null => null,
        double.NaN or double.PositiveInfinity => throw new ComputationException(
            $"The growth rate of {block.Structure.NamesOf(block.States.Take(8))} has no finite value at the disease-free state{(block.Jumps.Length > 0 ? "; a jump may take it below zero" : "")}."),
        _ => new BlockInvasion(block, new Estimate(rate.Value, 0), method, rest),
    };

    // An event that happens once is forgotten, unless it changes a conserved total or the basin of attraction.
    private RestingState? Rest()
    {
        if (block.Background.Value is not { } background)
        {
            return null;
        }

        // Linear equations without a resting state run away or into the boundary, and a simulation would only hide that.
        var rest = background.IsAffine && block.RandomDrivers.Length + block.Events.Length == 0 ? analysis.RestOf(background).Required : analysis.RestOf(background).Value;
        return block.Events.Length == 0 || (background.IsAffine && rest?.Invariants.Count == 0) ? rest
            : block.RandomDrivers.Length > 0 || kinds.HasFlag(Dependence.Past) || new PeriodMap(analysis, block).AfterEvents() is not { } after ? null
            : Outcome.Of(() => RestingState.Find(analysis, background, after)).Value;
    }

    // In one dimension, noise and switching that vanish at a stable point cannot drive the state away from it.
    private bool StaysAtRest(RestingState rest)
    {
        if (block.RandomDrivers.Length == 0)
        {
            return true;
        }

        if (block.RandomDrivers.Length - rest.Invariants.Count(total => block.RandomDrivers.Contains(block.Drivers[total.Pivot])) > 1
            || block.OfDrivers.HasFlag(Dependence.Past) || Array.Exists(block.RandomDrivers, block.HasJumps))
        {
            return false;
        }

        var disturbances = block.Disturbances.Bind(analysis.Leaf).MoveTo(rest.Point);
        Span<double> sizes = new double[block.Disturbances.Count];
        disturbances.TermSizes(sizes);
        for (var i = 0; i < sizes.Length; i++)
        {
            if (!(Math.Abs(disturbances[i]) <= 1e-11 * sizes[i]))
            {
                return false;
            }
        }

        return true;
    }

    private BlockInvasion? AtRest(RestingState rest)
    {
        if (block.Growth is { } growth)
        {
            return Exact(OverSeasons(AtTimes(growth.Tape.Bind(analysis.Leaf), [.. rest.Point])), InvasionMethod.ClosedForm, rest);
        }

        if (block.Jumps.Length > 0 || block.Own.HasFlag(Dependence.Regime) || (block.HasNoise && (block.Own.HasFlag(Dependence.Past) || block.RelativeNoise is null)))
        {
            return null;
        }

        var linear = Linearisation.Of(block.Ito, block.Ito.Tape.Bind(analysis.Leaf), analysis.Leaf, rest.Point);
        return block.HasNoise ? WithRelativeNoise(linear.Instant, rest)
            : Exact(linear.Abscissa, linear.Memories.Length > 0 ? InvasionMethod.CharacteristicRoot : InvasionMethod.Eigenvalue, rest);
    }

    private BlockInvasion? WithRelativeNoise(double[,] drift, RestingState rest)
    {
        var (frame, sources) = (block.RelativeNoise!.Bind(analysis.Leaf).MoveTo(rest.Point), block.Noise[0].Length);
        var noise = block.States.Select((_, i) => Enumerable.Range(i * sources, sources).Select(k => frame[k]).ToArray()).ToArray();
        var loss = Array.ConvertAll(noise, terms => terms.Sum(term => term * term) / 2);

        // Noise that scales all compartments alike factors out.
        if (Array.TrueForAll(noise, terms => terms.SequenceEqual(noise[0])))
        {
            return Exact(drift.Abscissa() - loss[0], InvasionMethod.Eigenvalue, rest);
        }

        if (noise.Length != 2 || !(drift[0, 1] > 0 && drift[1, 0] > 0))
        {
            return null;
        }

        // The logarithm of the ratio of two compartments is a diffusion by itself (Khasminskii).
        var (first, second, variance) = (drift[0, 0] - loss[0], drift[1, 1] - loss[1], noise[0].Zip(noise[1], (a, b) => (a - b) * (a - b)).Sum());
        var inflow = StationaryDensity.Mean(
            v => (first - second + (drift[0, 1] * Math.Exp(-v)) - (drift[1, 0] * Math.Exp(v)), variance), v => drift[1, 0] * Math.Exp(v), Math.Log(drift[0, 1] / drift[1, 0]) / 2);
        return double.IsFinite(inflow) ? Exact(second + inflow, InvasionMethod.Quadrature, rest) : null;
    }

    private BlockInvasion? ByMoments(LogGrowth growth, RestingState rest) =>
        growth.Moments.Value?.Mean(analysis.Leaf, rest.Point) is not { } mean ? null
        : Exact(mean(0) == double.NegativeInfinity ? mean(0) : OverSeasons(mean), InvasionMethod.Moments, rest);

    private BlockInvasion? ByDensity(LogGrowth growth, RestingState rest)
    {
        var drivers = block.RandomDrivers;
        if (drivers.Length > (IsSeasonal ? 1 : 2) || !growth.HasSeparateDrivers || (IsSeasonal && block.Seasons.Period(analysis.Leaf) is null))
        {
            return null;
        }

        double[] point = [.. rest.Point];
        var (rate, diffusions) = (AtTimes(growth.Tape.Bind(analysis.Leaf), point), growth.Diffusions.Bind(analysis.Leaf));
        var period = IsSeasonal ? block.Seasons.Period(analysis.Leaf) : null;
        var mean = MeanFrom(0);
        return double.IsNaN(mean) ? null
            : double.IsInfinity(mean) ? throw new ComputationException(
                $"The long-run law of {block.Structure.NamesOf(drivers)} has so heavy a tail that the growth rate of the infection has no finite mean that could be computed.")
            : Exact(mean, InvasionMethod.Quadrature, rest);

        // A compartment is followed through its logarithm, which ranges over the whole line.
        double MeanFrom(int index)
        {
            if (index == drivers.Length)
            {
                return period is { } length ? Integrator.Mean(rate, length) : rate(0);
            }

            var isLog = block.Structure.Dynamics.States[drivers[index]].IsCompartment;
            return StationaryDensity.Mean(Diffusion, v => double.IsFinite(Place(v)) ? MeanFrom(index + 1) : double.NaN, isLog ? Math.Log(rest.Point[drivers[index]]) : rest.Point[drivers[index]]);

            double Place(double v) => point[drivers[index]] = isLog ? Math.Exp(v) : v;

            (double, double) Diffusion(double v)
            {
                var unit = Place(v) is var value && isLog ? value : 1;
                var variance = diffusions.MoveTo(point)[(2 * index) + 1] / unit / unit;
                return ((diffusions[2 * index] / unit) - (isLog ? variance / 2 : 0), variance);
            }
        }
    }

    private BlockInvasion? ByFloquet()
    {
        if (block.RandomDrivers.Length > 0 || kinds.HasFlag(Dependence.Past) || (block.Growth is null && !IsNoiseFree) || block.Seasons.Period(analysis.Leaf) is not { } period)
        {
            return null;
        }

        block.Smoothness.RequireOfAll(analysis.Leaf, analysis.Start.WithoutDisease());
        return Exact(new PeriodMap(analysis, block).Exponent(period), InvasionMethod.Floquet, null);
    }

    private double? OverSeasons(Func<double, double> rate) => !IsSeasonal ? rate(0) : block.Seasons.Period(analysis.Leaf) is { } period ? Integrator.Mean(rate, period) : null;

    private static Func<double, double> AtTimes(Tape.Frame frame, double[] point) => time =>
    {
        point[^1] = time;
        return frame.MoveTo(point)[0];
    };
}
