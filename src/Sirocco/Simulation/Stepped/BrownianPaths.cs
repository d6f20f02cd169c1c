using Sirocco.Kernels.Vectors;

namespace Sirocco.Simulation.Stepped;

/// <summary>
/// The Brownian increments of a block, each divided by the root of its duration. A step that is cut at an event or an
/// output is filled in by a Brownian bridge from a separate stream, so the cut moves no later increment.
/// </summary>
internal sealed unsafe class BrownianPaths(int noises, int drawsPerStep, VectorWidth width)
{
    private readonly NormalStream steps = new(noises, width);
    private readonly NormalStream bridges = new(noises, width);
    private readonly RowBuffer remaining = new(noises);
    private readonly RowBuffer part = new(noises);

    public void Seed(int lane, long seed, long path)
    {
        steps.Seed(lane, StreamKeys.Brownian(seed, path));
        bridges.Seed(lane, StreamKeys.Bridge(seed, path));
    }

    public double* WholeStep(int lanes)
    {
        if (drawsPerStep == 1)
        {
            return steps.Draw(lanes);
        }

        for (var draw = 0; draw < drawsPerStep; draw++)
        {
            Mix(remaining, draw == 0 ? 0 : 1, remaining.Address(), 1 / Math.Sqrt(drawsPerStep), steps.Draw(lanes));
        }

        return remaining.Address();
    }

    /// <param name="isFirst">True for a step's first part.</param>
    /// <param name="share">This part's share of what is left of the step.</param>
    public double* PartOfStep(int lanes, bool isFirst, double share)
    {
        if (isFirst)
        {
            var whole = WholeStep(lanes);
            Mix(remaining, 1, whole, 0, whole);
        }

        if (share == 1)
        {
            return remaining.Address();
        }

        // A rotation of two independent normals, whose parts add up to the increment that was drawn.
        var fresh = bridges.Draw(lanes);
        var (now, later) = (Math.Sqrt(share), Math.Sqrt(1 - share));
        Mix(part, now, remaining.Address(), later, fresh);
        Mix(remaining, later, remaining.Address(), -now, fresh);
        return part.Address();
    }

    private void Mix(RowBuffer into, double a, double* x, double b, double* y) => RowMath.Mix(into.Address(), a, x, b, y, noises * Row.Lanes);
}
