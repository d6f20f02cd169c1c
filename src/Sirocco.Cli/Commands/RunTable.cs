using Sirocco.Reporting;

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
        Print(screen, RunRows.Finals(ensemble));
        if (ensemble.Totals.Outbreaks is { } outbreaks)
        {
            Print(screen, RunRows.Outbreaks(outbreaks));
            Array.ForEach(RunRows.Extinction(outbreaks), line => screen.Paragraph(line, indent: 2));
            screen.Line();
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

    private static void Print(Screen screen, string[][] rows)
    {
        var table = new TextTable(rows[0]);
        Array.ForEach(rows[1..], row => table.Add(row));
        table.Print(screen);
        screen.Line();
    }
}
