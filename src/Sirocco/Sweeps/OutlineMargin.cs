using Sirocco.Claims;
using Sirocco.Models;
using Sirocco.Symbolic;

namespace Sirocco.Sweeps;

/// <summary>
/// A number that is positive where a claim's hypotheses hold, and passes smoothly through zero, so that their edge can
/// be placed between grid points. Whether they hold is for <see cref="Margins"/> to say, whose sizes may jump at the edge.
/// </summary>
internal sealed class OutlineMargin(Model start, IReadOnlyList<SweepAxis> axes)
{
    private const double Rounding = 1e-12;

    // A point of the map that lies on no grid line and no simple curve.
    private readonly Model elsewhere = axes.Index().Aggregate(start, (model, axis) => model.With(axis.Item.Name, axis.Item.At(1 / Math.Sqrt(Math.E + axis.Index))));

    /// <summary>That of the tightest hypothesis. Once one fails, costly ones are skipped.</summary>
    public double Of(Claim claim, Model model) => claim.Hypotheses.Aggregate(
        1.0, (least, hypothesis) => least <= 0 && hypothesis.Value.Uses(Dependence.Query) ? least : Math.Min(least, Of(hypothesis.Value, model)));

    private static double Gap(Expr left, Expr right, Model model) => (model.Evaluate(left), model.Evaluate(right)) is var (low, high) && low * high > 0 && double.IsFinite(low + high)
        ? Math.Abs((high - low) / (high + low))
        : Math.Abs(Margins.Relative(Call.Less(left, right), model));

    private double Of(Expr condition, Model model)
    {
        var margin = Margins.Relative(condition, model);
        return Math.Abs(Signed(condition, model)) is > 0 and var size && !double.IsNaN(margin) ? Math.CopySign(size, margin) : margin;
    }

    // NaN where a part has no value.
    private double Signed(Expr condition, Model model)
    {
        try
        {
            return condition switch
            {
                Call { Function: Function.Not } => -Signed(condition.Operands[0], model),
                Call { Function: Function.And, Operands: [var first, var second] } => double.MinNumber(Signed(first, model), Signed(second, model)),
                Call { Function: Function.Or, Operands: [var first, var second] } => double.MaxNumber(Signed(first, model), Signed(second, model)),
                Call { Function: Function.Less or Function.LessOrEqual, Operands: [var left, var right] } => Math.CopySign(Size(left, right, model), Margins.Relative(condition, model)),
                _ => Math.CopySign(1, Margins.Relative(condition, model)),
            };
        }
        catch (SiroccoException)
        {
            return double.NaN;
        }
    }

    // Sides that are equal all over the map, as in p > 0 with p = 0, have no edge that could be near.
    private double Size(Expr left, Expr right, Model model) => Gap(left, right, model) is var gap && !(gap <= Rounding) ? gap : Gap(left, right, elsewhere) <= Rounding ? 1 : Rounding;
}
