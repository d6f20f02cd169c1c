using Sirocco.Symbolic;

namespace Sirocco.Sweeps;

/// <summary>
/// The peak of one comparison, which asks whether it ever held. Its gap is followed in its place, because a gap has a
/// Brownian bridge between steps and a value of 0 or 1 has none.
/// </summary>
/// <param name="Gap">Positive where the comparison holds.</param>
internal sealed record Indicator(Expr Gap, bool IsStrict)
{
    /// <returns>Null unless the measure is such a peak.</returns>
    public static Indicator? Of(PathMeasure measure)
    {
        var subject =
            measure.Subject is Call { Function: Function.If, Operands: [var test, { IsOne: true }, { IsZero: true }] }
            ? test
            : measure.Subject;
        return measure.Statistic == PathStatistic.Peak && subject.Uses(Dependence.State)
            && subject is Call { Function: Function.Less or Function.LessOrEqual } comparison
                ? new(comparison.Operands[1] - comparison.Operands[0], comparison.Function == Function.Less)
                : null;
    }

    public double PeakGiven(double highestGap) => highestGap switch
    {
        double.NaN => double.NaN,
        0 => IsStrict ? 0 : 1,
        _ => highestGap > 0 ? 1 : 0,
    };
}
