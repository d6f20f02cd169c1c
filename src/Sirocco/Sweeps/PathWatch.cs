using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using Sirocco.Simulation;
using Lanes = System.Numerics.Vector<double>;
using Vector = System.Numerics.Vector;

namespace Sirocco.Sweeps;

/// <summary>Follows one measure's subject along a block's paths, and reduces each path to one number.</summary>
/// <param name="flanks">For a peak of paths without noise; otherwise null.</param>
internal sealed class PathWatch(PathMeasure measure, int output, PeakFlanks? flanks)
{
    /// <summary>Where compartments are real numbers, the infected count as gone at this share of their initial total.</summary>
    public const double ExtinctShare = 1e-6;

    private readonly double[] latest = new double[PathBlock.Lanes];

    // The value at the start or at halfway, the peak, or the integral.
    private readonly double[] kept = new double[PathBlock.Lanes];
    private readonly double[] peakTimes = new double[PathBlock.Lanes];
    private double latestTime;
    private double halfway;

    /// <summary>Takes the block's values now. The looks include time 0, <paramref name="middle"/> and the horizon.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void Look(PathBlock block, double time, double middle, bool isLast)
    {
        var statistic = measure.Statistic;
        var isNeeded = time == 0 || isLast || statistic switch
        {
            PathStatistic.Peak or PathStatistic.PeakTime => true,
            PathStatistic.Average => time >= middle,
            PathStatistic.Growth => time == middle,
            _ => false,
        };
        if (!isNeeded)
        {
            return;
        }

        if (statistic == PathStatistic.Average && time > middle)
        {
            Integrate((time - latestTime) / 2);
            block.Output(output).CopyTo(latest);
            Integrate((time - latestTime) / 2);
        }
        else
        {
            block.Output(output).CopyTo(latest);
        }

        flanks?.Look(latest.AsSpan(0, block.Count), time == 0);
        (latestTime, halfway) = (time, middle);
        if (time == 0 || (statistic == PathStatistic.Growth && time == middle))
        {
            latest.CopyTo(kept, 0);
            Array.Clear(statistic == PathStatistic.Average ? kept : peakTimes);
        }
        else if (statistic is PathStatistic.Peak or PathStatistic.PeakTime)
        {
            RaisePeaks(time);
        }
    }

    /// <summary>A path's number, after the last look.</summary>
    public double Read(PathBlock block, int lane)
    {
        // A method that counts individuals knows the outbreak between the looks as well.
        var outbreak = measure is { IsOfInfected: true, Level: null } ? block.Outbreak(lane) : null;
        return measure.Statistic switch
        {
            PathStatistic.Probability => double.IsNaN(latest[lane]) ? double.NaN : latest[lane] != 0 ? 1 : 0,
            PathStatistic.Average => kept[lane] / (latestTime - halfway),
            PathStatistic.Growth => (Math.Log(latest[lane]) - Math.Log(kept[lane])) / (latestTime - halfway),
            PathStatistic.Peak => outbreak?.Peak ?? kept[lane],
            PathStatistic.PeakTime => outbreak?.PeakTime ?? (double.IsFinite(kept[lane]) ? peakTimes[lane] : double.NaN),
            PathStatistic.Extinction when outbreak is { } counted => double.IsNaN(counted.ExtinctionTime) ? 0 : 1,
            PathStatistic.Extinction => latest[lane] <= (measure.Level ?? ExtinctShare * kept[lane]) ? 1 : 0,
            PathStatistic.FinalSize => outbreak?.FinalSize ?? double.NaN,
            _ => latest[lane],
        };
    }

    /// <summary>True if the looks were too far apart for this path's peak.</summary>
    public bool MissesPeak(int lane) => flanks?.IsTooSharp(lane) ?? false;

    private static Span<Lanes> Vectors(double[] values) => MemoryMarshal.Cast<double, Lanes>(values.AsSpan());

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void Integrate(double duration)
    {
        var integrals = Vectors(kept);
        var values = Vectors(latest);
        for (var i = 0; i < values.Length; i++)
        {
            integrals[i] += duration * values[i];
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void RaisePeaks(double time)
    {
        var peaks = Vectors(kept);
        var times = Vectors(peakTimes);
        var values = Vectors(latest);
        for (var i = 0; i < values.Length; i++)
        {
            times[i] = Vector.ConditionalSelect(Vector.GreaterThan(values[i], peaks[i]), new Lanes(time), times[i]);
            peaks[i] = Vector.Max(peaks[i], values[i]);
        }
    }
}
