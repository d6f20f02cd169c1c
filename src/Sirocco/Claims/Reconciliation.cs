using Sirocco.Kernels.Scalar;
using Sirocco.Models;
using Sirocco.Symbolic;

namespace Sirocco.Claims;

/// <summary>
/// Judges the conclusions at one set of values together. Each verdict on a comparison with a number confines a long-run
/// value to a range, and where two such ranges do not meet, neither verdict stands.
/// </summary>
internal static class Reconciliation
{
    /// <param name="findings">Is changed in place.</param>
    public static void Apply(Dictionary<Conclusion, Finding> findings, Model model)
    {
        var ranges = findings.Select(
            each => (Conclusion: each.Key, Finding: each.Value, Range: RangeOf(each.Key, each.Value, model)))
            .Where(each => each.Range is not null).ToList();
        foreach (var own in ranges)
        {
            if (ranges.Find(other => own.Range!.Excludes(other.Range!)).Finding is { } opposite)
            {
                findings[own.Conclusion] = own.Finding with
                {
                    Verdict = ClaimVerdict.Inconclusive,
                    Grounds = new Contradicted(own.Finding, opposite),
                };
            }
        }
    }

    private static ValueRange? RangeOf(Conclusion conclusion, Finding finding, Model model)
    {
        if (conclusion.Condition?.Comparison is not { } written || finding.Verdict == ClaimVerdict.Inconclusive)
        {
            return null;
        }

        var sides =
            new Comparison(written.Left.WithInitialValues(model), written.Sign, written.Right.WithInitialValues(model));
        var bound = IsNumber(sides.Right) ? sides.Right : sides.Left;
        var (side, sign) = Consequences.Against(sides, bound);
        var holds = finding.Verdict == ClaimVerdict.Supported;

        // What holds at all times holds on average, but a failure at one time says nothing of the average.
        var value = conclusion.Kind switch
        {
            ConclusionKind.Bound => side,
            ConclusionKind.Always when holds && side is not null => new Query(QueryKind.Average, side),
            _ => null,
        };
        if (value is null || !IsNumber(bound) || sign[0] is not ('<' or '>'))
        {
            return null;
        }

        var limit = model.Evaluate(bound);
        var isBelow = sign[0] == '<' == holds;
        return new ValueRange(
            value, isBelow ? new(double.NegativeInfinity, limit) : new(limit, double.PositiveInfinity))
        {
            IsOpen = conclusion.Kind == ConclusionKind.Bound && sign.Length == 1 == holds,
        };
    }

    private static bool IsNumber(Expr side) =>
        side.IsFixed && !side.Nodes().Any(node => node is Query { Kind: QueryKind.Growth or QueryKind.Average });

    private sealed record ValueRange(Expr Value, Interval Bounds)
    {
        public bool IsOpen { get; init; }

        public bool Excludes(ValueRange other)
        {
            var low = Math.Max(Bounds.Low, other.Bounds.Low);
            var high = Math.Min(Bounds.High, other.Bounds.High);
            return Value == other.Value && (low > high || (low == high && (IsOpen || other.IsOpen)));
        }
    }
}
