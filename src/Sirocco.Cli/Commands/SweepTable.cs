using Sirocco.Reporting;
using Sirocco.Sweeps;

namespace Sirocco.Cli;

/// <summary>What <c>sweep</c> prints.</summary>
/// <param name="notes">The figure's.</param>
/// <param name="hasTable">The points are in a file.</param>
internal sealed class SweepTable(Sweep sweep, IReadOnlyList<Sensitivity> sensitivities, ImmutableArray<string> notes, bool hasTable)
{
    private const int MostRows = 64;

    private SweepPoints Points => sweep.Plan.Points;

    /// <param name="files">The files that were written.</param>
    public void Present(Invocation call, Provenance provenance, IReadOnlyList<string> files)
    {
        if (call.WantsJson)
        {
            var document = SweepRecord.ToJson(sweep, sensitivities, provenance, withRows: !hasTable);
            (document["notes"], document["files"]) = (Json.Array(notes), Json.Array(files));
            call.PrintJson(document);
            return;
        }

        var screen = call.Out;
        var showsRows = sweep.Count <= MostRows && !Points.IsSample;
        screen.Heading(sweep.Plan.Model);
        (showsRows ? Rows() : Ranges()).Print(screen);
        screen.Line();
        foreach (var sensitivity in sensitivities.Where(each => each.Problem is null))
        {
            Correlations(sensitivity).Print(screen);
            screen.Line();
        }

        var shape = Points.IsSample ? $"a Latin hypercube sample, seed {sweep.Plan.Seed}" : $"a grid of {string.Join(" by ", sweep.Axes.Select(axis => axis.Count))}";
        var points = $"{Numbers.Count(sweep.Count)}{(sweep.Axes.Count > 1 || Points.IsSample ? ", " + shape : "")}{(showsRows || hasTable ? "" : "; add --out FILE.csv to keep them")}";
        screen.Footer(Account().Prepend(("Points", points)), files, provenance.CommandLine);
    }

    private static string Cell(Estimate estimate) => estimate.Se > 0 ? Numbers.WithError(estimate) : Numbers.Significant(estimate.Value, 5);

    private static TextTable Correlations(Sensitivity sensitivity)
    {
        var table = new TextTable($"{sensitivity.Measure} follows", "partial rank correlation", "95% from", "to");
        foreach (var (parameter, value, low, high) in sensitivity.Correlations)
        {
            table.Add(parameter, Numbers.Fixed(value, 3), Numbers.Fixed(low, 3), Numbers.Fixed(high, 3));
        }

        return table;
    }

    private IEnumerable<(string Label, string Text)> Account()
    {
        if (sweep.Plan.Simulation is { } paths)
        {
            var each = paths.Method == Method.Ode ? "the noise-free solution" : $"{Numbers.Count(paths.Paths, "path")} at each point on the same random numbers, seed {sweep.Plan.Seed}";
            yield return ("Method", $"{paths.Method.Name()}, {each}, to t = {Numbers.Short(paths.Horizon, 10)}");
            if (double.IsFinite(paths.Dt))
            {
                yield return ("Step", $"{Numbers.Short(paths.Dt, 6)}, {(paths.WasStepChosen ? "the shortest that any pilot point needed" : "as given")}");
            }

            if (paths.Measures.Any(measure => measure is { Statistic: PathStatistic.Extinction, Level: null }))
            {
                yield return ("Extinct", paths.CountsIndividuals ? "no one is infected at some time up to the horizon" : $"at the horizon, the infected are at most {Numbers.Short(PathWatch.ExtinctShare)} of their initial total");
            }
        }

        if (!notes.IsEmpty)
        {
            yield return ("Figure", string.Join(' ', notes));
        }
    }

    private TextTable Rows()
    {
        var table = new TextTable([.. sweep.Axes.Select(axis => axis.Name), .. sweep.Measures]);
        foreach (var (point, result) in sweep.Results.Index())
        {
            table.Add([.. sweep.Axes.Select((_, axis) => Numbers.Short(Points.Value(point, axis), 6)), .. result.Readings.Select(reading => Cell(reading.Estimate))]);
        }

        return table;
    }

    private TextTable Ranges()
    {
        var table = new TextTable("measure", "lowest", "median", "highest", "points with a value");
        foreach (var measure in sweep.Measures)
        {
            var known = sweep.Estimates(measure).Where(estimate => !double.IsNaN(estimate.Value)).OrderBy(estimate => estimate.Value).ToList();
            int[] ranks = [0, known.Count / 2, known.Count - 1];
            table.Add([measure, .. ranks.Select(rank => known.Count == 0 ? Numbers.Missing : Cell(known[rank])), Numbers.Count(known.Count)]);
        }

        return table;
    }
}
