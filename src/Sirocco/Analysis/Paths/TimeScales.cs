using Sirocco.Symbolic;

namespace Sirocco.Analysis;

/// <summary>
/// A model's own scales of time, from which every long-run test takes its step and its length, so that none depends
/// on the unit of time.
/// </summary>
/// <param name="Fastest">The highest rate at which anything moves.</param>
/// <param name="Relaxation">
/// The longest time in which a deviation, or a rare infection, changes by a factor of e.
/// </param>
/// <param name="Wait">The longest mean wait for a jump or a switch, or several of the longest cycle or lag.</param>
internal sealed record TimeScales(double Fastest, double Relaxation, double Wait, double LastChange)
{
    private const double RelaxationTimes = 5;
    private const double Cycles = 4;

    // Beside the fastest rate, an eigenvalue this small is the zero of a conserved total.
    private const double Rounding = 1e-10;
    private const int MostStatesForEigenvalues = 300;

    /// <summary>The time before which a quantity that looks settled may still be on its way.</summary>
    public double SettlingTime => (2 * LastChange) + Math.Max(Wait, RelaxationTimes * Relaxation);

    public static TimeScales Of(ModelAnalysis analysis, Invasion? invasion, CancellationToken cancellation)
    {
        var late = analysis.Late;
        var stable = (late.Endemic(cancellation).Value ?? []).Where(each => each.IsStable == true).ToList();
        var speeds = new Speeds(analysis);
        var blocks = invasion?.Blocks ?? [];
        var turnovers = blocks.Select(each => invasion!.TurnoverOf(each)).Where(double.IsFinite).ToList();
        var cycles = analysis.Timeline.Cycles;
        var lags = Lags(analysis);
        var fastest = turnovers
            .Concat(cycles.Select(length => Math.Tau / length)).Concat(lags.Select(lag => 1 / lag))
            .Append(speeds.Fastest([.. speeds.Places(), .. stable.Select(each => Finite(each.Point))])).Max();

        // Only a model in which nothing depends on anything has no rate, and then its unit does not matter.
        fastest = fastest > 0 ? fastest : 1;
        var slowest = stable.SelectMany(each => each.Eigenvalues).Select(root => Math.Abs(root.Real))
            .Concat(RatesWithoutDisease(late)).Concat(turnovers)
            .Concat(blocks.Where(each => invasion!.SignOf(each) != 0).Select(each => Math.Abs(each.Rate.Value)))
            .Where(rate => rate > Rounding * fastest).Append(fastest).Min();
        var wait = cycles.Concat(lags).Select(length => Cycles * length).Concat(MeanWaits(late)).Append(0).Max();
        return new TimeScales(fastest, 1 / slowest, wait, analysis.Timeline.LastChange);
    }

    private static double[] Finite(double[] point) =>
        Array.ConvertAll(point, value => double.IsFinite(value) ? value : 0);

    private static List<double> Lags(ModelAnalysis analysis) =>
    [
        .. analysis.Structure.Dynamics.Expressions.Nodes()
            .Select(node => node switch
            {
                Past past when !past.Lag.Uses(Dependence.Local) => past.Lag,
                Integral memory when memory.Uses(Dependence.Past) => memory.To - memory.From,
                _ => Expr.Zero,
            })
            .Where(lag => lag.IsFixed && !lag.Uses(Dependence.Local))
            .Select(analysis.Model.Evaluate).Where(lag => lag > 0),
    ];

    private static IEnumerable<double> MeanWaits(ModelAnalysis late)
    {
        var dynamics = late.Structure.Dynamics;
        return dynamics.Jumps.Select(each => each.Rate).Concat(dynamics.Switches.Select(each => each.Rate))
            .Where(rate => rate.IsFixed || !rate.Uses(Dependence.Varying & ~Dependence.Time))
            .Select(rate => 1 / late.Evaluate(rate, late.Start.Initial)).Where(double.IsFinite);
    }

    // With seasons or pulses there is no resting state, and the start without disease stands in for it.
    private static IEnumerable<double> RatesWithoutDisease(ModelAnalysis late)
    {
        if (late.Structure.Uninfected.Value is not { States.Length: > 0 and <= MostStatesForEigenvalues } system)
        {
            return [];
        }

        var point = late.RestOf(system).Value?.Point ?? late.Start.WithoutDisease();
        var jacobian = system.Tape.Bind(late.Leaf).MoveTo(point).Jacobian(system.States);
        return double.IsFinite(jacobian.Largest()) ? jacobian.Eigenvalues().Select(root => Math.Abs(root.Real)) : [];
    }
}
