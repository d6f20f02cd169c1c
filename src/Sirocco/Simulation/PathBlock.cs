namespace Sirocco.Simulation;

/// <summary>One path to simulate: its parameter values, and the number that picks its random stream.</summary>
internal readonly record struct PathStart(Model Model, long Path);

/// <summary>What has happened to a path so far.</summary>
[Flags]
internal enum PathFlags
{
    None = 0,

    /// <summary>A compartment has been below zero.</summary>
    Negative = 1,

    /// <summary>A compartment would have passed zero and was held there.</summary>
    Boundary = 2,

    /// <summary>A state became too small for floating point and was set to zero.</summary>
    Underflow = 4,

    /// <summary>The path has no values from <see cref="PathFailure.Time"/> on; its outputs are NaN.</summary>
    Failed = 8,
}

/// <summary>Why a path ended early.</summary>
/// <param name="Reason">A clause such as "X blew up near t = 1".</param>
internal sealed record PathFailure(double Time, string Reason);

/// <summary>
/// Up to <see cref="Lanes"/> paths that advance together, with their scratch memory. A block belongs to one thread
/// and can be started any number of times. A path's values do not depend on its lane or its neighbours.
/// </summary>
internal abstract class PathBlock
{
    public const int Lanes = 64;

    /// <summary>The number of lanes in use.</summary>
    public int Count { get; protected set; }

    public double Time { get; protected set; }

    /// <summary>
    /// Puts each path at its model's initial state at time 0. The models differ from the engine's only in
    /// <see cref="EngineOptions.Varying"/>, and agree with each other in <see cref="Engine.BlockWide"/>.
    /// </summary>
    public abstract void Start(long seed, ReadOnlySpan<PathStart> paths);

    /// <summary>Advances every path to exactly this time, and applies the events that fall on it.</summary>
    /// <exception cref="ComputationException">An event or a jump would make a compartment negative.</exception>
    public abstract void AdvanceTo(double time, CancellationToken cancellation);

    /// <summary>One of <see cref="EngineOptions.Outputs"/> now, for each lane in use. Valid until the block is next changed.</summary>
    public abstract ReadOnlySpan<double> Output(int index);

    public abstract PathFlags Flags(int lane);

    public abstract PathFailure? Failure(int lane);

    /// <summary>Null unless the method counts individuals and the model names its infected compartments.</summary>
    public virtual Outbreak? Outbreak(int lane) => null;

    /// <summary>Starts the consecutive paths of one model that make up a numbered block of an ensemble.</summary>
    public void Start(long seed, Model model, long block, long totalPaths)
    {
        var paths = new PathStart[Math.Min(Lanes, totalPaths - (block * Lanes))];
        for (var lane = 0; lane < paths.Length; lane++)
        {
            paths[lane] = new PathStart(model, (block * Lanes) + lane);
        }

        Start(seed, paths);
    }

    /// <summary>The number of blocks that hold this many paths.</summary>
    public static long BlocksFor(long paths) => (paths + Lanes - 1) / Lanes;
}
