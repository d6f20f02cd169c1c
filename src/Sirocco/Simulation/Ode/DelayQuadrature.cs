using Sirocco.Symbolic;

namespace Sirocco.Simulation.Ode;

/// <summary>
/// A distributed delay on one path. It is summed over panels on which both the kernel and the past
/// are smooth, so that it keeps its relative accuracy however far the solution decays.
/// </summary>
internal sealed class DelayQuadrature
{
    private const double Tolerance = 1e-11;
    private const int MostRefinements = 400;
    private const int MostSwitchesPerPanel = 1000;

    // Up to this many panels of the past, summing afresh is as quick as remembering.
    private const int FewCuts = 6;

    private readonly DelayIntegrand integrand;
    private readonly History history;
    private readonly double[] point, constants, lagConstants, lags, offsets, slopes;
    private readonly List<Panel> panels = [];
    private readonly List<double> cuts = [];
    private readonly Func<double, double> body;
    private readonly SwitchTracker? tracker;
    private readonly SettledPast? settled;
    private readonly int variableSlot;
    private readonly double from, to, sign;
    private double time;
    private int refinements;

    public DelayQuadrature(DelayIntegrand integrand, History history, Func<Expr, double> leaf, int presentCount)
    {
        (this.integrand, this.history, variableSlot, body) = (integrand, history, presentCount, BodyAt);
        var integral = integrand.Integral;
        (from, to) = (integral.From.Evaluate(leaf), integral.To.Evaluate(leaf));
        (from, to, sign) = to < from ? (to, from, -1) : (from, to, 1);
        if (!double.IsFinite(to - from))
        {
            throw new InputException($"The limits of {integral} must be finite numbers.");
        }

        (point, constants, lagConstants) = (new double[integrand.Body.InputCount], integrand.Body.Bind(leaf), integrand.Lags?.Bind(leaf) ?? []);
        lags = new double[integrand.Pasts.Length];
        slopes = Array.ConvertAll(integrand.LagSlopes ?? [], slope => slope.Evaluate(leaf));
        offsets = Array.ConvertAll(integrand.Pasts, past => past.Lag.Evaluate(node => node == integral.Variable ? 0 : leaf(node)));
        tracker = integrand.Switches is null ? null : new SwitchTracker(integrand.Switches, leaf, point, MoveTo);
        if (from < to)
        {
            var corners = integrand.Kernel.Corners(leaf, from, to);
            panels = Mesh.Of(integrand.Kernel.Bind(leaf), corners);
            if (panels.Find(panel => double.IsNaN(panel.Lump)) is { } bad)
            {
                throw new InputException($"The kernel of {integral} cannot be integrated near {integral.Variable} = {TextPrinter.Rounded(bad.From)}.");
            }

            MeasureLags(corners);
            settled = integrand.Growth is null ? null : new SettledPast(history, integrand.Growth.Evaluate(leaf), (first, last) => Between(time - offsets[0] - last, time - offsets[0] - first));
        }
    }

    /// <summary>The lags at which the kernel starts, steps or ends.</summary>
    public List<double> CornerLags { get; } = [];

    public double ShortestLag { get; private set; }

    public double LongestLag { get; private set; }

    /// <param name="present">The states, time and the regime.</param>
    public double Evaluate(double now, ReadOnlySpan<double> present)
    {
        time = now;
        present.CopyTo(point);
        return sign * (settled is null || history.Cuts.Count - history.FirstCutAfter(time - LongestLag) <= FewCuts
            ? Between(from, to)
            : settled.Over(time - offsets[0] - to, time - offsets[0] - from, time));
    }

    private double Between(double low, double high)
    {
        CutWhereThePastIsCut(low, high);
        var (total, next) = (0.0, 0);
        foreach (var panel in panels)
        {
            if (panel.Lump != 0)
            {
                total += panel.Lump * BodyAt((panel.From + panel.To) / 2);
                continue;
            }

            for (double start = Math.Max(panel.From, low), stop = Math.Min(panel.To, high); start < stop;)
            {
                while (next < cuts.Count && cuts[next] <= start)
                {
                    next++;
                }

                var end = next < cuts.Count ? Math.Min(cuts[next], stop) : stop;
                total += tracker is null ? OverSmooth(start, end) : OverSwitches(tracker, start, end);
                start = end;
            }
        }

        return total;
    }

    private void MeasureLags(List<double> corners)
    {
        const int Samples = 256;
        foreach (var corner in corners)
        {
            FindLags(corner);
            CornerLags.AddRange(lags);
        }

        for (var i = 0; i <= Samples; i++)
        {
            FindLags(from + ((to - from) * i / Samples));
            foreach (var lag in lags)
            {
                (ShortestLag, LongestLag) = (Math.Min(ShortestLag, lag), Math.Max(LongestLag, lag));
            }
        }
    }

    private void CutWhereThePastIsCut(double low, double high)
    {
        cuts.Clear();
        for (var i = 0; i < slopes.Length; i++)
        {
            if (slopes[i] != 0)
            {
                var (atLow, atHigh) = (time - offsets[i] - (slopes[i] * low), time - offsets[i] - (slopes[i] * high));
                for (var k = history.FirstCutAfter(Math.Min(atLow, atHigh)); k < history.Cuts.Count && history.Cuts[k] < Math.Max(atLow, atHigh); k++)
                {
                    cuts.Add((time - history.Cuts[k] - offsets[i]) / slopes[i]);
                }

                cuts.Add((time - history.End - offsets[i]) / slopes[i]);
            }
        }

        cuts.Sort();
    }

    private double OverSwitches(SwitchTracker switches, double start, double end)
    {
        var (total, apart) = (0.0, 1e-13 * (Math.Abs(from) + Math.Abs(to) + time));
        for (var count = 0; start < end; count++)
        {
            MoveTo(start + apart);
            switches.Refresh();
            var change = count < MostSwitchesPerPanel && start + apart < end - apart ? switches.FirstChange(start + apart, end - apart, apart) : double.NaN;
            var stop = double.IsNaN(change) ? end : change;
            total += OverSmooth(start, stop);
            start = stop;
        }

        return total;
    }

    private double OverSmooth(double start, double end)
    {
        var whole = Mesh.Gauss(body, start, end);
        refinements = 0;
        return integrand.NeedsRefining ? Refine(start, end, whole, 0) : whole;
    }

    private double Refine(double start, double end, double whole, double allowed)
    {
        var middle = (start + end) / 2;
        var (left, right) = (Mesh.Gauss(body, start, middle), Mesh.Gauss(body, middle, end));

        // The past is itself only as smooth as the solver's tolerance, which is looser than that of a kernel.
        allowed = Math.Max(allowed, 10 * Tolerance * (Math.Abs(left) + Math.Abs(right)));
        return !(Math.Abs(whole - left - right) > allowed) ? left + right
            : ++refinements > MostRefinements ? double.NaN
            : Refine(start, middle, left, allowed) + Refine(middle, end, right, allowed);
    }

    private double BodyAt(double u)
    {
        var value = 0.0;
        MoveTo(u);
        integrand.Body.Evaluate(point, constants, new Span<double>(ref value));
        return value;
    }

    private void MoveTo(double u)
    {
        FindLags(u);
        point[variableSlot] = u;
        for (var i = 0; i < lags.Length; i++)
        {
            // A lag too short to show in t - lag still looks before the jump of an event that happens now.
            point[variableSlot + 1 + i] = history.At(integrand.Slots[i], time - lags[i], lags[i] > 0 ? -2e-16 * time : 0);
        }
    }

    private void FindLags(double u)
    {
        integrand.Lags?.Evaluate(new ReadOnlySpan<double>(in u), lagConstants, lags);
        for (var i = 0; i < slopes.Length; i++)
        {
            lags[i] = offsets[i] + (slopes[i] * u);
        }
    }
}
