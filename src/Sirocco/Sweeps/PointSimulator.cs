using Sirocco.Simulation;

namespace Sirocco.Sweeps;

/// <summary>
/// Packs the paths of many points into blocks. Every point uses the path numbers from 0 up, and so the same random
/// numbers. It belongs to one thread.
/// </summary>
/// <param name="advance">Told how many points' worth of paths have just been done.</param>
internal sealed class PointSimulator(PathPlan plan, int states, long seed, Action<double> advance, CancellationToken cancellation)
{
    private readonly PathBlock block = plan.Engine.CreateBlock(new Stepping(plan.Dt, plan.Horizon));
    private readonly PathWatch[] watches = [.. plan.Measures.Select((measure, i) => new PathWatch(measure, states + i))];

    public PointTally[] Simulate(IEnumerable<Model> points)
    {
        PointTally[] tallies = [.. points.Select(model => new PointTally(model, plan))];
        foreach (var compatible in tallies.GroupBy(BlockWideValues))
        {
            var lanes = compatible.SelectMany(tally => Enumerable.Range(0, plan.Paths).TakeWhile(_ => tally.Readings is null), (tally, path) => new Lane(tally, path));
            foreach (var chunk in lanes.Chunk(PathBlock.Lanes))
            {
                Run(chunk);
                advance((double)chunk.Length / plan.Paths);
            }
        }

        return tallies;
    }

    private string BlockWideValues(PointTally tally)
    {
        try
        {
            RunLimits.CheckValues(tally.Model);
            return string.Join(' ', plan.Engine.BlockWide.Select(expr => BitConverter.DoubleToUInt64Bits(tally.Model.Evaluate(expr))));
        }
        catch (SiroccoException failure)
        {
            tally.Fail(failure.Message);
            return "";
        }
    }

    private void Run(Lane[] lanes)
    {
        try
        {
            Follow(lanes);
        }
        catch (SiroccoException failure)
        {
            // One lane stops the whole block. Paths do not depend on their neighbours, so each point can go again alone.
            var byPoint = lanes.GroupBy(lane => lane.Tally).ToList();
            if (byPoint is [var only])
            {
                only.Key.Fail(failure.Message);
            }
            else
            {
                byPoint.ForEach(point => Run([.. point]));
            }

            return;
        }

        for (var lane = 0; lane < lanes.Length; lane++)
        {
            lanes[lane].Tally.Add(block, lane, watches);
        }
    }

    private void Follow(Lane[] lanes)
    {
        block.Start(seed, Array.ConvertAll(lanes, lane => new PathStart(lane.Tally.Model, lane.Path)));
        var looks = Math.Max(1, (long)Math.Ceiling((plan.Horizon / plan.Every) - 1e-7));
        for (var look = 0L; look <= looks; look++)
        {
            var time = look == looks ? plan.Horizon : look * plan.Every;
            block.AdvanceTo(time, cancellation);
            foreach (var watch in watches)
            {
                watch.Look(block, time, looks / 2 * plan.Every, look == looks);
            }
        }
    }

    private readonly record struct Lane(PointTally Tally, int Path);
}
