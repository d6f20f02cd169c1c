using Sirocco.Symbolic;

namespace Sirocco.Models;

/// <summary>
/// Finds the flows whose rates can be negative, at the start or at the points of <see cref="ProbePoints"/>.
/// </summary>
internal static class NegativeRates
{
    private const int StateProbes = 6;
    private const int TimeProbes = 200;
    private const int MostShown = 4;

    // What rounding can leave of 1 - 0.1*10 and the like, as a share of the terms.
    private const double Residue = 1e-10;

    /// <summary>Below this a rate is negative, and not just a rounded zero.</summary>
    public static Expr Threshold(Expr rate) => -Residue * TermSize.Of(rate);

    public static IEnumerable<string> Warnings(Model model, double horizon)
    {
        var points = Enumerable.Range(0, StateProbes).Select(probe => ProbePoints.At(model, probe)).ToList();
        points.Insert(
            0, leaf => leaf is Past past ? model.ValueOf(past.State) : leaf == Symbol.Regime ? 0 : model.ValueOf(leaf));
        return model.Dynamics.Flows.Select(flow => Warning(flow, points, horizon)).OfType<string>().Take(MostShown);
    }

    private static string? Warning(Flow flow, List<Func<Expr, double>> points, double horizon)
    {
        var times = flow.Rate.Uses(Dependence.Time) && !flow.Rate.Uses(Dependence.Integral) ? TimeProbes : 1;
        foreach (var point in points)
        {
            for (var k = 0; k < times; k++)
            {
                var time = ProbePoints.Time(k, horizon);
                if (flow.Rate.Evaluate(ValueOf) is < 0 and var rate && rate < Threshold(flow.Rate).Evaluate(ValueOf))
                {
                    var place = flow.Rate.Nodes()
                        .Where(node => node is Symbol && node.Uses(Dependence.State | Dependence.Time))
                        .Take(MostShown).Select(leaf => $"{leaf} = {TextPrinter.Rounded(ValueOf(leaf), 3)}").ToList();
                    return $"The rate of the flow {flow.Label} can be negative: it is {TextPrinter.Rounded(rate, 3)}"
                        + $"{(place.Count == 0 ? "" : " at " + string.Join(", ", place))}. "
                        + "The flow then runs backwards, which exact and tau refuse. "
                        + "Write that as a flow of its own, or use max(0, ...).";
                }

                double ValueOf(Expr leaf) => leaf == Symbol.Time ? time : point(leaf);
            }
        }

        return null;
    }
}
