using Sirocco.Simulation;

namespace Sirocco.Analysis;

/// <summary>The samples of every state, and what happened to the paths on the way.</summary>
internal sealed record PathSamples(
    ImmutableArray<StateSamples> States, ImmutableArray<PathFlags> Flags, PathFailure? FirstFailure)
{
    /// <param name="drawsPerStep">See <see cref="Stepping.DrawsPerStep"/>.</param>
    public static PathSamples Take(
        SamplingPlan plan, int drawsPerStep, Action<double>? progress, CancellationToken cancellation)
    {
        var states =
            ImmutableArray.CreateRange(plan.Model.Dynamics.States, _ => new StateSamples(plan.TimeCount, plan.Paths));
        var flags = ImmutableArray.CreateBuilder<PathFlags>(plan.Paths);
        var blocks = PathBlock.BlocksFor(plan.Paths);
        var stepping = new Stepping(plan.Dt, plan.Horizon) { DrawsPerStep = drawsPerStep };
        PathFailure? failure = null;
        OrderedWork.Run(
            0, blocks, plan.Threads, () => plan.Engine.CreateBlock(stepping), Simulate, Record, cancellation);
        return new PathSamples(states, flags.MoveToImmutable(), failure);

        PathBlock Simulate(PathBlock block, long index)
        {
            block.Start(plan.Seed, plan.Start, index, plan.Paths);
            for (var time = 0; time < plan.TimeCount; time++)
            {
                block.AdvanceTo(plan.TimeAt(time), cancellation);
                for (var state = 0; state < states.Length; state++)
                {
                    block.Output(state).CopyTo(states[state].At(time)[((int)index * PathBlock.Lanes)..]);
                }
            }

            return block;
        }

        void Record(long index, PathBlock block)
        {
            for (var lane = 0; lane < block.Count; lane++)
            {
                flags.Add(block.Flags(lane));
                failure ??= block.Failure(lane);
            }

            progress?.Invoke((index + 1.0) / blocks);
        }
    }

    public int Count(PathFlags flag) => Flags.Count(flags => flags.HasFlag(flag));
}
