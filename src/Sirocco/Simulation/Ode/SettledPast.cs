namespace Sirocco.Simulation.Ode;

/// <summary>
/// Remembers the integrals over stretches of the past, for a uniform or exponential kernel: as time passes, such an
/// integral only changes by a factor. Any window is a few stretches of a binary subdivision of time, plus its two
/// ends, and nothing is subtracted.
/// </summary>
/// <param name="growth">The kernel is a multiple of exp(growth*lag).</param>
/// <param name="integrate">Sums the integrand afresh between two past moments, as seen from the present.</param>
internal sealed class SettledPast(History history, double growth, Func<double, double, double> integrate)
{
    private const int MostCutsAfresh = 2;

    private readonly Dictionary<(double From, double To), (double Value, double SeenFrom)> known = [];
    private int pruneAt = 256;
    private double now, oldest, newest;

    /// <summary>The integral over the moments from <paramref name="from"/> to <paramref name="to"/>.</summary>
    public double Over(double from, double to, double time)
    {
        (oldest, newest, now) = (from, to, time);
        if (known.Count > pruneAt)
        {
            known.Keys.Where(stretch => stretch.From < from).ToList().ForEach(stretch => known.Remove(stretch));
            pruneAt = Math.Max(pruneAt, 2 * known.Count);
        }

        var width = Math.ScaleB(1, Math.ILogB(to - from) + 1);
        var start = Math.Floor(from / width) * width;
        return Within(start, start + width) + Within(start + width, start + (2 * width));
    }

    private double Within(double from, double to)
    {
        var (first, last) = (Math.Max(from, oldest), Math.Min(to, newest));
        if (first >= last)
        {
            return 0;
        }

        var isSettled = first == from && last == to && to <= history.End;
        if (isSettled && known.TryGetValue((from, to), out var seen))
        {
            return growth == 0 ? seen.Value : seen.Value * Math.Exp(growth * (now - seen.SeenFrom));
        }

        var middle = (from + to) / 2;
        var isShort = history.FirstCutAfter(last) - history.FirstCutAfter(first) <= MostCutsAfresh || middle == from || middle == to;
        var value = isShort ? integrate(first, last) : Within(from, middle) + Within(middle, to);
        if (isSettled)
        {
            known[(from, to)] = (value, now);
        }

        return value;
    }
}
