using Sirocco.Simulation;

namespace Sirocco.Claims;

/// <summary>A few blocks of paths that advance together, so that a test can look at them and decide whether to go on.</summary>
internal sealed class PathSet
{
    private readonly PathBlock[] blocks;
    private readonly CancellationToken cancellation;

    public PathSet(Model model, Engine engine, Stepping stepping, int count, long seed, CancellationToken cancellation)
    {
        (Count, Dt, this.cancellation) = (count, stepping.Dt, cancellation);
        blocks = new PathBlock[PathBlock.BlocksFor(count)];
        for (var i = 0; i < blocks.Length; i++)
        {
            (blocks[i] = engine.CreateBlock(stepping)).Start(seed, model, i, count);
        }
    }

    public int Count { get; }

    /// <summary>Infinite for the noise-free solver, which chooses its own steps.</summary>
    public double Dt { get; }

    public double Time => blocks[0].Time;

    /// <summary>The paths, their length and their step, in words.</summary>
    public string Description => double.IsFinite(Dt)
        ? $"{Count} paths to t = {Wording.Number(Time)} at step {Wording.Number(Dt)}"
        : $"the noise-free solution to t = {Wording.Number(Time)}";

    /// <summary>Advances to the point of the step's grid that is nearest to a time.</summary>
    public void AdvanceTo(double time)
    {
        var onGrid = double.IsFinite(Dt) ? Math.Round(time / Dt) * Dt : time;
        foreach (var block in blocks.Where(block => onGrid > block.Time))
        {
            block.AdvanceTo(onGrid, cancellation);
        }
    }

    /// <summary>Advances to a time in equal parts, pausing after each.</summary>
    public IEnumerable<double> Sample(double until, int parts)
    {
        var from = Time;
        for (var part = 1; part <= parts; part++)
        {
            var before = Time;
            AdvanceTo(from + ((until - from) * part / parts));
            if (Time > before)
            {
                yield return Time;
            }
        }
    }

    /// <summary>An output on every path, NaN where the path has failed.</summary>
    public double[] Read(int output)
    {
        var values = new double[Count];
        foreach (var (i, block) in blocks.Index())
        {
            block.Output(output).CopyTo(values.AsSpan(i * PathBlock.Lanes));
        }

        return values;
    }

    /// <summary>An output on every path.</summary>
    /// <exception cref="ComputationException">A path has failed, or the output has no value on one.</exception>
    public double[] ReadAll(int output)
    {
        var values = Read(output);
        return Array.FindIndex(values, value => !double.IsFinite(value)) is >= 0 and var path ? throw FailureOf(path) : values;
    }

    public PathFlags Flags(int path) => blocks[path / PathBlock.Lanes].Flags(path % PathBlock.Lanes);

    public int CountFlagged(PathFlags flag) => Enumerable.Range(0, Count).Count(path => Flags(path).HasFlag(flag));

    public ComputationException FailureOf(int path) => new(blocks[path / PathBlock.Lanes].Failure(path % PathBlock.Lanes) is { } failure
        ? $"A path failed: {failure.Reason}."
        : $"The quantity has no finite value on a path at t = {Wording.Number(Time)}.");
}
