using Sirocco.Kernels.Vectors;
using Sirocco.Models;

namespace Sirocco.Simulation.Stepped;

/// <summary>
/// Finds where one path first crosses a level within a stretch. A smooth crossing is closed in on. A noisy one gets
/// its time from the law of the Brownian bridge, and the Brownian path is then pinned to the level at that time.
/// </summary>
internal sealed class LevelCrossings(
    VectorEngine engine, RowBuffer rows, int slot, StepRemainder remainder, InstantRunner instants)
{
    // A crossing is smooth while the noise of its stretch is below this share of the whole change.
    private const double NoisyShare = 0.25;

    // How far past the level a noisy path is put, in standard deviations of its stretch, so that the condition holds.
    private const double Overshoot = 1e-3;
    private const int MostLandingTries = 8;

    // Interpolation closes in within a few cuts, unless the gap is far from straight. Then every other cut halves.
    private const int CutsByInterpolation = 8;
    private const int MostCuts = 200;

    // Keeps both parts of a cut stretch longer than nothing.
    private const double LeastShare = 1e-9;

    private readonly ImmutableArray<LevelRows> levels = engine.Instants.Levels;

    // A Brownian path crosses a level that it has just reached again and again. Once a step is all that counts.
    private readonly double[] restsAt = new double[engine.Instants.Levels.Length];
    private int cuts;
    private int landingLevel;
    private int landingTries;
    private double aim;
    private double lastGap;
    private double lastMove;

    /// <summary>True while the next stretch is one that should end on a level.</summary>
    public bool IsLanding => landingLevel >= 0;

    public void Reset()
    {
        Array.Fill(restsAt, double.NaN);
        cuts = 0;
        landingLevel = -1;
    }

    /// <summary>The share of the stretch at which to cut it for a smooth crossing; 1 if there is no need.</summary>
    /// <param name="resolution">How late a crossing may be noticed, as a share of the stretch.</param>
    public double SmoothCut(double resolution)
    {
        var earliest = 1.0;
        foreach (var level in levels)
        {
            if (ChangesSign(level) && !IsNoisy(level) && resolution < 1 && cuts < MostCuts)
            {
                var halves = level.Level.HasSteps || (cuts > CutsByInterpolation && cuts % 2 == 0);
                var share = Start(level) / (Start(level) - End(level));
                earliest = Math.Min(earliest, halves || double.IsNaN(share) ? 0.5
                    : share >= 1 - resolution ? 1
                    : share + (resolution / 2));
            }
        }

        cuts += earliest < 1 ? 1 : 0;
        return earliest;
    }

    /// <summary>Cuts the stretch at the first noisy crossing that fires an event, if there is one.</summary>
    public bool TryStartLanding(ref LaneRandom random)
    {
        var earliest = 1.0;
        for (var i = 0; i < levels.Length; i++)
        {
            var level = levels[i];
            var isCrossed = IsNoisy(level) && (ChangesSign(level) || rows[level.Luck!.Value, slot] > 1);
            if (isCrossed && double.IsNaN(restsAt[i]) && instants.WouldFire(i, slot))
            {
                var normal = random.Next(MarkLaw.Normal);
                var share = BrownianBridge.FirstPassage(
                    Start(level), End(level), rows[level.Variance, slot], normal, random.Next(MarkLaw.Uniform));
                landingLevel = share < earliest ? i : landingLevel;
                earliest = share < earliest ? share : earliest;
            }
        }

        if (IsLanding)
        {
            StartLanding(levels[landingLevel], Math.Clamp(earliest, LeastShare, 1 - LeastShare), ref random);
        }

        return IsLanding;
    }

    /// <summary>Moves the Brownian path if the stretch did not end just past its level.</summary>
    /// <returns>True if the stretch is to be tried again.</returns>
    public bool CorrectsLanding()
    {
        var level = levels[landingLevel];
        var gap = End(level);
        if (!(Math.Abs(gap - aim) >= Math.Abs(aim)) || gap == 0 || ++landingTries > MostLandingTries)
        {
            return false;
        }

        var response = (gap - lastGap) / lastMove;
        lastMove = (aim - gap) / (response > 0 ? response : 1);
        lastGap = gap;
        Move(level, lastMove);
        return true;
    }

    /// <summary>Takes note of a stretch that stands.</summary>
    /// <returns>True if it crossed a level.</returns>
    public bool Accept(ref LaneRandom random)
    {
        var any = false;
        for (var i = 0; i < levels.Length; i++)
        {
            if (ChangesSign(levels[i]))
            {
                any = true;
                cuts = 0;
                restsAt[i] = End(levels[i]);
            }

            if (levels[i].Luck is { } luck && (IsLanding || !(rows[luck, slot] <= 1)))
            {
                rows[luck, slot] = random.Next(MarkLaw.Uniform);
            }
        }

        landingLevel = -1;
        return any;
    }

    /// <summary>Watches again each level from which an event or a jump has moved the path away.</summary>
    public void NoteChange()
    {
        for (var i = 0; i < levels.Length; i++)
        {
            restsAt[i] = restsAt[i] == End(levels[i]) ? restsAt[i] : double.NaN;
        }
    }

    private double Start(LevelRows level) => rows[StateRows.Before(level.Gap), slot];

    private double End(LevelRows level) => rows[level.Gap, slot];

    private bool ChangesSign(LevelRows level) =>
        !double.IsNaN(Start(level) + End(level)) && Math.Sign(Start(level)) != Math.Sign(End(level));

    private bool IsNoisy(LevelRows level) =>
        level.Luck is not null && Start(level) != 0 && NoiseRate(level) > 0
        && Math.Sqrt(rows[level.Variance, slot]) > NoisyShare * Math.Abs(End(level) - Start(level));

    private double NoiseRate(LevelRows level)
    {
        var total = 0.0;
        foreach (var (_, row) in level.Noise)
        {
            total += rows[row, slot] * rows[row, slot];
        }

        return total;
    }

    private double NoiseOverStretch(LevelRows level)
    {
        var total = 0.0;
        foreach (var (brownian, row) in level.Noise)
        {
            total += rows[row, slot] * remainder.Increments[brownian];
        }

        return total;
    }

    private void StartLanding(LevelRows level, double share, ref LaneRandom random)
    {
        var drift = End(level) - Start(level) - NoiseOverStretch(level);
        aim = -Math.Sign(Start(level)) * Overshoot * Math.Sqrt(rows[level.Variance, slot]);
        landingTries = 0;
        lastGap = double.NaN;
        remainder.Cut(share, ref random);
        Move(level, aim - (Start(level) + (share * drift) + NoiseOverStretch(level)));
    }

    // The shortest move of the Brownian motions that changes the gap by this much, to first order.
    private void Move(LevelRows level, double change)
    {
        var perCoefficient = change / NoiseRate(level);
        foreach (var (brownian, row) in level.Noise)
        {
            remainder.Shift(brownian, perCoefficient * rows[row, slot]);
        }
    }
}
