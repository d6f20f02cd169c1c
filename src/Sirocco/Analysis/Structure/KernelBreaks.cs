using Sirocco.Models;
using Sirocco.Symbolic;

namespace Sirocco.Analysis;

/// <summary>Cuts integrals where their kernels step or bend. A fixed Gauss rule does not resolve a step, and an adaptive one only slowly.</summary>
internal static class KernelBreaks
{
    // Each cut doubles the pieces, since the order of the cuts depends on the parameters.
    private const int MostCuts = 4;

    public static Dynamics Split(Dynamics dynamics) =>
        dynamics.Expressions.Where(expr => expr.Uses(Dependence.Integral)).Nodes().OfType<Integral>().Any(integral => Cuts(integral).Any())
            ? dynamics.Map(Traversal.Rewriter(node => node is Integral integral ? InPieces(integral) : null))
            : dynamics;

    private static Expr InPieces(Integral integral)
    {
        List<(Expr From, Expr To)> pieces = [(integral.From, integral.To)];
        foreach (var cut in Cuts(integral))
        {
            pieces = [.. pieces.SelectMany(piece => Call.Min(Call.Max(cut, piece.From), piece.To) is var middle ? new[] { (piece.From, middle), (middle, piece.To) } : [])];
        }

        return Sum.Of(pieces.Where(piece => piece.From != piece.To).Select(piece => Integral.Of(integral.Variable, piece.From, piece.To, integral.Body)));
    }

    private static IEnumerable<Expr> Cuts(Integral integral) => integral.Body.Nodes().OfType<Call>()
        .Select(call => call.Function switch
        {
            Function.Less or Function.LessOrEqual or Function.Min or Function.Max => call.Operands[0] - call.Operands[1],
            Function.Abs => call.Operands[0],
            _ => Expr.Zero,
        })
        .Where(gap => gap.IsFixed && gap.Derivative(integral.Variable) is { IsZero: false } slope && !slope.Uses(Dependence.Local))
        .Select(gap => -gap.Substitute(integral.Variable, 0) / gap.Derivative(integral.Variable))
        .Where(cut => !cut.Uses(Dependence.Local)).Distinct().Take(MostCuts);
}
