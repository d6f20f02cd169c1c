using Sirocco.Symbolic;

namespace Sirocco.Analysis;

/// <summary>A block's own unit of rate, against which times and small rates are judged.</summary>
internal static class Turnover
{
    /// <summary>
    /// The gains plus the losses per head of the block's fastest compartment, at time 0 and in the first regime. Terms
    /// without a finite value are left out, so it may be zero.
    /// </summary>
    /// <param name="point">Where the uninfected states are.</param>
    public static double Of(InfectedBlock block, Func<Expr, double> leaf, double[] point)
    {
        return block.States.Select(OfCompartment).Max();

        double OfCompartment(int own, int position) => Sum.TermsOf(block.Drift[position].Expand())
            .Select(term => Math.Abs(term.Evaluate(node => WithOneHead(node, own))))
            .Where(double.IsFinite)
            .Sum();

        double WithOneHead(Expr node, int own)
        {
            if (node == Symbol.Regime || node == Symbol.Time)
            {
                return 0;
            }

            if (node.IsFixed)
            {
                return leaf(node);
            }

            var state = block.Structure.Symbols.IndexOf(node is Past past ? past.State : (Symbol)node);
            if (state == own)
            {
                return 1;
            }

            return block.States.Contains(state) ? 0 : point[state];
        }
    }
}
