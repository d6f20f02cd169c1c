using System.Text.Json.Nodes;
using Sirocco.Simulation;

namespace Sirocco.Reporting;

/// <summary>An ensemble as JSON and CSV, and the settings that make it again.</summary>
internal static class RunRecord
{
    /// <summary>The method as <c>--method</c> takes it.</summary>
    public static string Name(this Method method) => method.ToString().ToLowerInvariant();

    /// <summary>Adds a run's settings, with every default filled in.</summary>
    /// <param name="every">The time between outputs, if one was asked for.</param>
    public static Provenance With(this Provenance provenance, RunPlan plan, double? every = null) => provenance
        .With("method", plan.Method.Name())
        .With("time", plan.Horizon)
        .With("dt", double.IsFinite(plan.Dt) ? plan.Dt : null)
        .With("every", every)
        .With("paths", plan.Paths)
        .With("seed", plan.Seed);

    public static JsonObject ToJson(Ensemble ensemble, Provenance provenance) => new()
    {
        ["settings"] = new JsonObject
        {
            ["method"] = ensemble.Method.Name(),
            ["dt"] = ensemble.Dt,
            ["time"] = ensemble.Plan.Horizon,
            ["paths"] = ensemble.Paths,
            ["seed"] = ensemble.Seed,
        },
        ["final"] = Json.Object(ensemble.Names, name => name, name => Json.Of(ensemble.Final(name))),
        ["step"] = ensemble.Plan.Step is { } step ? ToJson(step, ensemble) : null,
        ["negative_paths"] = ensemble.NegativePaths,
        ["boundary_paths"] = ensemble.Totals.BoundaryPaths,
        ["underflow_paths"] = ensemble.Totals.UnderflowPaths,
        ["coarse_paths"] = ensemble.Totals.CoarsePaths,
        ["failed_paths"] = ensemble.FailedPaths,
        ["failures"] = Json.Array(
            ensemble.Totals.Failures, each => new JsonObject { ["path"] = each.Path + 1, ["time"] = each.Failure.Time, ["reason"] = each.Failure.Reason }),
        ["outbreaks"] = ensemble.Totals.Outbreaks is { } outbreaks ? ToJson(outbreaks) : null,
        ["warnings"] = Json.Array(ensemble.Warnings),
        ["provenance"] = provenance.ToJson(),
    };

    /// <summary>One row for each output time.</summary>
    public static void WriteCsv(Ensemble ensemble, Stream stream)
    {
        using var csv = new CsvWriter(stream);
        string[] statistics = ["mean", "sd", "q05", "median", "q95"];
        csv.Row(ensemble.Names.SelectMany(name => statistics.Select(statistic => $"{name}_{statistic}")).Prepend("t"));
        var series = ensemble.Names.Select(ensemble.Series).ToList();
        foreach (var (row, time) in ensemble.Times.Index())
        {
            csv.Cell(time);
            foreach (var summary in series.Select(each => each[row]))
            {
                csv.Cell(summary.Mean).Cell(summary.Sd).Cell(summary.Q05).Cell(summary.Median).Cell(summary.Q95);
            }

            csv.EndRow();
        }
    }

    private static JsonObject ToJson(StepReport step, Ensemble ensemble) => new()
    {
        ["chosen"] = step.WasChosen,
        ["bias"] = Json.Object(
            ensemble.Names,
            name => name,
            name => Json.Of(ensemble.StepBias(name) ?? new Estimate(double.NaN, double.NaN))),
    };

    private static JsonObject ToJson(OutbreakSummary outbreaks) => new()
    {
        ["extinction"] = Json.Of(outbreaks.Extinction),
        ["early_extinction"] = Json.Of(outbreaks.EarlyExtinction),
        ["early_size"] = outbreaks.EarlySize,
        ["extinction_time"] = Json.Of(outbreaks.ExtinctionTime),
        ["final_size"] = Json.Of(outbreaks.FinalSize),
        ["peak"] = Json.Of(outbreaks.Peak),
        ["peak_time"] = Json.Of(outbreaks.PeakTime),
    };
}
