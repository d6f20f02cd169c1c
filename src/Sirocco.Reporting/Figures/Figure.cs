namespace Sirocco.Reporting.Figures;

/// <summary>Says what a figure shows, not how it is laid out. One legend, below the panels, serves them all.</summary>
internal sealed record Figure(params ImmutableArray<Panel> Panels)
{
    /// <summary>A journal's full text width, 178 mm, in points.</summary>
    public const double FullWidth = 504;

    /// <summary>Drawn above the panels. A figure that gets a caption needs none.</summary>
    public Label? Title { get; init; }

    /// <summary>Panels to a row. By default up to three.</summary>
    public int? Columns { get; init; }

    /// <summary>In points. By default <see cref="FullWidth"/>, or less for a single panel.</summary>
    public double? Width { get; init; }

    /// <summary>A data area's height over its width.</summary>
    public double? Aspect { get; init; }

    /// <summary>A sentence for each panel with values that its axis cannot show.</summary>
    public IEnumerable<string> Omissions =>
        from panel in Panels
        where panel.Y.IsLog
        let count = panel.Layers.Where(layer => layer is Line or Band or Points).Sum(layer => LayerPainter.Extent(layer).Y.Count(value => value <= 0))
        where count > 0
        let inBand = panel.Layers.OfType<Band>().Any(band => LayerPainter.Extent(band).Y.Any(value => value <= 0))
        select $"The logarithmic axis leaves out {Numbers.Count(count, "value")} of {panel.Y.Label.Text}{(inBand ? ", or of its band's edges," : "")} at or below zero.";
}

/// <summary>Layers on one pair of axes, drawn in order.</summary>
internal sealed record Panel(Axis X, Axis Y, ImmutableArray<Layer> Layers)
{
    public Label? Title { get; init; }
}

/// <summary>An axis. It covers the data unless it is given limits.</summary>
internal sealed record Axis(Label Label)
{
    /// <summary>Values of zero or less lie below such an axis.</summary>
    public bool IsLog { get; init; }

    public double? Min { get; init; }

    public double? Max { get; init; }

    /// <summary>Names in place of numbers, from the top down, for <see cref="Bars"/>.</summary>
    public ImmutableArray<Label> Categories { get; init; } = [];
}
