using Sirocco.Models;

namespace Sirocco.Simulation.Stepped;

/// <summary>A part of a step.</summary>
/// <param name="End">Counted from the start of the step.</param>
internal record struct Stretch(double End)
{
    /// <summary>The process that should arrive at its end.</summary>
    public int? Arrival { get; init; }

    /// <summary>How near to zero that process's clock must then be.</summary>
    public double ClockTolerance { get; init; }
}

/// <summary>
/// What is left of one path's step, as stretches with their Brownian increments. A cut fills the Brownian path in by
/// a bridge and keeps what was drawn, so no decision to cut changes the path's law.
/// </summary>
internal sealed class StepRemainder(int noises)
{
    private Stretch[] stretches = new Stretch[4];
    private double[] increments = new double[4 * noises];
    private int count;

    /// <summary>Where the next stretch starts, counted from the start of the step.</summary>
    public double Start { get; private set; }

    public bool IsEmpty => count == 0;

    public ref Stretch Next => ref stretches[count - 1];

    public double Length => Next.End - Start;

    /// <summary>Each Brownian motion's change over the next stretch.</summary>
    public Span<double> Increments => increments.AsSpan((count - 1) * noises, noises);

    private Span<double> LaterIncrements => increments.AsSpan((count - 2) * noises, noises);

    /// <summary>Starts with the whole step, whose <see cref="Increments"/> are then to be set.</summary>
    public void Reset(double length)
    {
        count = 1;
        Start = 0;
        Next = new Stretch(length);
    }

    /// <summary>Makes this share of the next stretch a stretch of its own.</summary>
    public void Cut(double share, ref LaneRandom random)
    {
        if (count == stretches.Length)
        {
            Array.Resize(ref stretches, 2 * count);
            Array.Resize(ref increments, 2 * count * noises);
        }

        var length = Length;
        count++;
        Next = new Stretch(Start + (share * length));
        var spread = Math.Sqrt(length * share * (1 - share));
        Increments.Clear();
        for (var j = 0; j < noises; j++)
        {
            Shift(j, (share * LaterIncrements[j]) + (spread * random.Next(MarkLaw.Normal)));
        }
    }

    /// <summary>Moves one Brownian motion at the last cut, and nowhere later.</summary>
    public void Shift(int brownian, double amount)
    {
        Increments[brownian] += amount;
        LaterIncrements[brownian] -= amount;
    }

    public void Advance()
    {
        Start = Next.End;
        count--;
    }
}
