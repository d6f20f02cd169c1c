using Sirocco.Models;
using Sirocco.Sweeps;

namespace Sirocco;

/// <summary>What was measured at each point of a sweep. On a grid, the last axis changes fastest.</summary>
public sealed partial class Sweep
{
    internal Sweep(SweepPlan plan, ImmutableArray<PointResult> results, CancellationToken cancellation)
    {
        Plan = plan;
        Results = results;
        SpotChecks = SpotCheck.Of(plan, results, cancellation);
        RunWarnings = [.. plan.Warnings, .. SweepWarnings.Of(plan, results)];
    }

    /// <summary>The number of points.</summary>
    public int Count => Results.Length;

    /// <summary>What was varied.</summary>
    public IReadOnlyList<SweepAxis> Axes => Plan.Points.Axes;

    /// <summary>What was measured.</summary>
    public IReadOnlyList<string> Measures => [.. Plan.Measures.Select(measure => measure.Name)];

    internal ImmutableArray<string> RunWarnings { get; }

    internal List<SpotCheck> SpotChecks { get; }

    internal SweepPlan Plan { get; }

    internal ImmutableArray<PointResult> Results { get; }

    /// <summary>A varied name's value at each point.</summary>
    /// <exception cref="InputException">The name was not varied.</exception>
    public IReadOnlyList<double> Values(string name)
    {
        var axis = Find(name, [.. Axes.Select(each => each.Name)], "varied");
        return [.. Enumerable.Range(0, Count).Select(point => Plan.Points.Value(point, axis))];
    }

    /// <summary>A measure at each point; NaN where it has no value, and then <see cref="Note"/> says why.</summary>
    /// <exception cref="InputException">There is no such measure.</exception>
    public IReadOnlyList<Estimate> Estimates(string measure)
    {
        var column = Find(measure, [.. Measures], "measured");
        return [.. Results.Select(result => result.Readings[column].Estimate)];
    }

    /// <summary>What went wrong at a point, counted from 0; null if nothing did.</summary>
    public string? Note(int point) => Results[point].Note(Plan.Measures);

    private static int Find(string name, List<string> names, string verb) => names.IndexOf(name) is >= 0 and var index
        ? index
        : throw new InputException($"'{name}' was not {verb}. {Spelling.Hint(name, names)}");
}
