using MathNet.Numerics.RootFinding;

namespace Sirocco.Analysis;

/// <summary>Roots of functions of one variable.</summary>
internal static class Bracket
{
    /// <summary>A point between two others where the function changes sign, to full precision; NaN if none is found.</summary>
    public static double Root(Func<double, double> function, double from, double to)
    {
        var (low, high) = (Math.Min(from, to), Math.Max(from, to));
        return Brent.TryFindRoot(x => Math.Clamp(function(x), -1e150, 1e150) is var y && double.IsNaN(y) ? 0 : y, low, high, 1e-100, 400, out var root)
            && !double.IsNaN(function(root))
            ? root
            : double.NaN;
    }
}
