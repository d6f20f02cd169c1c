using Sirocco.Models;
using Sirocco.Symbolic;

namespace Sirocco.Analysis;

/// <summary>
/// Cuts integrals where their kernels step or bend. A fixed Gauss rule does not resolve a step, and an adaptive one
/// only slowly.
/// </summary>
internal static class KernelBreaks
{
    // Each cut doubles the pieces, since the order of the cuts depends on the parameters.
    private const int MostCuts = 4;

    public static Dynamics Split(Dynamics dynamics)
    {
        var integrals = dynamics.Expressions.Where(expr => expr.Uses(Dependence.Integral)).Nodes().OfType<Integral>();
        if (!integrals.Any(integral => Cuts(integral).Any()))
        {
            return dynamics;
        }

        return dynamics.Map(Traversal.Rewriter(node => node is Integral integral ? InPieces(integral) : null));
    }

    private static Expr InPieces(Integral integral)
    {
        List<(Expr From, Expr To)> pieces = [(integral.From, integral.To)];
        foreach (var cut in Cuts(integral))
        {
            pieces = [.. pieces.SelectMany(piece => CutAt(cut, piece.From, piece.To))];
        }

        return Sum.Of(pieces
            .Where(piece => piece.From != piece.To)
            .Select(piece => Integral.Of(integral.Variable, piece.From, piece.To, integral.Body)));
    }

    private static (Expr From, Expr To)[] CutAt(Expr cut, Expr from, Expr to)
    {
        var middle = Call.Min(Call.Max(cut, from), to);
        return [(from, middle), (middle, to)];
    }

    private static IEnumerable<Expr> Cuts(Integral integral) => integral.Body.Nodes().OfType<Call>()
        .Select(call => LinearRoot(Gap(call), integral.Variable))
        .OfType<Expr>()
        .Distinct()
        .Take(MostCuts);

    // What changes sign where a call steps or bends.
    private static Expr Gap(Call call) => call.Function switch
    {
        Function.Less or Function.LessOrEqual or Function.Min or Function.Max => call.Operands[0] - call.Operands[1],
        Function.Abs => call.Operands[0],
        _ => Expr.Zero,
    };

    // Null unless the gap is linear in the variable, with coefficients that the parameters fix.
    private static Expr? LinearRoot(Expr gap, Symbol variable)
    {
        if (!gap.IsFixed)
        {
            return null;
        }

        var slope = gap.Derivative(variable);
        if (slope.IsZero || slope.Uses(Dependence.Local))
        {
            return null;
        }

        var root = -gap.Substitute(variable, 0) / slope;
        return root.Uses(Dependence.Local) ? null : root;
    }
}
