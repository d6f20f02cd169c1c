using Sirocco.Symbolic;

namespace Sirocco.Models;

/// <summary>What a declared figure shows.</summary>
internal enum DeclaredFigureKind
{
    /// <summary>The outputs against time.</summary>
    Paths,

    /// <summary>The outputs' histograms and densities over paths.</summary>
    Histogram,

    /// <summary>The invasion rate over two parameters.</summary>
    ThresholdMap,

    /// <summary>Measures against one parameter.</summary>
    Curve,

    /// <summary>The outputs' equilibrium values against one parameter.</summary>
    Bifurcation,

    /// <summary>The rank correlation of measures with the axes' parameters, or with all that have a range.</summary>
    Sensitivity,
}

/// <summary>A parameter that a figure sweeps.</summary>
internal sealed record FigureAxis(string Parameter, double From, double To, bool IsLogarithmic);

/// <summary>One of the settings that a figure compares: a scenario, or a value of one parameter.</summary>
/// <param name="Label">For the legend or the panel's heading: <c>beta2 = 0.011</c>.</param>
internal sealed record FigureVariant(string Label, string? Scenario, NamedValue? Override)
{
    public Model Apply(Model model) => Override is { } change ? model.With(change.Name, change.Value) : model.WithScenario(Scenario!);
}

/// <summary>A <c>figure</c> statement. A setting that is null is left to whoever draws it.</summary>
/// <param name="Name">Unique in the file whatever its case, and safe in a file name.</param>
internal sealed record DeclaredFigure(string Name, string Caption, DeclaredFigureKind Kind)
{
    public string? Scenario { get; init; }

    public ImmutableArray<NamedValue> Overrides { get; init; } = [];

    /// <summary>The states, lets or formulas to show, for paths, histograms and bifurcation diagrams; never empty for those.</summary>
    public ImmutableArray<NamedValue> Outputs { get; init; } = [];

    /// <summary>For curves and sensitivities, each as <c>sweep --measure</c> takes it.</summary>
    public ImmutableArray<string> Measures { get; init; } = [];

    /// <summary>Settings drawn as curves in one panel.</summary>
    public ImmutableArray<FigureVariant> Curves { get; init; } = [];

    /// <summary>Settings drawn side by side, each in panels of its own.</summary>
    public ImmutableArray<FigureVariant> Panels { get; init; } = [];

    /// <summary>The swept parameters, the horizontal one first.</summary>
    public ImmutableArray<FigureAxis> Axes { get; init; } = [];

    /// <summary>A histogram's one or two times, in increasing order; none means the horizon.</summary>
    public ImmutableArray<double> Times { get; init; } = [];

    /// <summary>All outputs share a panel, instead of having one each.</summary>
    public bool IsTogether { get; init; }

    /// <summary>The median and the band over <see cref="Paths"/> paths are drawn behind the samples.</summary>
    public bool HasBand { get; init; }

    public bool HasNoiseFree { get; init; }

    /// <summary>The outputs' axis is logarithmic.</summary>
    public bool IsLogarithmic { get; init; }

    /// <summary>How many sample paths are drawn.</summary>
    public int Samples { get; init; } = 1;

    /// <summary>How many paths are simulated, for a band, a histogram or a simulated measure.</summary>
    public int? Paths { get; init; }

    /// <summary>The points along each axis, or the size of a sensitivity's sample.</summary>
    public int? Points { get; init; }

    /// <summary>A valid value of <c>--method</c>.</summary>
    public string? Method { get; init; }

    public Expr? Horizon { get; init; }

    public double? Step { get; init; }

    /// <summary>The model with the figure's scenario and overrides; variants apply after these.</summary>
    public Model Apply(Model model) =>
        Overrides.Aggregate(Scenario is null ? model : model.WithScenario(Scenario), (changed, change) => changed.With(change.Name, change.Value));
}
