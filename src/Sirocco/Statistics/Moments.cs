using System.Runtime.CompilerServices;

namespace Sirocco.Statistics;

/// <summary>
/// The count, mean, spread and range of the finite values seen; others are left out of the count. Merging in the
/// same order gives the same bits.
/// </summary>
/// <param name="Spread">The root of the sum of squared deviations. The sum itself underflows once values fall below 1e-154.</param>
internal readonly record struct Moments(long Count, double Mean, double Spread, double Min, double Max)
{
    /// <summary>The sample standard deviation; 0 for a single value.</summary>
    public double Sd => Count > 1 ? Spread / Math.Sqrt(Count - 1) : Count == 1 ? 0 : double.NaN;

    public Estimate MeanEstimate => new(Count > 0 ? Mean : double.NaN, Sd / Math.Sqrt(Count));

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public static Moments Of(ReadOnlySpan<double> values)
    {
        var (count, total, min, max) = (0, 0.0, double.PositiveInfinity, double.NegativeInfinity);
        foreach (var value in values)
        {
            if (double.IsFinite(value))
            {
                (count, total, min, max) = (count + 1, total + value, double.MinNative(min, value), double.MaxNative(max, value));
            }
        }

        if (count == 0 || min == max)
        {
            return count == 0 ? default : new Moments(count, min, 0, min, max);
        }

        var (mean, range, squares) = (Math.Clamp(total / count, min, max), Math.Max(max - min, 1e-300), 0.0);
        var perRange = 1 / range;
        foreach (var value in values)
        {
            var deviation = double.IsFinite(value) ? (value - mean) * perRange : 0;
            squares += deviation * deviation;
        }

        return new Moments(count, mean, Math.Sqrt(squares) * range, min, max);
    }

    public Moments Merge(Moments other)
    {
        if (Count == 0 || other.Count == 0)
        {
            return Count == 0 ? other : this;
        }

        var count = Count + other.Count;
        var (gap, share) = (other.Mean - Mean, (double)other.Count / count);
        var spread = double.Hypot(double.Hypot(Spread, other.Spread), gap * Math.Sqrt(Count * share));
        return new Moments(count, Mean + (gap * share), spread, Math.Min(Min, other.Min), Math.Max(Max, other.Max));
    }
}
