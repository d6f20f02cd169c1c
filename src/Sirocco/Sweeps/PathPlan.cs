using System.Globalization;
using Sirocco.Simulation;
using Sirocco.Symbolic;

namespace Sirocco.Sweeps;

/// <summary>What a sweep simulates at every point. One engine and one step serve them all.</summary>
/// <param name="Measures">The engine's outputs are the states, and then these measures' subjects.</param>
/// <param name="Dt">Infinite for a method that chooses its own steps and was given no bound.</param>
/// <param name="Every">The time between looks at the paths.</param>
internal sealed record PathPlan(ImmutableArray<PathMeasure> Measures, Method Method, Engine Engine, double Dt, double Horizon, double Every, int Paths)
{
    public const int MostPaths = 1_000_000;

    private const int MostPilots = 9;

    // A prime, so that the looks fall in step with no pulse or season.
    private const int LooksWithoutStep = 4001;

    public bool WasStepChosen { get; init; }

    /// <summary>Some measure needs the paths all along, and not only at a few times.</summary>
    public bool IsWatched { get; init; }

    public ImmutableArray<string> Warnings { get; init; } = [];

    /// <summary>The method follows each path's outbreak by itself.</summary>
    public bool CountsIndividuals => Engines.CountsIndividuals(Method);

    public static PathPlan Of(SweepPoints points, ImmutableArray<PathMeasure> measures, RunSettings settings, CancellationToken cancellation)
    {
        var (model, horizon) = (points.Model, Simulator.HorizonOf(points.Model, settings));
        ImmutableArray<string> varying = [.. points.Axes.Select(axis => axis.Name)];
        var method = settings.Method ?? Engines.DefaultMethod(model, varying);
        var paths = method == Method.Ode ? 1
            : settings.Paths <= MostPaths ? (int)settings.Paths
            : throw new InputException(string.Create(CultureInfo.InvariantCulture, $"The limit of a sweep is {MostPaths:N0} paths at each point, not {settings.Paths:N0}."));
        var countsOutbreaks = Engines.CountsIndividuals(method);
        if (!countsOutbreaks && measures.Any(measure => measure.Statistic == PathStatistic.FinalSize))
        {
            throw new InputException("final_size counts individuals, so it needs --method exact, tau or langevin. Otherwise measure a compartment, as in mean(R).");
        }

        RunLimits.CheckWork(horizon, Math.Min(settings.Dt ?? horizon, settings.Every ?? horizon), (long)paths * points.Count);
        var engine = Engines.Compile(
            model, new EngineOptions(method, [.. model.Dynamics.States.Select(state => state.Symbol), .. measures.Select(measure => measure.Subject)]) { Varying = varying });
        var step = Engines.HasFixedStep(method) ? ShortestStep(points, engine, settings, horizon, cancellation) : null;
        var dt = step?.Dt ?? settings.Dt ?? double.PositiveInfinity;
        RunLimits.CheckWork(horizon, dt, (long)paths * points.Count);

        var isWatched = measures.Any(measure => measure.Statistic == PathStatistic.Average
            || (measure.Statistic is PathStatistic.Peak or PathStatistic.PeakTime && !(measure.IsOfInfected && countsOutbreaks)));

        // A look between steps would cut one in two, and the paths would no longer be those of a run.
        var every = isWatched ? settings.Every ?? step?.Dt ?? horizon / LooksWithoutStep
            : !measures.Any(measure => measure.Statistic == PathStatistic.Growth) ? horizon
            : step is null ? horizon / 2
            : Math.Ceiling(horizon / 2 / dt) * dt;
        return new PathPlan(measures, method, engine, dt, horizon, every, paths)
        {
            WasStepChosen = step is { WasChosen: true },
            IsWatched = isWatched,
            Warnings = [.. settings.Method is null && method == Method.Ode ? WithoutChance(measures) : [], .. Leaks(points.ModelAt(points.Centre), method), .. engine.Warnings, .. step?.Warning is { } warning ? [warning] : Array.Empty<string>()],
        };
    }

    private static IEnumerable<string> WithoutChance(ImmutableArray<PathMeasure> measures) =>
        measures.Where(measure => measure.Statistic is PathStatistic.Sd or PathStatistic.Probability or PathStatistic.Extinction).Take(1).Select(measure =>
            $"The model has no noise, so {measure.Name} describes its one solution. For the chance that comes from whole individuals, write it as flows and give --method exact.");

    private static List<string> Leaks(Model model, Method method)
    {
        try
        {
            return [.. Engines.LeakWarnings(model, method)];
        }
        catch (SiroccoException)
        {
            // The point reports this itself, and paths that reach zero are counted at every point.
            return [];
        }
    }

    // A step that changed from point to point would break the common random numbers, and with them the curves' smoothness.
    private static StepReport ShortestStep(SweepPoints points, Engine engine, RunSettings settings, double horizon, CancellationToken cancellation)
    {
        var pilots = PilotPoints(points);
        var (reports, failures) = (new List<StepReport>(), new List<SiroccoException>());
        OrderedWork.Run(0, pilots.Length, settings.Threads, () => 0, (_, i) => Pilot(pilots[i]), (_, record) => record(), cancellation);
        return reports.OrderBy(report => report.Dt).ThenBy(report => report.Warning is null).FirstOrDefault()
            ?? (settings.Dt is { } given
                ? new StepReport(given, WasChosen: false, [], "The step could not be checked, because every pilot point failed.")
                : throw new ComputationException(
                    $"No step could be chosen, because every pilot point failed. At {points.Describe(pilots[0])}: {failures[0].Message} To try every point all the same, give --dt."));

        Action Pilot(int point)
        {
            try
            {
                var model = points.ModelAt(point);
                RunLimits.CheckValues(model);
                var report = settings.Dt is { } dt ? StepPilot.Check(model, engine, dt, horizon, cancellation) : StepPilot.Choose(model, engine, horizon, cancellation);
                return () => reports.Add(report with { Warning = report.Warning is null ? null : $"At {points.Describe(point)}: {report.Warning}" });
            }
            catch (SiroccoException failure)
            {
                return () => failures.Add(failure);
            }
        }
    }

    // A grid's centre and corners, where there are few; otherwise the points that lie furthest out, and some others.
    private static int[] PilotPoints(SweepPoints points)
    {
        if (!points.IsSample && points.Corners().Take(MostPilots).ToList() is { Count: < MostPilots } corners)
        {
            return [.. corners.Prepend(points.Centre).Distinct()];
        }

        var all = Enumerable.Range(0, points.Count);
        var scattered = Enumerable.Range(0, MostPilots).Select(i => (int)(Fingerprint.Mix((ulong)i) % (ulong)points.Count));
        return [.. new[] { points.Centre, all.MaxBy(Height), all.MinBy(Height) }.Concat(scattered).Distinct().Take(MostPilots)];

        double Height(int point) => points.Axes.Select((axis, i) => axis.From == axis.To ? 0 : points.Value(point, i) / Math.Abs(axis.To - axis.From)).Sum();
    }
}
