using System.Globalization;

namespace Sirocco;

/// <summary>A parameter or an initial value that a sweep varies.</summary>
/// <param name="Name">Parameters derived from it follow.</param>
/// <param name="From">The first value.</param>
/// <param name="To">The last value.</param>
/// <param name="Count">The number of values on a grid. A sample ignores it.</param>
public sealed record SweepAxis(string Name, double From, double To, int Count = SweepAxis.DefaultCount)
{
    internal const int DefaultCount = 41;

    /// <summary>Spaces the values evenly in their logarithm.</summary>
    public bool IsLogarithmic { get; init; }

    /// <summary>The value that lies a share of the way along.</summary>
    internal double At(double share) => IsLogarithmic ? Math.Pow(10, double.Lerp(Math.Log10(From), Math.Log10(To), share)) : double.Lerp(From, To, share);

    internal double[] GridValues() => [.. Enumerable.Range(0, Count).Select(i => i == 0 ? From : i == Count - 1 ? To : Tidy(At(i / (Count - 1.0))))];

    // A grid should hold 0.3 and 0, not 0.30000000000000004 and 1e-17.
    private double Tidy(double value)
    {
        var size = IsLogarithmic ? value : Math.Max(Math.Abs(From), Math.Abs(To));
        return Math.Abs(value) < 1e-15 * size ? 0
            : double.Parse(value.ToString("G12", CultureInfo.InvariantCulture), CultureInfo.InvariantCulture) is var tidy && Math.Abs(tidy - value) < 1e-15 * size ? tidy
            : value;
    }
}
