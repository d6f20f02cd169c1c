using Sirocco.Reporting;

namespace Sirocco.Cli;

/// <summary>What <c>run</c> prints.</summary>
internal static class RunTable
{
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
        screen.Table(RunRows.Finals(ensemble));
        if (ensemble.Totals.Outbreaks is { } outbreaks)
        {
            screen.Table(RunRows.Outbreaks(outbreaks));
            Array.ForEach(RunRows.Extinction(outbreaks), line => screen.Paragraph(line, indent: 2));
            screen.Line();
        }

        screen.Footer(Facts(ensemble), files, provenance.CommandLine);
    }

    private static IEnumerable<(string Label, string Text)> Facts(Ensemble ensemble)
    {
        yield return ("Method", RunWords.Method(ensemble));
        if (ensemble.Dt is not null)
        {
            yield return ("Step", RunWords.Step(ensemble));
        }

        if (ensemble.Method != Method.Ode)
        {
            yield return ("Paths", RunWords.Tally(ensemble));
        }
    }
}
