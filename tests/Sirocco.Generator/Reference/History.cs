namespace Sirocco.Generator;

/// <summary>The recent past of the one delayed compartment, interpolated in its logarithm.</summary>
internal sealed class History(double longestLag)
{
    private const int PointsBeforeTrimming = 256;

    private readonly List<double> times = [];
    private readonly List<double> logarithms = [];

    /// <summary>The logarithm of the true value over the stored one; see <see cref="Magnifier"/>.</summary>
    public double LogScale { get; set; }

    public void Record(double time, double value)
    {
        times.Add(time);
        logarithms.Add(Math.Log(Math.Max(value, double.Epsilon)) + LogScale);
        if (times.Count % PointsBeforeTrimming == 0)
        {
            var forgotten = Math.Max(0, FirstAfter(time - longestLag) - 1);
            times.RemoveRange(0, forgotten);
            logarithms.RemoveRange(0, forgotten);
        }
    }

    /// <summary>Before the first record the value is constant.</summary>
    public double At(double time)
    {
        var next = FirstAfter(time);
        if (next == 0 || next == times.Count)
        {
            return Math.Exp(logarithms[Math.Max(0, next - 1)] - LogScale);
        }

        var share = (time - times[next - 1]) / (times[next] - times[next - 1]);
        return Math.Exp(double.Lerp(logarithms[next - 1], logarithms[next], share) - LogScale);
    }

    private int FirstAfter(double time)
    {
        var found = times.BinarySearch(time);
        var index = found < 0 ? ~found : found;

        // A jump leaves two records at one time.
        while (index < times.Count && times[index] == time)
        {
            index++;
        }

        return index;
    }
}
