namespace Sirocco.Reporting.Figures;

internal enum Dash
{
    Solid,
    Dashed,
    Dotted,
    DashDot,
}

internal enum Hatch
{
    /// <summary>An outline only.</summary>
    None,
    Rising,
    Falling,
    Vertical,
    Horizontal,
}

/// <summary>Something drawn in a panel. A NaN leaves a gap.</summary>
/// <param name="Name">Names it in the figure's data and in the legend, where layers of one name share an entry.</param>
internal abstract record Layer(Label Name)
{
    public Color Color { get; init; } = Palette.Blue;

    public bool InLegend { get; init; } = true;

    /// <summary>The width of its line, in points.</summary>
    public double Width { get; init; } = 1.2;

    public Dash Dash { get; init; }
}

internal sealed record Line(Label Name, IReadOnlyList<double> X, IReadOnlyList<double> Y) : Layer(Name)
{
    /// <summary>Each value holds until the next, as counts do.</summary>
    public bool IsStepped { get; init; }
}

/// <summary>Round markers.</summary>
internal sealed record Points(Label Name, IReadOnlyList<double> X, IReadOnlyList<double> Y) : Layer(Name)
{
    public bool IsHollow { get; init; }

    public double Radius { get; init; } = 2.6;
}

/// <summary>The area between two curves, in a tint of the colour.</summary>
internal sealed record Band(Label Name, IReadOnlyList<double> X, IReadOnlyList<double> Low, IReadOnlyList<double> High) : Layer(Name);

/// <param name="Edges">One more than there are heights.</param>
internal sealed record Histogram(Label Name, IReadOnlyList<double> Edges, IReadOnlyList<double> Heights) : Layer(Name);

/// <summary>A horizontal bar from zero, with its interval, for each of the vertical axis's <see cref="Axis.Categories"/>.</summary>
internal sealed record Bars(Label Name, IReadOnlyList<double> Values, IReadOnlyList<double> Low, IReadOnlyList<double> High) : Layer(Name);

/// <summary>A reference line across the panel.</summary>
internal sealed record Rule(Label Name, double Value, bool IsVertical = false) : Layer(Name);

/// <summary>Values at the crossings of rising coordinates, at least two each way.</summary>
/// <param name="Values">Indexed by x and then by y.</param>
internal sealed record Grid(IReadOnlyList<double> X, IReadOnlyList<double> Y, double[,] Values);

/// <summary>A grid in colour, with a colour bar that bears the name. A NaN is grey.</summary>
internal sealed record HeatMap(Label Name, Grid Grid) : Layer(Name)
{
    /// <summary>If given, values below it are blue and values above it red, each side on its own scale.</summary>
    public double? Center { get; init; }
}

/// <summary>The line along which a grid crosses a level.</summary>
internal sealed record Contour(Label Name, Grid Grid, double Level) : Layer(Name);

/// <summary>Where a grid is positive, outlined and hatched. A margin that passes smoothly through zero gives a smooth edge.</summary>
internal sealed record Region(Label Name, Grid Grid, Hatch Hatch) : Layer(Name);
