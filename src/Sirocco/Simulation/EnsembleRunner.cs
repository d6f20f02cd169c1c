using Sirocco.Statistics;

namespace Sirocco.Simulation;

/// <summary>Runs a plan's blocks on all threads and folds them into totals, in memory that does not grow with the paths.</summary>
internal sealed class EnsembleRunner
{
    private const int FailuresShown = 3;

    private readonly RunPlan plan;
    private readonly RunHooks hooks;
    private readonly CancellationToken cancellation;

    // One cell for each output time and output.
    private readonly Moments[] moments;
    private readonly QuantileSketch[] sketches;
    private readonly List<ImmutableArray<double>>[] keptPaths;
    private readonly OutbreakTally outbreaks;
    private readonly Lock hookLock = new();
    private EnsembleTotals totals = new([], []);
    private long legsDone;

    public EnsembleRunner(RunPlan plan, RunHooks hooks, CancellationToken cancellation)
    {
        (this.plan, this.hooks, this.cancellation) = (plan, hooks, cancellation);
        moments = new Moments[plan.Times.Length * Outputs];
        sketches = [.. moments.Select(_ => new QuantileSketch((int)Math.Min(plan.Paths, QuantileSketch.ExactUpTo)))];
        keptPaths = [.. plan.Names.Select(_ => new List<ImmutableArray<double>>())];
        outbreaks = new OutbreakTally(plan.Model.InitialState().Where((_, i) => plan.Model.Dynamics.States[i].IsCompartment).Sum());
    }

    private int Outputs => plan.Names.Length;

    private long Blocks => PathBlock.BlocksFor(plan.Paths);

    private static long ExactBlocks => QuantileSketch.ExactUpTo / PathBlock.Lanes;

    public EnsembleTotals Run()
    {
        OrderedWork.Run(0, Math.Min(Blocks, ExactBlocks), plan.Threads, NewWorker, Simulate, Fold, cancellation);
        if (Blocks > ExactBlocks)
        {
            ForEachCell(cell => sketches[cell].Freeze());
            OrderedWork.Run(ExactBlocks, Blocks, plan.Threads, NewWorker, Simulate, Fold, cancellation);
        }

        var summaries = new Summary[moments.Length];
        ForEachCell(cell => summaries[cell] = sketches[cell].Summarise(moments[cell]));
        return totals with
        {
            Series = [.. plan.Names.Select((_, output) => plan.Times.Select((_, time) => summaries[(time * Outputs) + output]).ToImmutableArray())],
            KeptPaths = [.. keptPaths.Select(paths => paths.ToImmutableArray())],
            Outbreaks = outbreaks.Summary,
        };
    }

    private void ForEachCell(Action<int> action)
    {
        const int Stripes = 16;
        OrderedWork.Run(0, Stripes, plan.Paths > PathBlock.Lanes ? plan.Threads : 1, () => 0, (_, stripe) =>
        {
            for (var cell = (int)stripe; cell < moments.Length; cell += Stripes)
            {
                action(cell);
            }

            return 0;
        }, (_, _) => { }, cancellation);
    }

    private Worker NewWorker() => new(
        plan.Engine.CreateBlock(new Stepping(plan.Dt, plan.Horizon)),
        new PathBatch(plan.Times.Length, Outputs, (int)Math.Min(plan.Paths, PathBlock.Lanes)),
        new Moments[moments.Length]);

    private Worker Simulate(Worker worker, long index)
    {
        var (block, batch, blockMoments) = worker;
        block.Start(plan.Seed, plan.Model, index, plan.Paths);
        (batch.FirstPath, batch.Count) = (index * PathBlock.Lanes, block.Count);
        for (var time = 0; time < plan.Times.Length; time++)
        {
            block.AdvanceTo(plan.Times[time], cancellation);
            for (var output = 0; output < Outputs; output++)
            {
                var (cell, sketch) = ((time * Outputs) + output, sketches[(time * Outputs) + output]);
                var values = block.Output(output);
                values.CopyTo(batch.At(time, output));
                blockMoments[cell] = Moments.Of(values);
                if (index >= ExactBlocks)
                {
                    lock (sketch)
                    {
                        sketch.Count(values);
                    }
                }
            }

            ReportProgress();
        }

        return worker;
    }

    private void ReportProgress()
    {
        const int LegsBetweenReports = 8;
        if (hooks.Progress is { } progress && Interlocked.Increment(ref legsDone) % LegsBetweenReports == 0)
        {
            lock (hookLock)
            {
                progress(Interlocked.Read(ref legsDone) / ((double)Blocks * plan.Times.Length));
            }
        }
    }

    private void Fold(long index, Worker worker)
    {
        var (block, batch, blockMoments) = worker;
        for (var cell = 0; cell < moments.Length; cell++)
        {
            moments[cell] = moments[cell].Merge(blockMoments[cell]);
            if (index < ExactBlocks)
            {
                sketches[cell].Keep(batch.At(cell / Outputs, cell % Outputs));
            }
        }

        for (var lane = 0; lane < block.Count; lane++)
        {
            FoldPath(block, batch, lane);
        }

        lock (hookLock)
        {
            hooks.Paths?.Invoke(batch);
        }
    }

    private void FoldPath(PathBlock block, PathBatch batch, int lane)
    {
        if (block.Flags(lane) is not PathFlags.None and var flags)
        {
            totals = totals with
            {
                NegativePaths = totals.NegativePaths + (flags.HasFlag(PathFlags.Negative) ? 1 : 0),
                BoundaryPaths = totals.BoundaryPaths + (flags.HasFlag(PathFlags.Boundary) ? 1 : 0),
                UnderflowPaths = totals.UnderflowPaths + (flags.HasFlag(PathFlags.Underflow) ? 1 : 0),
                FailedPaths = totals.FailedPaths + (flags.HasFlag(PathFlags.Failed) ? 1 : 0),
            };
        }

        if (block.Failure(lane) is { } failure)
        {
            totals = totals.Failures.Length < FailuresShown ? totals with { Failures = totals.Failures.Add((batch.FirstPath + lane, failure)) } : totals;
        }
        else if (block.Outbreak(lane) is { } outbreak)
        {
            outbreaks.Add(outbreak);
        }

        if (batch.FirstPath + lane < plan.KeepPaths)
        {
            KeepPath(batch, lane);
        }
    }

    private void KeepPath(PathBatch batch, int lane)
    {
        foreach (var (output, paths) in keptPaths.Index())
        {
            paths.Add([.. plan.Times.Select((_, time) => batch.At(time, output)[lane])]);
        }
    }

    private sealed record Worker(PathBlock Block, PathBatch Batch, Moments[] Moments);
}
