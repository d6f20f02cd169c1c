using System.Collections.Concurrent;
using Sirocco.Simulation;

namespace Sirocco.Workbench;

/// <summary>A view of <c>sirocco run</c>. It shows a few paths first and then ever more, each run beginning with the paths of the last.</summary>
internal abstract class EnsembleView : View
{
    // The previews together then add about a sixth to the work.
    private const int Growth = 8;
    private const int SketchSteps = 1000;

    // Under strong noise the pilot is slow to find a step, and with delays the noise-free solution is slow. A first picture waits for neither.
    private static readonly TimeSpan PilotPatience = TimeSpan.FromMilliseconds(40);
    private static readonly TimeSpan SolutionPatience = TimeSpan.FromMilliseconds(15);

    public sealed override Frame Compute(Question question, Watcher watcher)
    {
        var (model, cancellation) = (question.Model, watcher.Cancellation);
        var settings = Adjust(question, question.Settings(new RunSettings().Paths));
        var warnings = new ConcurrentQueue<string>();
        Task<Ensemble?>? noiseFree = null;

        var planning = Task.Run(() => Simulator.Plan(model, settings, cancellation));
        if (!IsDone(planning, PilotPatience) && (settings.Method ?? Engines.DefaultMethod(model)) is var method && Engines.HasFixedStep(method))
        {
            watcher.TryPreview(() => Show(Simulator.Run(Sketch(model, method, settings), null, cancellation), null) with { Status = "a sketch at a coarse step", Warnings = [] });
        }

        var plan = planning.GetAwaiter().GetResult();
        PageLimits.CheckWork(plan.Horizon, plan.Dt, plan.Paths);
        for (long paths = PathBlock.Lanes; paths * Growth / 2 <= plan.Paths; paths *= Growth)
        {
            watcher.TryPreview(() => Beside(Simulator.Run(plan with { Paths = paths }, null, cancellation), SolutionPatience));
        }

        return Beside(Simulator.Run(plan, new RunHooks { Progress = watcher.Progress }, cancellation), Timeout.InfiniteTimeSpan);

        Frame Beside(Ensemble ensemble, TimeSpan patience)
        {
            noiseFree ??= Task.Run(() => ensemble.Method == Method.Ode ? null : NoiseFree.Solve(ensemble, warnings.Enqueue, cancellation));
            return Show(ensemble, IsDone(noiseFree, patience) ? noiseFree.GetAwaiter().GetResult() : null);
        }

        Frame Show(Ensemble ensemble, Ensemble? solution) =>
            Draw(question, ensemble, solution, Summarise(ensemble, question.Provenance("run").With(ensemble.Plan, settings.Every), warnings), cancellation);
    }

    /// <summary>Adds what this view needs of a run.</summary>
    protected abstract RunSettings Adjust(Question question, RunSettings settings);

    /// <summary>Adds the figure, and the options that make the command draw it.</summary>
    protected abstract Frame Draw(Question question, Ensemble ensemble, Ensemble? noiseFree, Frame frame, CancellationToken cancellation);

    private static bool IsDone(Task task, TimeSpan patience) => Task.WaitAny([task], patience) == 0;

    // One block of paths at a step that no pilot has tried.
    private static RunPlan Sketch(Model model, Method method, RunSettings settings)
    {
        var horizon = Simulator.HorizonOf(model, settings);
        RunLimits.CheckSettings(settings, horizon);
        RunLimits.CheckValues(model);
        var engine = Engines.Compile(model, new EngineOptions(method, [.. model.Dynamics.States.Select(state => state.Symbol)]));
        var (dt, times) = (Math.Max(settings.Dt ?? 0, horizon / SketchSteps), OutputGrid.Times(horizon, settings.Every ?? OutputGrid.DefaultSpacing(horizon, null)));
        return new RunPlan(model, method, engine, dt, times, [.. model.StateNames], Math.Min(settings.Paths, PathBlock.Lanes), settings.Seed) { KeepPaths = settings.KeepPaths };
    }

    private static Frame Summarise(Ensemble ensemble, Provenance provenance, IEnumerable<string> warnings)
    {
        var outbreaks = ensemble.Totals.Outbreaks;
        return new Frame(provenance, RunWords.Method(ensemble) + (ensemble.Dt is { } dt ? $", step {Numbers.Short(dt, 6)}" : ""))
        {
            Tables = outbreaks is null ? [RunRows.Finals(ensemble)] : [RunRows.Finals(ensemble), RunRows.Outbreaks(outbreaks)],
            Remarks = outbreaks is null ? [] : RunRows.Extinction(outbreaks),
            Warnings = [.. ensemble.Warnings, .. warnings],
            Record = () => RunRecord.ToJson(ensemble, provenance),
        };
    }
}
