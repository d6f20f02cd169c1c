namespace Sirocco.Reporting.Figures;

/// <summary>The range of an axis, and where each value lies along it.</summary>
internal sealed record Scale(double Min, double Max, bool IsLog)
{
    // Closer values than this differ only by rounding, as those of a conserved total do.
    private const double FinestShare = 1e-9;
    private const double Smallest = 1e-305;
    private const double Largest = 1e305;

    private readonly double start = IsLog ? Math.Log10(Min) : Min;
    private readonly double length = IsLog ? Math.Log10(Max) - Math.Log10(Min) : Max - Min;

    /// <summary>A range that covers the values, within the axis's own limits.</summary>
    /// <param name="padding">The share of the range that is added at each end, though not past zero.</param>
    public static Scale Covering(Axis axis, IEnumerable<double> values, double padding)
    {
        var (low, high) = (double.PositiveInfinity, double.NegativeInfinity);
        foreach (var value in values.Where(IsShown))
        {
            (low, high) = (Math.Min(low, Flat(value)), Math.Max(high, Flat(value)));
        }

        (low, high) = low <= high ? (low, high) : (0, 1);
        var (min, max) = (Limit(axis.Min), Limit(axis.Max));
        (low, high) = (min ?? Math.Min(low, max ?? low), max ?? Math.Max(high, min ?? high));
        var size = Math.Max(Math.Abs(low), Math.Abs(high));
        var isFlat = high - low <= (FinestShare * size) + Smallest;
        var margin = !isFlat ? padding * (high - low) : axis.IsLog || size < 1e-300 ? 1 : 0.1 * size;
        var (from, to) = (low - margin, high + margin);

        // A low level just above the axis would be read as zero.
        if (!axis.IsLog && low > -Smallest && low <= 5 * margin)
        {
            from = 0;
        }

        (from, to) = (min ?? from, max ?? to);
        (from, to) = to > from ? (from, to) : (from, from + Math.Max(margin, Smallest));
        return axis.IsLog ? new Scale(Math.Pow(10, Math.Max(from, -307)), Math.Pow(10, Math.Min(to, 307)), true) : new Scale(from, to, false);

        bool IsShown(double value) => double.IsFinite(value) && (!axis.IsLog || value > 0);

        double Flat(double value) => axis.IsLog ? Math.Log10(Math.Clamp(value, Smallest, Largest)) : Math.Clamp(value, -Largest, Largest);

        double? Limit(double? value) => value is { } given && IsShown(given) ? Flat(given) : null;
    }

    /// <summary>0 at the start of the axis and 1 at its end; minus infinity for what a logarithm cannot show.</summary>
    public double Share(double value) => ((IsLog ? Math.Log10(Math.Max(value, 0)) : value) - start) / length;

    public double ValueAt(double share) => IsLog ? Math.Pow(10, start + (share * length)) : start + (share * length);
}

/// <summary>A panel's data area in the figure, in points, which are also the units of the SVG's viewBox.</summary>
internal sealed record PlotArea(Box Box, Scale X, Scale Y)
{
    // Far enough to be clipped, near enough for single precision.
    private const double Beyond = 50;

    public Point Place(double x, double y) => AtShares(X.Share(x), Y.Share(y));

    public Point AtShares(double x, double y) =>
        new(Box.Left + (Box.Width * Math.Clamp(x, -Beyond, Beyond)), Box.Bottom - (Box.Height * Math.Clamp(y, -Beyond, Beyond)));

    /// <summary>The data values at a place in the figure.</summary>
    public (double X, double Y) ValuesAt(Point point) => (X.ValueAt((point.X - Box.Left) / Box.Width), Y.ValueAt((Box.Bottom - point.Y) / Box.Height));
}
