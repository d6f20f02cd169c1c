namespace Sirocco.Simulation.Ode;

/// <summary>A stretch on which a kernel is smooth enough for one Gauss rule.</summary>
/// <param name="Lump">If not 0, the stretch is the tip of a singularity, and its integral is this times the value at its middle.</param>
internal sealed record Panel(double From, double To, double Lump = 0);

/// <summary>Cuts a function's range into as few panels as resolve it.</summary>
internal sealed class Mesh
{
    private const double Tolerance = 1e-11;
    private const int ScanDepth = 7;
    private const int Deepest = 30;
    private const int MostPanels = 20_000;

    // The positive half of the 8-point Gauss-Legendre rule on [-1, 1].
    private static readonly double[] Nodes = [0.1834346424956498, 0.525532409916329, 0.7966664774136267, 0.9602898564975363];
    private static readonly double[] Weights = [0.362683783378362, 0.31370664587788727, 0.22238103445337448, 0.10122853629037626];

    private readonly Func<double, double> function;
    private readonly List<Panel> panels = [];
    private double typicalValue;

    private Mesh(Func<double, double> function) => this.function = function;

    /// <returns>The panels in order. One with a lump of NaN marks where the function has no integral.</returns>
    public static List<Panel> Of(Func<double, double> function, List<double> corners)
    {
        var mesh = new Mesh(function);
        for (var i = 1; i < corners.Count; i++)
        {
            var (from, to) = (corners[i - 1], corners[i]);
            mesh.typicalValue = Gauss(place => Math.Abs(function(place)), from, to) / (to - from);
            mesh.Cover(from, to, Gauss(function, from, to), depth: 0);
        }

        return mesh.panels;
    }

    public static double Gauss(Func<double, double> function, double from, double to)
    {
        var (middle, radius, total) = ((from + to) / 2, (to - from) / 2, 0.0);
        for (var i = 0; i < Nodes.Length; i++)
        {
            total += Weights[i] * (function(middle - (radius * Nodes[i])) + function(middle + (radius * Nodes[i])));
        }

        return total * radius;
    }

    private double Cover(double from, double to, double whole, int depth)
    {
        var middle = (from + to) / 2;
        var (left, right) = (Gauss(function, from, middle), Gauss(function, middle, to));
        if (!double.IsFinite(left + right) || panels.Count > MostPanels)
        {
            panels.Add(new Panel(from, to, double.NaN));
            return double.NaN;
        }

        // Close to a singularity away from zero, the rounding of the nodes is all the disagreement there is.
        var tolerance = Tolerance + (1e-15 * Math.Abs(middle) / (to - from));
        if (depth >= ScanDepth && Agrees())
        {
            panels.Add(new Panel(from, to));
            return whole;
        }

        if (depth == Deepest)
        {
            panels.Add(Tip(from, to, towardsStart: Math.Abs(left) > Math.Abs(right)));
            return whole;
        }

        var before = panels.Count;
        (left, right) = (Cover(from, middle, left, depth + 1), Cover(middle, to, right, depth + 1));
        if (panels.Count == before + 2 && panels[^1].Lump == 0 && panels[^2].Lump == 0 && Agrees())
        {
            panels.RemoveRange(before, 2);
            panels.Add(new Panel(from, to));
        }

        return left + right;

        bool Agrees() => Math.Abs(whole - left - right) <= (tolerance * (Math.Abs(left) + Math.Abs(right) + (1e-4 * typicalValue * (to - from)))) + 1e-300;
    }

    // Near a power-law singularity, the integrals over successive halves form a geometric series.
    private Panel Tip(double from, double to, bool towardsStart)
    {
        var (end, width) = towardsStart ? (from, to - from) : (to, from - to);
        var outer = Gauss(function, end + (width / 2), end + width);
        var ratio = Gauss(function, end + (width / 4), end + (width / 2)) / outer;
        return ratio > 0.501
            ? new Panel(from, to, ratio < 0.9999 ? Math.Abs(outer / (1 - ratio) / function((from + to) / 2)) : double.NaN)
            : new Panel(from, to);
    }
}
