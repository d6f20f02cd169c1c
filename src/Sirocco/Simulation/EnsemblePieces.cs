namespace Sirocco.Simulation;

/// <summary>A run as pieces. Sample paths come from the first of them, so a plan may keep at most 1,024.</summary>
internal sealed class EnsemblePieces(RunPlan plan) : IPiecework<Ensemble>
{
    public int Pieces => new EnsembleLayout(plan.Paths).Pieces;

    public void Compute(IReadOnlyList<int> pieces, Action<int, Action<BinaryWriter>> save, Action<double>? progress, CancellationToken cancellation) =>
        new EnsembleRunner(plan, new RunHooks { Progress = progress }, cancellation).Compute(pieces, save);

    public Ensemble Merge(Func<int, BinaryReader> open, CancellationToken cancellation) =>
        Simulator.Conclude(plan, new EnsembleRunner(plan, new RunHooks(), cancellation).Merge(open), cancellation);
}
