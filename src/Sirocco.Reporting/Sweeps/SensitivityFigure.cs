using Sirocco.Reporting.Figures;
using Sirocco.Sweeps;

namespace Sirocco.Reporting;

/// <summary>Partial rank correlations as bars, the strongest first, in a panel for each measure.</summary>
internal static class SensitivityFigure
{
    private const int MostBars = 30;

    public static SweepFigure Of(IReadOnlyList<Sensitivity> sensitivities) => new(
        new Figure([.. sensitivities.Select(PanelOf)]),
        ["Bars are partial rank correlations, with 95% intervals."],
        [
            .. sensitivities.Select(each => each.Problem).OfType<string>(),
            .. sensitivities.Where(each => each.Correlations.Length > MostBars).Select(each => $"The figure has room for the {MostBars} strongest correlations of {each.Measure}."),
        ]);

    private static Panel PanelOf(Sensitivity sensitivity)
    {
        var shown = sensitivity.Correlations.Take(MostBars).ToList();
        return new Panel(
            new Axis("partial rank correlation") { Min = -1, Max = 1 },
            new Axis("") { Categories = shown.Count == 0 ? ["none"] : [.. shown.Select(each => Label.Math(each.Parameter))] },
            [
                new Bars("correlation", [.. shown.Select(each => each.Value)], [.. shown.Select(each => each.Low)], [.. shown.Select(each => each.High)]) { InLegend = false },
                new Rule("zero", 0, IsVertical: true) { Color = Palette.Ink, Width = 0.6, InLegend = false },
            ])
        {
            Title = sensitivity.Measure switch { "r0" => Label.Math("R0"), "invasion" => "invasion rate", var name => Label.Math(name) },
        };
    }
}
