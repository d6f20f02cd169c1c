using Sirocco.Symbolic;

namespace Sirocco.Simulation;

/// <summary>
/// Finds how fast a model's explicit dependence on time changes. Halving a step cannot reveal it: a step and its
/// half can both jump a short pulse, or both land on the zeros of a seasonal term.
/// </summary>
internal static class ForcingScale
{
    private const int Samples = 4000;

    // An irrational spacing falls in step with no period.
    private const double Offbeat = 0.6180339887498949;

    /// <returns>The shortest time between two turns or switches of any function of time alone; infinity if none has two.</returns>
    public static double Shortest(Model model, double horizon)
    {
        var switches = Forcings(model).Where(node => node is Call { Function: Function.Less or Function.LessOrEqual })
            .Select(comparison => comparison.Operands[0] - comparison.Operands[1])
            .Where(gap => gap.Derivative(Symbol.Time) is { IsFixed: true, IsZero: false } && !gap.Nodes().Any(node => node is Call && !node.IsFixed))
            .Select(gap => -model.Evaluate(gap.Substitute(Symbol.Time, 0)) / model.Evaluate(gap.Derivative(Symbol.Time)))
            .Where(time => time >= 0 && time <= horizon).Append(0);
        return Math.Min(ShortestSeason(model, horizon), ShortestGap(switches.Order(), 1e-9 * horizon));
    }

    /// <summary>The same for what swings back and forth, leaving out what switches only once.</summary>
    public static double ShortestSeason(Model model, double horizon) =>
        Forcings(model).Select(forcing => ShortestSwing(forcing, model, horizon)).Append(double.PositiveInfinity).Min();

    private static IEnumerable<Expr> Forcings(Model model) =>
        model.Dynamics.Expressions.Where(expr => expr.Uses(Dependence.Time)).Nodes()
            .Where(node => node is Call && (node.Dependence & (Dependence.Varying | Dependence.Local)) == Dependence.Time);

    // A swing of a few samples may be an alias of a far shorter one, so look again more closely.
    private static double ShortestSwing(Expr forcing, Model model, double window)
    {
        var numeric = forcing.Rewrite(node => node.IsFixed ? (Expr)model.Evaluate(node) : null);
        return new[] { window, window / 100 }.Min(span => ShortestGap(Turns(numeric, span * Offbeat / Samples, (int)(Samples / Offbeat)), 0));
    }

    private static IEnumerable<double> Turns(Expr forcing, double spacing, int samples)
    {
        var (last, direction) = (double.NaN, 0);
        for (var i = 0; i < samples; i++)
        {
            var time = i * spacing;
            var value = forcing.Evaluate(_ => time);
            var next = value > last ? 1 : value < last ? -1 : direction;
            if (next != direction)
            {
                if (direction != 0 || i > 1)
                {
                    yield return time;
                }

                direction = next;
            }

            last = value;
        }
    }

    private static double ShortestGap(IEnumerable<double> ascending, double ignoredBelow)
    {
        var times = ascending.ToList();
        return times.Zip(times.Skip(1), (earlier, later) => later - earlier).Where(gap => gap > ignoredBelow).Append(double.PositiveInfinity).Min();
    }
}
