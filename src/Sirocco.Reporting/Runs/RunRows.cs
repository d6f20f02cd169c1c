using Sirocco.Simulation;

namespace Sirocco.Reporting;

/// <summary>A run's numbers as the rows of tables, the headings first.</summary>
internal static class RunRows
{
    private static readonly string[] Statistics = ["mean ± se", "sd", "5%", "median", "95%"];

    /// <summary>Each output at the horizon.</summary>
    public static string[][] Finals(Ensemble ensemble)
    {
        var biasColumns = ensemble.Plan.Step is null ? 0 : 1;
        string[] headings =
        [
            $"t = {Numbers.Short(ensemble.Plan.Horizon, 10)}",
            .. ensemble.Paths == 1 ? ["value"] : Statistics,
            .. Enumerable.Repeat("step bias", biasColumns),
        ];
        return [headings, .. ensemble.Names.Select(Row)];

        string[] Row(string name) =>
        [
            name,
            .. ensemble.Paths == 1 ? [Numbers.Significant(ensemble.Final(name).Mean, 7)] : Cells(ensemble.Final(name)),
            .. Enumerable.Repeat(
                ensemble.StepBias(name) is { } bias ? Numbers.WithError(bias, errorDigits: 1) : "unknown", biasColumns),
        ];
    }

    public static string[][] Outbreaks(OutbreakSummary outbreaks) =>
    [
        ["outbreak", .. Statistics],
        ["final size", .. Cells(outbreaks.FinalSize)],
        ["peak", .. Cells(outbreaks.Peak)],
        ["time of peak", .. Cells(outbreaks.PeakTime)],
        ["time of extinction", .. Cells(outbreaks.ExtinctionTime)],
    ];

    /// <summary>The lines that follow the table of outbreaks.</summary>
    public static string[] Extinction(OutbreakSummary outbreaks) =>
    [
        $"Probability of extinction by the horizon: {Numbers.WithError(outbreaks.Extinction)}",
        $"Probability of early extinction, with at most {Numbers.Short(outbreaks.EarlySize)} {(outbreaks.EarlySize == 1 ? "case" : "cases")}: {Numbers.WithError(outbreaks.EarlyExtinction)}",
    ];

    private static string[] Cells(Summary summary) =>
        [Numbers.WithError(new Estimate(summary.Mean, summary.Se)), .. new[] { summary.Sd, summary.Q05, summary.Median, summary.Q95 }.Select(value => Numbers.Significant(value))];
}
