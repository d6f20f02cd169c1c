using MathNet.Numerics.RootFinding;

namespace Sirocco.Analysis;

/// <summary>Roots of functions of one variable.</summary>
internal static class Bracket
{
    // So small that only the spacing of the numbers ends the search, in any unit.
    private const double Accuracy = 1e-100;

    // Brent's method multiplies values, and their products must stay finite.
    private const double LargestValue = 1e150;

    private const int MostIterations = 400;

    /// <summary>
    /// A point between two others where the function changes sign, to full precision; NaN if none is found.
    /// </summary>
    public static double Root(Func<double, double> function, double from, double to)
    {
        var low = Math.Min(from, to);
        var high = Math.Max(from, to);
        var isFound = Brent.TryFindRoot(Bounded, low, high, Accuracy, MostIterations, out var root);
        return isFound && !double.IsNaN(function(root)) ? root : double.NaN;

        // A point without a value passes for a root, which ends the search at once.
        double Bounded(double x)
        {
            var value = function(x);
            return double.IsNaN(value) ? 0 : Math.Clamp(value, -LargestValue, LargestValue);
        }
    }
}
