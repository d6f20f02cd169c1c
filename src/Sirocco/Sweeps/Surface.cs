namespace Sirocco.Sweeps;

/// <summary>A measure over two axes, each in rising order.</summary>
/// <param name="Values">Indexed by x and then by y.</param>
internal sealed record Surface(double[] X, double[] Y, double[,] Values)
{
    /// <param name="across">The index of the horizontal axis. Axes other than these two have one value.</param>
    public static Surface Of(Sweep sweep, int measure, int across, int up)
    {
        var points = sweep.Plan.Points;
        var (columns, rows) = (points.Along(across), points.Along(up));
        var values = new double[columns.Length, rows.Length];
        for (var i = 0; i < columns.Length; i++)
        {
            for (var j = 0; j < rows.Length; j++)
            {
                values[i, j] = sweep.Results[columns[i] + rows[j]].Readings[measure].Estimate.Value;
            }
        }

        return new Surface([.. columns.Select(point => points.Value(point, across))], [.. rows.Select(point => points.Value(point, up))], values);
    }
}
