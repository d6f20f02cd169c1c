using System.Text.Json.Nodes;
using Sirocco.Analysis;
using Sirocco.Statistics;

namespace Sirocco.Reporting;

/// <summary>A stationary law as JSON, CSV and rows of a table, and the settings that make it again.</summary>
internal static class StationaryRecord
{
    /// <summary>Enough for smooth histograms at single times.</summary>
    public const int DefaultPaths = 4000;

    public static ImmutableArray<string> MomentHeaders { get; } = ["state", "mean ± se", "step bias", "sd ± se", "Gaussian mean", "Gaussian sd"];

    public static ImmutableArray<string> QuantileHeaders { get; } = ["state", "5%", "median", "95%", "two times"];

    public static Provenance With(this Provenance provenance, StationaryLaw law) => provenance
        .With("method", law.Plan.Method.Name())
        .With("time", law.Plan.Horizon)
        .With("dt", double.IsFinite(law.Plan.Dt) ? law.Plan.Dt : null)
        .With("paths", (long)law.Plan.Paths)
        .With("seed", law.Plan.Seed);

    public static double EarlierTime(StationaryLaw law) => law.Plan.TimeAt(law.Plan.EarlierIndex);

    public static string[] MomentRow(StationaryState state) =>
    [
        state.Name,
        state.Mean is null ? Describe(state.Outcome) : Cell(state.Mean),
        state.StepBias is { } bias ? Numbers.WithError(bias, errorDigits: 1) : Numbers.Missing,
        Cell(state.Sd),
        Numbers.Significant(state.Gaussian?.Mean ?? double.NaN, 6),
        Numbers.Significant(state.Gaussian?.Sd ?? double.NaN),
    ];

    public static string[] QuantileRow(StationaryState state, StationaryLaw law) =>
    [
        state.Name,
        .. new[] { state.Q05, state.Median, state.Q95 }.Select(Cell),
        law.ChanceDistance >= 1 ? Numbers.Missing : Numbers.Fixed(state.Picture.Distance, 3),
    ];

    /// <summary>Explains the rows.</summary>
    public static string Note(StationaryLaw law) =>
        (law.NoGaussian is { } reason ? $"There is no small-noise Gaussian approximation. {reason} " : "The Gaussian is the small-noise approximation at the stable equilibrium. ")
        + $"'Two times' is the Kolmogorov-Smirnov distance between the distribution functions at t = {Numbers.Short(EarlierTime(law), 8)} and t = {Numbers.Short(law.Plan.Horizon, 8)}"
        + (law.ChanceDistance < 1 ? $"; chance alone exceeds {Numbers.Fixed(law.ChanceDistance, 3)} once in a hundred." : ", which needs more paths.");

    public static string Sampling(StationaryLaw law) =>
        $"{Numbers.Count(law.Plan.Paths, "path")} to t = {Numbers.Short(law.Plan.Horizon, 8)}, "
        + (law.Start is { } start ? $"{start} and " : "") + $"averaged after a burn-in of {Numbers.Short(law.BurnIn)}; "
        + $"method {law.Plan.Method.Name()}{(double.IsFinite(law.Plan.Dt) ? $", step {Numbers.Exact(law.Plan.Dt)}" : "")}, seed {law.Plan.Seed}";

    public static JsonObject ToJson(StationaryLaw law, Provenance provenance) => new()
    {
        ["settings"] = new JsonObject
        {
            ["method"] = law.Plan.Method.Name(),
            ["dt"] = law.Plan.Dt,
            ["time"] = law.Plan.Horizon,
            ["paths"] = law.Plan.Paths,
            ["seed"] = law.Plan.Seed,
        },
        ["converged"] = law.Converged,
        ["finding"] = law.Headline,
        ["burn_in"] = law.BurnIn,
        ["states"] = Json.Object(law.States, state => state.Name, ToJson),
        ["comparison"] = new JsonObject { ["times"] = Json.Array([EarlierTime(law), law.Plan.Horizon]), ["chance_distance"] = law.ChanceDistance },
        ["warnings"] = Json.Array(law.Warnings),
        ["provenance"] = provenance.ToJson(),
    };

    /// <summary>The histograms and kernel densities, one row for each bin or point.</summary>
    public static void WriteCsv(StationaryLaw law, Stream stream)
    {
        using var csv = new CsvWriter(stream);
        csv.Row("state", "scale", "sample", "estimate", "from", "to", "density");
        foreach (var state in law.States)
        {
            var picture = state.Picture;
            (string, Density?)[] samples = [("after burn-in", picture.Pooled), ($"t = {Numbers.Exact(EarlierTime(law))}", picture.Earlier), ($"t = {Numbers.Exact(law.Plan.Horizon)}", picture.Later)];
            foreach (var (sample, density) in samples)
            {
                var bins = density?.Heights.Select((height, i) => ("histogram", density.Edges[i], density.Edges[i + 1], height)) ?? [];
                foreach (var (estimate, from, to, value) in bins.Concat(density?.X.Zip(density.Y, (x, y) => ("kernel", x, x, y)) ?? []))
                {
                    csv.Cell(state.Name).Cell(picture.IsLogarithmic ? "log10" : "linear").Cell(sample).Cell(estimate).Cell(from).Cell(to).Cell(value).EndRow();
                }
            }
        }
    }

    private static string Describe(LongRun outcome) => outcome switch
    {
        LongRun.Settled => "settled",
        LongRun.HeavyTailed => "heavy tails",
        LongRun.DiesOut => "dies out",
        _ => "not converged",
    };

    private static string Cell(Estimate? estimate) => estimate is { } value ? Numbers.WithError(value) : Numbers.Missing;

    private static JsonObject? OrNull(Estimate? estimate) => estimate is { } value ? Json.Of(value) : null;

    private static JsonObject ToJson(StationaryState state) => new()
    {
        ["status"] = Describe(state.Outcome).Replace(' ', '-'),
        ["mean"] = state.Mean?.Value,
        ["se"] = state.Mean?.Se,
        ["sd"] = state.Sd?.Value,
        ["sd_se"] = state.Sd?.Se,
        ["q05"] = state.Q05?.Value,
        ["q05_se"] = state.Q05?.Se,
        ["median"] = state.Median?.Value,
        ["median_se"] = state.Median?.Se,
        ["q95"] = state.Q95?.Value,
        ["q95_se"] = state.Q95?.Se,
        ["step_bias"] = OrNull(state.StepBias),
        ["gaussian"] = state.Gaussian is var (mean, sd) ? new JsonObject { ["mean"] = mean, ["sd"] = sd } : null,
        ["distance"] = state.Picture.Distance,
    };
}
