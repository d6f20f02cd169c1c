using Sirocco.Reporting.Figures;

namespace Sirocco.Cli.Tests.Figures;

/// <summary>Figures that use every kind of layer and axis.</summary>
internal static class Gallery
{
    private static readonly double[] Times = Steps(0, 100, 201);

    public static Figure Map { get; } = new(new Panel(new Axis(Label.Math("beta1")), new Axis(Label.Math("sigma4")),
    [
        new HeatMap("invasion rate", Rates) { Center = 0 },
        new Region("Theorem 2 applies", GridOf((x, y) => y - (0.7 * x) - 0.005), Hatch.Rising) { Color = Palette.Ink, Width = 0.6 },
        new Region("Theorem 3 applies", GridOf((x, y) => 0.008 - double.Hypot(x - 0.04, y)), Hatch.Falling) { Color = Palette.Green, Width = 0.8 },
        new Contour("invasion rate = 0", Rates, 0) { Color = Palette.Ink },
        new Rule(Label.Math("R0 = 1"), 0.017, IsVertical: true) { Color = Palette.Ink, Dash = Dash.Dashed, Width = 0.9 },
        new Points("the model", [0.03], [0.004]) { Color = Palette.Ink, IsHollow = true },
    ]));

    public static Figure Mixed { get; } = new(
        new Panel(new Axis(Label.Math("time t")), new Axis(Label.Math("I_h")) { IsLog = true }, [new Line("decay", Times, [.. Times.Select(t => Math.Exp(-6.9 * t))])]),
        new Panel(new Axis(Label.Math("sigma^2")) { IsLog = true }, new Axis(Label.Math("mean of I")),
        [
            new Band("two standard errors", [1e-3, 1e-2, 1], [1e-7, 2e-7, 4e-7], [2e-7, 3e-7, 7e-7]),
            new Line("estimate", [1e-3, 1e-2, 1], [1.5e-7, 2.5e-7, 5e-7]) { Dash = Dash.DashDot, Color = Palette.Vermilion },
        ]),
        new Panel(new Axis(Label.Math("S")), new Axis("density"), [new Histogram("histogram", Steps(12, 18, 31), [.. Steps(-3, 3, 30).Select(z => Math.Exp(-z * z / 2))])])
        {
            Title = Label.Math("t = 400, beta2 = -1e-5"),
        },
        new Panel(new Axis("partial rank correlation"), new Axis("") { Categories = [Label.Math("Lambda"), Label.Math("mu"), Label.Math("birth_rate")] },
            [new Bars("correlation", [0.8, -0.5, 0.1], [0.7, -0.6, -0.1], [0.9, -0.4, 0.3]) { InLegend = false }]))
    {
        Title = "<b>Kouyaté</b> & \\emph{Модель} 模型: a title that is long enough to need a second line, which it gets without running off the page",
    };

    private static Grid Rates => GridOf((x, y) => (70 * x) - 1.2 - (2450 * y * y));

    public static double[] Steps(double from, double to, int count) => [.. Enumerable.Range(0, count).Select(i => double.Lerp(from, to, i / (count - 1.0)))];

    public static Grid GridOf(Func<double, double, double> value)
    {
        var steps = Steps(0, 0.05, 101);
        var values = new double[steps.Length, steps.Length];
        foreach (var (i, x) in steps.Index())
        {
            foreach (var (j, y) in steps.Index())
            {
                values[i, j] = value(x, y);
            }
        }

        return new Grid(steps, steps, values);
    }
}
