using System.Collections.Concurrent;
using Sirocco.Simulation;

namespace Sirocco.Workbench;

/// <summary>A view of <c>sirocco run</c>. It shows a few paths first and then ever more, each run beginning with the paths of the last.</summary>
internal abstract class EnsembleView : View
{
    // The previews together then add about a sixth to the work.
    private const int Growth = 8;

    // With delays the noise-free solution takes longer than the first paths, which are then shown without it.
    private static readonly TimeSpan PreviewPatience = TimeSpan.FromMilliseconds(20);

    public sealed override Frame Compute(Question question, Watcher watcher)
    {
        var settings = Adjust(question, question.Settings(new RunSettings().Paths));
        var plan = Simulator.Plan(question.Model, settings, watcher.Cancellation);
        PageLimits.CheckWork(plan.Horizon, plan.Dt, plan.Paths);

        var provenance = question.Provenance("run").With(plan, settings.Every);
        var warnings = new ConcurrentQueue<string>();
        Task<Ensemble?>? noiseFree = null;
        for (long paths = PathBlock.Lanes; paths * Growth / 2 <= plan.Paths; paths *= Growth)
        {
            watcher.TryPreview(() => Show(Simulator.Run(plan with { Paths = paths }, null, watcher.Cancellation), PreviewPatience));
        }

        return Show(Simulator.Run(plan, new RunHooks { Progress = watcher.Progress }, watcher.Cancellation), Timeout.InfiniteTimeSpan);

        Frame Show(Ensemble ensemble, TimeSpan patience)
        {
            noiseFree ??= Task.Run(() => plan.Method == Method.Ode ? null : NoiseFree.Solve(ensemble, warnings.Enqueue, watcher.Cancellation));
            var solution = noiseFree.Wait(patience, watcher.Cancellation) ? noiseFree.Result : null;
            var outbreaks = ensemble.Totals.Outbreaks;
            var numbers = new Frame(provenance, Status(ensemble))
            {
                Tables = outbreaks is null ? [RunRows.Finals(ensemble)] : [RunRows.Finals(ensemble), RunRows.Outbreaks(outbreaks)],
                Remarks = outbreaks is null ? [] : RunRows.Extinction(outbreaks),
                Warnings = [.. ensemble.Warnings, .. warnings],
                Record = () => RunRecord.ToJson(ensemble, provenance),
            };
            return Draw(question, ensemble, solution, numbers, watcher.Cancellation);
        }
    }

    /// <summary>Adds what this view needs of a run.</summary>
    protected abstract RunSettings Adjust(Question question, RunSettings settings);

    /// <summary>Adds the figure, and the options that make the command draw it.</summary>
    protected abstract Frame Draw(Question question, Ensemble ensemble, Ensemble? noiseFree, Frame frame, CancellationToken cancellation);

    private static string Status(Ensemble ensemble) => RunWords.Method(ensemble) + (ensemble.Dt is { } dt ? $", step {Numbers.Short(dt, 6)}" : "");
}
