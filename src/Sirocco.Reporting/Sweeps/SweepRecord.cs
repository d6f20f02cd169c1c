using System.Text.Json.Nodes;
using Sirocco.Sweeps;

namespace Sirocco.Reporting;

/// <summary>A sweep as CSV and JSON, and the settings that make it again.</summary>
internal static class SweepRecord
{
    /// <summary>Adds a sweep's settings, with every default filled in.</summary>
    /// <param name="every">The time between looks at the paths, if one was asked for.</param>
    public static Provenance With(this Provenance provenance, SweepPlan plan, double? every = null)
    {
        var (points, paths) = (plan.Points, plan.Simulation);
        return provenance
            .WithEach("vary", [.. points.Axes.Select(axis => Text(axis, points.IsSample))])
            .With("sample", points.IsSample ? points.Count : (long?)null)
            .With("measure", string.Join(',', plan.Measures.Select(measure => measure.Name)))
            .With("method", paths?.Method.Name())
            .With("time", paths?.Horizon)
            .With("dt", paths is not null && double.IsFinite(paths.Dt) ? paths.Dt : null)
            .With("every", paths is null ? null : every)
            .With("paths", (long?)paths?.Paths)
            .With("seed", plan.Seed);
    }

    /// <summary>One row for each point: the varied names, the measures, their standard errors, what befell the paths, and a note.</summary>
    public static void WriteCsv(Sweep sweep, Stream stream)
    {
        using var csv = new CsvWriter(stream);
        var columns = Columns(sweep);
        csv.Row(columns.Select(column => column.Name).Append("note"));
        for (var point = 0; point < sweep.Count; point++)
        {
            foreach (var (_, value) in columns)
            {
                csv.Cell(value(point));
            }

            csv.Cell(sweep.Note(point)).EndRow();
        }
    }

    /// <param name="withRows">Includes what the CSV file would hold.</param>
    public static JsonObject ToJson(Sweep sweep, IReadOnlyList<Sensitivity> sensitivities, Provenance provenance, bool withRows)
    {
        var columns = Columns(sweep);
        return new JsonObject
        {
            ["points"] = sweep.Count,
            ["incomplete_points"] = IncompletePoints(sweep),
            ["varied"] = Json.Array(sweep.Axes.Select(axis => axis.Name)),
            ["measures"] = Json.Array(sweep.Measures),
            ["rows"] = withRows ? Json.Array(Enumerable.Range(0, sweep.Count), Row) : null,
            ["sensitivity"] = sensitivities.Count == 0 ? null : Json.Object(sensitivities, each => each.Measure, each => Json.Object(
                each.Correlations, correlation => correlation.Parameter, correlation => new JsonObject { ["prcc"] = correlation.Value, ["low"] = correlation.Low, ["high"] = correlation.High })),
            ["warnings"] = Json.Array(sweep.Warnings),
            ["provenance"] = provenance.ToJson(),
        };

        JsonObject Row(int point)
        {
            var row = Json.Object(columns.DistinctBy(column => column.Name), column => column.Name, column => column.Value(point));
            row.TryAdd("note", sweep.Note(point));
            return row;
        }
    }

    /// <summary>The points that have a note.</summary>
    public static int IncompletePoints(Sweep sweep) => sweep.Results.Count(result => result.Readings.Any(reading => reading.Problem is not null));

    /// <summary>As <c>--vary</c> takes it.</summary>
    private static string Text(SweepAxis axis, bool isSample) =>
        $"{axis.Name}={Numbers.Exact(axis.From)}:{Numbers.Exact(axis.To)}{(isSample ? "" : ":" + Numbers.Exact(axis.Count))}{(axis.IsLogarithmic ? ":log" : "")}";

    private static List<(string Name, Func<int, double> Value)> Columns(Sweep sweep)
    {
        var (plan, results) = (sweep.Plan, sweep.Results);
        List<(string, Func<int, double>)> counts =
        [
            ("negative_paths", point => results[point].Paths.Negative),
            ("boundary_paths", point => results[point].Paths.Boundary),
            ("failed_paths", point => results[point].Paths.Failed),
        ];
        return
        [
            .. plan.Points.Axes.Select((axis, i) => Column(axis.Name, point => plan.Points.Value(point, i))),
            .. plan.Measures.Select((measure, i) => Column(measure.Name, point => results[point].Readings[i].Estimate.Value)),
            .. plan.Measures.Index().Where(each => each.Item is not FormulaMeasure).Select(each => Column(each.Item.Name + "_se", point => results[point].Readings[each.Index].Estimate.Se)),
            .. plan.Simulation is null ? [] : counts,
        ];

        static (string, Func<int, double>) Column(string name, Func<int, double> value) => (name, value);
    }
}
