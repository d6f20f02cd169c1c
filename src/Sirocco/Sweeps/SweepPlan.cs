using Sirocco.Simulation;

namespace Sirocco.Sweeps;

/// <summary>A sweep that has been checked, with every default filled in and the model compiled.</summary>
/// <param name="Simulation">Null when no measure needs paths.</param>
internal sealed record SweepPlan(SweepPoints Points, ImmutableArray<Measure> Measures, PathPlan? Simulation, long Seed, int? Threads)
{
    private const int MostPieces = 4096;

    // A small sweep still has enough pieces for a few threads or shards.
    private const int FewestPieces = 16;

    // A piece should be worth saving: each of these takes some tens of milliseconds.
    private const int ExactPointsPerPiece = 512;
    private const double PathStepsPerPiece = 1e7;
    private const double AssumedAdaptiveSteps = 1e5;

    public Model Model => Points.Model;

    public ImmutableArray<string> Warnings => Simulation?.Warnings ?? [];

    /// <summary>It depends on the sweep alone, never on threads or shards.</summary>
    public int PointsPerPiece { get; } = PieceSize(Points, Measures, Simulation);

    /// <exception cref="InputException">A name, a measure or a setting is wrong, or past a limit.</exception>
    public static SweepPlan Of(Model model, SweepSettings settings, CancellationToken cancellation)
    {
        var points = new SweepPoints(model, settings.Axes, settings.Sample, settings.Run.Seed);
        var measures = MeasureReader.Read(model, settings.Measures);
        if (measures.FirstOrDefault(measure => points.Axes.Any(axis => axis.Name == measure.Name)) is { } varied)
        {
            throw new InputException($"{varied.Name} is varied, so it has a column already. Measure something else, such as r0 or mean({model.StateNames[^1]}).");
        }

        RunLimits.CheckSettings(settings.Run, Simulator.HorizonOf(model, settings.Run));
        ImmutableArray<PathMeasure> simulated = [.. measures.OfType<PathMeasure>()];
        return new SweepPlan(points, measures, simulated.IsEmpty ? null : PathPlan.Of(points, simulated, settings.Run, cancellation), settings.Run.Seed, settings.Run.Threads);
    }

    private static int PieceSize(SweepPoints points, ImmutableArray<Measure> measures, PathPlan? simulation)
    {
        var worthSaving = measures.Any(measure => measure is InvasionMeasure) && double.IsNaN(PointAnalysis.ExactInvasion(points.ModelAt(points.Centre))) ? 1.0 : ExactPointsPerPiece;
        var fillingLanes = 1.0;
        if (simulation is not null)
        {
            var hasFixedStep = Engines.HasFixedStep(simulation.Method);
            worthSaving = Math.Min(worthSaving, PathStepsPerPiece / simulation.Paths / (hasFixedStep ? simulation.Horizon / simulation.Dt : AssumedAdaptiveSteps));
            fillingLanes = hasFixedStep ? Math.Max(1, PathBlock.Lanes / simulation.Paths) : 1;
        }

        var size = Math.Max(Math.Min(worthSaving, (double)points.Count / FewestPieces), (double)points.Count / MostPieces);
        return (int)(Math.Ceiling(size / fillingLanes) * fillingLanes);
    }
}
