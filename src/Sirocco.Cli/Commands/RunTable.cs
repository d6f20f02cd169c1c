using Sirocco.Reporting;
using Sirocco.Simulation;

namespace Sirocco.Cli;

/// <summary>What <c>run</c> prints.</summary>
internal static class RunTable
{
    private const int LabelWidth = 10;

    /// <param name="files">The files that were written.</param>
    public static void Present(Invocation call, Ensemble ensemble, Provenance provenance, IReadOnlyList<string> files)
    {
        if (call.WantsJson)
        {
            var document = RunRecord.ToJson(ensemble, provenance);
            document["files"] = Json.Array(files);
            call.PrintJson(document);
            return;
        }

        var screen = call.Out;
        screen.Heading(ensemble.Model);
        Finals(ensemble).Print(screen);
        screen.Line();
        if (ensemble.Totals.Outbreaks is { } outbreaks)
        {
            PrintOutbreaks(screen, outbreaks);
        }

        screen.Labelled("  Method", RunWords.Method(ensemble), LabelWidth);
        if (ensemble.Dt is not null)
        {
            screen.Labelled("  Step", RunWords.Step(ensemble), LabelWidth);
        }

        if (ensemble.Method != Method.Ode)
        {
            screen.Labelled("  Paths", RunWords.Tally(ensemble), LabelWidth);
        }

        if (files.Count > 0)
        {
            screen.Labelled("  Wrote", string.Join(", ", files), LabelWidth);
        }

        // A command must stay on one line to be copied.
        screen.Write("  Repeat".PadRight(LabelWidth), Style.Dim);
        screen.Line(provenance.CommandLine);
    }

    private static TextTable Finals(Ensemble ensemble)
    {
        var corner = $"t = {Numbers.Short(ensemble.Plan.Horizon, 10)}";
        var biases = ensemble.Plan.Step?.FinalBias ?? [];
        string[] statistics = ensemble.Paths == 1 ? ["value"] : ["mean ± se", "sd", "5%", "median", "95%"];
        var table = new TextTable([corner, .. statistics, .. Enumerable.Repeat("step bias", biases.IsEmpty ? 0 : 1)]);
        foreach (var (index, name) in ensemble.Names.Index())
        {
            var final = ensemble.Final(name);
            string[] cells = ensemble.Paths == 1 ? [Numbers.Significant(final.Mean, 7)] : Cells(final);
            table.Add([name, .. cells, .. index < biases.Length ? new[] { Numbers.WithError(biases[index], errorDigits: 1) } : []]);
        }

        return table;
    }

    private static string[] Cells(Summary summary) =>
        [Numbers.WithError(new Estimate(summary.Mean, summary.Se)), .. new[] { summary.Sd, summary.Q05, summary.Median, summary.Q95 }.Select(value => Numbers.Significant(value))];

    private static void PrintOutbreaks(Screen screen, OutbreakSummary outbreaks)
    {
        var table = new TextTable("outbreak", "mean ± se", "sd", "5%", "median", "95%");
        table.Add(["final size", .. Cells(outbreaks.FinalSize)]);
        table.Add(["peak", .. Cells(outbreaks.Peak)]);
        table.Add(["time of peak", .. Cells(outbreaks.PeakTime)]);
        table.Add(["time of extinction", .. Cells(outbreaks.ExtinctionTime)]);
        table.Print(screen);
        screen.Line();
        screen.Paragraph($"Probability of extinction by the horizon: {Numbers.WithError(outbreaks.Extinction)}", indent: 2);
        screen.Paragraph($"Probability of early extinction, with at most {Numbers.Short(outbreaks.EarlySize)} cases: {Numbers.WithError(outbreaks.EarlyExtinction)}", indent: 2);
        screen.Line();
    }
}
