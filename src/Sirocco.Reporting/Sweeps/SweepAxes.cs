using Sirocco.Reporting.Figures;
using Sirocco.Sweeps;

namespace Sirocco.Reporting;

/// <summary>The axes and labels that all of a sweep's figures share.</summary>
internal static class SweepAxes
{
    public static Axis Of(SweepAxis axis) =>
        new(Label.Math(axis.Name)) { IsLog = axis.IsLogarithmic, Min = Math.Min(axis.From, axis.To), Max = Math.Max(axis.From, axis.To) };

    public static bool IsR0(Measure measure) => measure is FormulaMeasure formula && formula.Evaluate == FormulaMeasure.R0.Evaluate;

    /// <summary>The value that parts extinction from persistence, if the measure has one.</summary>
    public static double? Threshold(Measure measure) => IsR0(measure) ? 1 : measure is InvasionMeasure or PathMeasure { Statistic: PathStatistic.Growth } ? 0 : null;

    public static Label LabelOf(Measure measure) => measure switch
    {
        InvasionMeasure => "invasion rate",
        PathMeasure { Name: "extinction" } => "probability of extinction",
        _ => Label.Math(IsR0(measure) ? "R0" : measure.Name),
    };
}
