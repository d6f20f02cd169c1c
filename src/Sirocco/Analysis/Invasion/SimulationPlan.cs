using Sirocco.Models;
using Sirocco.Symbolic;

namespace Sirocco.Analysis;

/// <summary>How a block's linear equations are simulated. Growth is measured over two halves that follow a burn-in.</summary>
/// <param name="Dt">The coarser of two steps.</param>
/// <param name="Half">The length of each half: whole periods, if there are any.</param>
/// <param name="IsPositive">Whether the linear equations keep the block positive.</param>
internal sealed record SimulationPlan(double Dt, double BurnIn, double Half, long Paths, bool IsPositive)
{
    private const double StepsPerFastestTime = 8;
    private const double UsualSteps = 20_000;
    private const double MostSteps = 400_000;

    /// <summary>Reads the fastest and slowest time scales from the equations at the start.</summary>
    public static SimulationPlan For(ModelAnalysis analysis, InfectedBlock block, double effort)
    {
        var (dynamics, start) = (block.Rare.Dynamics, SimulatedInvasion.StartOf(analysis, block));
        var period = block.Own.HasFlag(Dependence.Time) || block.OfDrivers.HasFlag(Dependence.Time) || Array.Exists(block.Events, each => each is TimedEvent { Period: not null })
            ? block.Seasons.Period(analysis.Leaf)
            : null;
        List<double> speeds = [.. block.Seasons.Cycles(analysis.Leaf).Select(length => 2 * Math.PI / length)], memories = [];
        var isPositive = block.States.Index().All(row => block.Noise[row.Index].All(term => block.IsProportional(term, row.Item)));
        foreach (var regime in Enumerable.Range(0, (block.Own | block.OfDrivers).HasFlag(Dependence.Regime) ? dynamics.Regimes.Length : 1))
        {
            var (own, drivers) = (Linearised(block.States, block.Drift, regime), Linearised(block.Drivers, Array.ConvertAll(block.Drivers, i => dynamics.States[i].OwnDrift), regime));
            var (ownRates, driverRates) = (own.At(0).Eigenvalues(), drivers.At(0).Eigenvalues());
            isPositive &= own.IsPositive;
            speeds.AddRange([.. ownRates.Concat(driverRates).Concat(own.Instant.Eigenvalues()).Select(rate => rate.Magnitude), .. NoiseSpeeds(analysis, block, start, regime)]);
            memories.AddRange([.. driverRates.Select(rate => Math.Abs(rate.Real)), .. ownRates.Skip(1).Take(1).Select(rate => ownRates[0].Real - rate.Real)]);
            memories.AddRange(new[] { own.LongestLag, drivers.LongestLag }.Where(lag => lag > 0).Select(lag => 1 / lag));
            var switching = dynamics.Switches.Where(each => each.From == regime).Sum(each => Value(analysis, each.Rate, start, regime));
            speeds.Add(switching);
            memories.Add(switching);
        }

        var fastest = speeds.Concat(memories).Where(double.IsFinite).DefaultIfEmpty().Max() is > 0 and var speed ? speed : 1;
        var slowest = memories.Where(rate => rate > 1e-9 * fastest).Append(fastest).Min();
        var dt = 1 / (StepsPerFastestTime * fastest);
        var lastEvent = block.Events.OfType<TimedEvent>().Select(each => each.First.Evaluate(analysis.Leaf)).DefaultIfEmpty().Max();

        // Large systems get fewer steps, so that the time stays bounded and the error says the rest.
        var share = Math.Min(1, 12.0 / (block.States.Length + block.Drivers.Length));
        var half = Math.Min(Math.Max(UsualSteps * Math.Min(effort, 4) * share * dt, 40 / slowest), MostSteps * Math.Clamp(effort * share, 0.05, 4) * dt) / 2;
        var burnIn = lastEvent + Math.Clamp(12 / slowest, half / 5, half);
        half = period is { } length ? length * Math.Ceiling(half / length) : half;
        return (burnIn + (2 * half)) / dt > 50 * MostSteps
            ? throw new ComputationException("The model's slowest and fastest time scales are too far apart to simulate its invasion rate.")
            : new(dt, burnIn, half, SimulatedInvasion.IsRandom(block) ? 64 * (long)Math.Clamp(2 * effort * share, 1, 16) : 1, isPositive);

        Linearisation Linearised(int[] states, Expr[] drifts, int regime)
        {
            var system = new Subsystem(block.Structure, states, Array.ConvertAll(drifts, drift => drift.InRegime(regime)));
            return Linearisation.Of(system, system.Tape.Bind(analysis.Leaf), node => node == Symbol.Time ? 0 : analysis.Leaf(node), start);
        }
    }

    // The variance that noise adds per unit of time, relative to the size of a compartment, and the rates of jumps.
    private static IEnumerable<double> NoiseSpeeds(ModelAnalysis analysis, InfectedBlock block, double[] start, int regime)
    {
        double[] point = [.. start.Select((value, i) => block.States.Contains(i) ? 1 : value)];
        var dynamics = block.Rare.Dynamics;
        return
        [
            .. block.Noise.Select(terms => terms.Sum(term => Math.Pow(Value(analysis, term, point, regime), 2))),
            .. block.Drivers.Where(i => dynamics.States[i].IsCompartment && point[i] > 0)
                .Select(i => dynamics.States[i].Noise.Sum(term => Math.Pow(Value(analysis, term, point, regime) / point[i], 2))),
            .. dynamics.Jumps.Where(jump => block.States.Concat(block.Drivers).Any(i => !jump.Sizes[i].IsZero)).Select(jump => Value(analysis, jump.Rate, point, regime)),
        ];
    }

    private static double Value(ModelAnalysis analysis, Expr expr, double[] point, int regime) => analysis.Evaluate(expr.InRegime(regime), point);
}
