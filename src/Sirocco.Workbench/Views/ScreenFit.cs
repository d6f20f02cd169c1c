using Sirocco.Reporting.Figures;

namespace Sirocco.Workbench;

/// <summary>Arranges a figure's panels to fill the room that the page has, with lettering of a constant size.</summary>
internal static class ScreenFit
{
    public const double PixelsPerPoint = 1.45;

    // In points: what axes take from each panel, and the legend from the whole.
    private const double BesidePanel = 42;
    private const double AroundPanel = 42;
    private const double Legend = 26;
    private const double ColorBar = 60;
    private const double LowestPanel = 60;
    private const double NarrowestPanel = 85;

    public static Drawing Of(Figure figure, double? pixelsWide, double? pixelsHigh)
    {
        if (pixelsWide is not { } wide || pixelsHigh is not { } high)
        {
            return new Drawing(figure);
        }

        var (width, height) = (Math.Clamp(wide / PixelsPerPoint, 180, 2000), Math.Clamp(high / PixelsPerPoint, 100, 2000));
        var guess = new Drawing(Arranged(figure, width, height));

        // How many lines the legend and the title take is known only once they are laid out.
        return guess.Height > height ? new Drawing(Arranged(figure, width, height - (guess.Height - height))) : guess;
    }

    private static Figure Arranged(Figure figure, double width, double height)
    {
        var count = figure.Panels.Length;
        var beside = BesidePanel + (figure.Panels.Any(panel => panel.Layers.Any(layer => layer is HeatMap)) ? ColorBar : 0);
        var best = Enumerable.Range(1, count)
            .Select(columns => (Columns: columns, Width: (width / columns) - beside, Height: ((height - Legend) / Math.Ceiling((double)count / columns)) - AroundPanel))
            .Where(grid => grid.Columns == 1 || grid.Width >= NarrowestPanel)
            .MaxBy(grid => Math.Min(grid.Width, 1.3 * grid.Height));
        var panelHeight = Math.Min(Math.Max(best.Height, count == 1 ? 2 * LowestPanel : LowestPanel), best.Width);
        var panelWidth = Math.Min(best.Width, (count == 1 ? 2.5 : 4) * panelHeight);
        return figure with { Columns = best.Columns, Width = best.Columns * (panelWidth + beside), Aspect = panelHeight / panelWidth };
    }
}
