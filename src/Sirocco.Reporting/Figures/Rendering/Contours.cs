namespace Sirocco.Reporting.Figures;

/// <summary>Level lines of a grid by marching squares, as points whose coordinates are fractional indices.</summary>
internal static class Contours
{
    /// <summary>The lines on which the values cross a level. A cell with a NaN at a corner has none.</summary>
    public static List<Point[]> Lines(double[,] values, double level) =>
        Trace(0, values.GetLength(0) - 1, values.GetLength(1) - 1, (i, j) => values[i, j] - level);

    /// <summary>Closed outlines of where the values are positive. Those that reach the grid's edge run just outside it.</summary>
    public static List<Point[]> Outlines(double[,] values)
    {
        var (columns, rows) = (values.GetLength(0), values.GetLength(1));
        return Trace(-1, columns, rows, (i, j) => i < 0 || j < 0 || i == columns || j == rows || double.IsNaN(values[i, j]) ? double.NegativeInfinity : values[i, j]);
    }

    /// <summary>The value at a fractional index, continued in a straight line past the ends.</summary>
    public static double Interpolate(IReadOnlyList<double> values, double index)
    {
        var cell = Math.Clamp((int)Math.Floor(index), 0, Math.Max(0, values.Count - 2));
        return double.Lerp(values[cell], values[Math.Min(cell + 1, values.Count - 1)], index - cell);
    }

    private static List<Point[]> Trace(int first, int lastColumn, int lastRow, Func<int, int, double> height)
    {
        // Each segment has the high side on the same hand, so that every crossing starts at most one and ends at most one.
        var next = new OrderedDictionary<Edge, Edge>();
        for (var i = first; i < lastColumn; i++)
        {
            for (var j = first; j < lastRow; j++)
            {
                Link(next, [height(i, j), height(i + 1, j), height(i + 1, j + 1), height(i, j + 1)], [new(i, j, true), new(i + 1, j, false), new(i, j + 1, true), new(i, j, false)]);
            }
        }

        var (lines, seen) = (new List<Point[]>(), new HashSet<Edge>());
        foreach (var start in next.Keys.Except(next.Values).Concat(next.Keys))
        {
            var line = new List<Point> { Crossing(start) };
            for (var edge = start; seen.Add(edge) && next.TryGetValue(edge, out edge);)
            {
                line.Add(Crossing(edge));
            }

            if (line.Count > 1)
            {
                lines.Add([.. line]);
            }
        }

        return lines;

        Point Crossing(Edge edge)
        {
            var (from, to) = (height(edge.I, edge.J), edge.IsAcross ? height(edge.I + 1, edge.J) : height(edge.I, edge.J + 1));
            var share = double.IsFinite(from - to) ? from / (from - to) : 0.5;
            return edge.IsAcross ? new Point(edge.I + share, edge.J) : new Point(edge.I, edge.J + share);
        }
    }

    /// <param name="edges">Edge k joins corners k and k + 1.</param>
    private static void Link(OrderedDictionary<Edge, Edge> next, ReadOnlySpan<double> corners, ReadOnlySpan<Edge> edges)
    {
        if (corners.Contains(double.NaN))
        {
            return;
        }

        // At a saddle, the mean decides whether the high corners are joined.
        var turn = corners[0] + corners[1] + corners[2] + corners[3] > 0 ? 1 : 3;
        for (var exit = 0; exit < 4; exit++)
        {
            if (corners[exit] > 0 && corners[(exit + 1) % 4] <= 0)
            {
                var entry = exit;
                do
                {
                    entry = (entry + turn) % 4;
                }
                while (corners[entry] > 0 || corners[(entry + 1) % 4] <= 0);
                next[edges[exit]] = edges[entry];
            }
        }
    }

    /// <summary>From the grid point (I, J) to the next in x if <paramref name="IsAcross"/>, or else to the next in y.</summary>
    private readonly record struct Edge(int I, int J, bool IsAcross);
}
