namespace Sirocco.Analysis;

/// <summary>How an invasion rate was found. All but the last are exact up to rounding or a tight tolerance.</summary>
internal enum InvasionMethod
{
    /// <summary>
    /// One compartment with drivers at rest: the mean drift of its logarithm over regimes and seasons.
    /// </summary>
    ClosedForm,

    /// <summary>The same with fluctuating drivers, by their stationary moments.</summary>
    Moments,

    /// <summary>An integral over a stationary density.</summary>
    Quadrature,

    /// <summary>The rightmost eigenvalue of constant linear equations.</summary>
    Eigenvalue,

    /// <summary>The rightmost characteristic root, with delays.</summary>
    CharacteristicRoot,

    /// <summary>The growth over one period of seasons or pulses.</summary>
    Floquet,

    Simulation,
}

/// <summary>The long-run growth rate of a rare infection in one block. It may be minus infinity.</summary>
/// <param name="Rest">Where the drivers rest without noise, if they do.</param>
internal sealed record BlockInvasion(InfectedBlock Block, Estimate Rate, InvasionMethod Method, RestingState? Rest)
{
    /// <summary>The step and horizon of a simulation, so that it can be repeated on the same noise.</summary>
    public SimulationPlan? Plan { get; init; }
}

/// <summary>The invasion rate: that of the fastest block.</summary>
/// <param name="Analysis">That of the equations which a rare infection meets in the long run.</param>
internal sealed record Invasion(ModelAnalysis Analysis, ImmutableArray<BlockInvasion> Blocks)
{
    private const double ErrorsForSign = 3;

    // Of the gains and losses that make up a rate: what rounding and the tolerance of an integral leave of a zero.
    private const double Rounding = 1e-11;

    public BlockInvasion Fastest { get; } = Blocks.Length == 1 ? Blocks[0] : Blocks.MaxBy(each => each.Rate.Value)!;

    /// <summary>The error includes the bias of the step.</summary>
    public Estimate Rate => Fastest.Rate;

    public InvasionMethod Method => Fastest.Method;

    /// <summary>1 or -1; 0 when the rate is zero but for rounding, or within three standard errors of it.</summary>
    public int Sign => Blocks.Max(SignOf);

    public int SignOf(BlockInvasion each) =>
        Math.Abs(each.Rate.Value) <= Math.Max(ErrorsForSign * each.Rate.Se, Rounding * TurnoverOf(each))
            ? 0
            : Math.Sign(each.Rate.Value);

    /// <summary>The size of the gains and losses of which a block's rate is the balance, per unit of time.</summary>
    public double TurnoverOf(BlockInvasion each) =>
        Turnover.Of(each.Block, Analysis.Leaf, each.Rest?.Point ?? Analysis.Start.WithoutDisease());
}

/// <summary>Settings for the simulations that analysis needs. No result depends on the threads.</summary>
internal sealed record InvasionSettings
{
    public long Seed { get; init; } = RunSettings.DefaultSeed;

    public int? Threads { get; init; }

    /// <summary>Scales the work. At 1 a small model takes a few tenths of a second; 0.05 suits a sweep.</summary>
    public double Effort { get; init; } = 1;

    /// <summary>False to get a reason instead of a simulation.</summary>
    public bool MaySimulate { get; init; } = true;

    /// <summary>Simulates even where an exact method applies, as a check on it.</summary>
    public bool MustSimulate { get; init; }

    public CancellationToken Cancellation { get; init; }
}
