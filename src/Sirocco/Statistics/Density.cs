namespace Sirocco.Statistics;

/// <summary>A histogram and a Gaussian kernel density of the same values, both as shares of all of them per unit.</summary>
/// <param name="Edges">One more than <paramref name="Heights"/>.</param>
/// <param name="X">Where the kernel density is given, across the histogram; nowhere for whole numbers.</param>
/// <param name="Outside">The share of the values that lie beyond the edges or are not finite.</param>
internal sealed record Density(ImmutableArray<double> Edges, ImmutableArray<double> Heights, ImmutableArray<double> X, ImmutableArray<double> Y, double Outside)
{
    private const double TailLeftOut = 0.0005;
    private const int CurvePoints = 256;
    private const int FewestBins = 10;
    private const int MostBins = 50;
    private const int MostBars = 100;

    /// <param name="isNonNegative">Reflects the kernels at zero, so that no mass lies below it.</param>
    /// <param name="independent">How many independent values they are worth; by default all.</param>
    /// <returns>Null if the values do not vary.</returns>
    public static Density? Of(IReadOnlyList<double> values, bool isNonNegative, double? independent = null)
    {
        var sorted = values.Where(double.IsFinite).ToArray();
        Array.Sort(sorted);
        if (sorted.Length < 2 || Quantile(sorted, 1 - TailLeftOut) - Quantile(sorted, TailLeftOut) <= 1e-12 * Math.Abs(Quantile(sorted, 0.5)))
        {
            return null;
        }

        if (Array.TrueForAll(sorted, double.IsInteger))
        {
            return OfCounts(sorted, values.Count);
        }

        // Silverman's rule of thumb.
        var (sd, quartileSd) = (Moments.Of(sorted).Sd, (Quantile(sorted, 0.75) - Quantile(sorted, 0.25)) / 1.34);
        var count = Math.Min(independent ?? sorted.Length, sorted.Length);
        var bandwidth = 0.9 * (quartileSd > 0 ? Math.Min(sd, quartileSd) : sd) * Math.Pow(count, -0.2);
        var reflects = isNonNegative && sorted[0] >= 0;
        var (low, high) = (Quantile(sorted, TailLeftOut) - (2 * bandwidth), Quantile(sorted, 1 - TailLeftOut) + (2 * bandwidth));
        low = reflects ? Math.Max(low, 0) : low;

        var bins = (int)Math.Clamp(2.5 * Math.Cbrt(count), FewestBins, MostBins);
        ImmutableArray<double> edges = [.. Enumerable.Range(0, bins + 1).Select(i => low + (i * ((high - low) / bins)))];
        var shares = edges.Zip(edges.Skip(1), (from, to) => (double)(CountBelow(sorted, to) - CountBelow(sorted, from)) / values.Count).ToList();
        ImmutableArray<double> x = [.. Enumerable.Range(0, CurvePoints).Select(i => double.Lerp(low, high, i / (CurvePoints - 1.0)))];
        var curve = Smooth(sorted, x, Math.Max(bandwidth, x[1] - x[0]), reflects);
        return new Density(edges, [.. shares.Select(share => share / (edges[1] - edges[0]))], x, [.. curve.Select(y => y / values.Count)], Math.Max(0, 1 - shares.Sum()));
    }

    /// <summary>Of ascending values, linear between order statistics.</summary>
    public static double Quantile(ReadOnlySpan<double> sorted, double level)
    {
        var position = Math.Clamp(level, 0, 1) * (sorted.Length - 1);
        var low = sorted[(int)position];
        return low + ((sorted[(int)Math.Ceiling(position)] - low) * (position - (int)position));
    }

    // Whole numbers have no density to smooth. Their bars have whole widths, and end where the values do.
    private static Density OfCounts(double[] sorted, int total)
    {
        var first = Math.Floor(Quantile(sorted, TailLeftOut)) - 0.5;
        var last = Math.Ceiling(Quantile(sorted, 1 - TailLeftOut)) + 0.5;
        var width = Math.Ceiling((last - first) / MostBars);
        var bars = (int)Math.Ceiling((last - first) / width);
        ImmutableArray<double> edges = [.. Enumerable.Range(0, bars + 1).Select(i => Math.Min(first + (i * width), last))];
        var heights = edges.Zip(edges.Skip(1), (from, to) => ShareIn(from, to) / (to - from));
        return new Density(edges, [.. heights], [], [], 1 - ShareIn(first, last));

        double ShareIn(double from, double to) => (double)(CountBelow(sorted, to) - CountBelow(sorted, from)) / total;
    }

    private static int CountBelow(double[] sorted, double bound)
    {
        var (low, high) = (0, sorted.Length);
        while (low < high)
        {
            var middle = (low + high) / 2;
            (low, high) = sorted[middle] < bound ? (middle + 1, high) : (low, middle);
        }

        return low;
    }

    // Values within an eighth of a bandwidth of each other share one kernel, so the cost does not grow with their number.
    private static double[] Smooth(double[] sorted, ImmutableArray<double> x, double bandwidth, bool reflects)
    {
        var curve = new double[x.Length];
        var end = CountBelow(sorted, x[^1] + (5 * bandwidth));
        for (var first = CountBelow(sorted, x[0] - (5 * bandwidth)); first < end;)
        {
            var next = Math.Max(first + 1, CountBelow(sorted, sorted[first] + (bandwidth / 8)));
            var centre = Moments.Of(sorted.AsSpan(first..next)).Mean;
            for (var i = 0; i < curve.Length; i++)
            {
                curve[i] += (next - first) * (Kernel(x[i] - centre) + (reflects ? Kernel(x[i] + centre) : 0));
            }

            first = next;
        }

        return curve;

        double Kernel(double distance) => Math.Exp(-0.5 * Math.Pow(distance / bandwidth, 2)) / (bandwidth * Math.Sqrt(2 * Math.PI));
    }
}
