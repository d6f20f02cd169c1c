using System.CommandLine;
using Sirocco.Analysis;
using Sirocco.Reporting;
using Sirocco.Reporting.Figures;

namespace Sirocco.Cli;

internal sealed class StationaryCommand : Subcommand
{
    private readonly ModelOptions modelOptions;
    private readonly RunOptions runOptions;
    private readonly Option<string?> densityPath;
    private readonly Option<string?> plotPath;

    public StationaryCommand()
        : base("stationary", "Estimate the long-run distribution of the states")
    {
        modelOptions = new ModelOptions(this);
        runOptions = new RunOptions(this, modelOptions);
        Options.Remove(Options.Single(option => option.Name == "--every"));
        densityPath = this.Text("--out", "FILE", "Write the histograms and kernel densities (.csv)");
        plotPath = this.Text("--plot", "FILE", "Draw them (.png, .svg or .pdf)");
    }

    public override ExitCode Run(Invocation call)
    {
        var model = modelOptions.Load(call);
        using var files = new OutputFiles();
        var densityFile = files.OpenTable(call.Get(densityPath));
        var plotFile = files.Open(call.Get(plotPath), Drawing.Extensions);

        var law = Estimate(call, model);
        var provenance = modelOptions.Provenance(call, model).With(law);
        call.Warn(law.Warnings);
        if (densityFile is not null)
        {
            StationaryRecord.WriteCsv(law, densityFile.Stream);
        }

        if (plotFile is not null)
        {
            call.Warn(StationaryFigure.Omissions(law));
            new Drawing(StationaryFigure.Of(law)).Write(plotFile, provenance.With("plot", Path.GetFileName(plotFile.Path)));
        }

        call.Cancellation.ThrowIfCancellationRequested();
        files.Commit(provenance);
        if (call.WantsJson)
        {
            var document = StationaryRecord.ToJson(law, provenance);
            document["files"] = Json.Array(files.Paths);
            call.PrintJson(document);
        }
        else
        {
            Print(call.Out, law, provenance, files.Paths);
        }

        return ExitCode.Done;
    }

    private static void Print(Screen screen, StationaryLaw law, Provenance provenance, IReadOnlyList<string> files)
    {
        screen.Heading(law.Plan.Model);
        screen.Paragraph(law.Headline, indent: 2, Style.Bold);
        screen.Line();
        screen.Table([[.. StationaryRecord.MomentHeaders], .. law.States.Select(StationaryRecord.MomentRow)]);
        screen.Table([[.. StationaryRecord.QuantileHeaders], .. law.States.Select(state => StationaryRecord.QuantileRow(state, law))]);
        screen.Paragraph(StationaryRecord.Note(law), indent: 2, Style.Dim);
        screen.Line();
        screen.Footer([("Run", StationaryRecord.Sampling(law))], files, provenance.CommandLine);
    }

    private StationaryLaw Estimate(Invocation call, Model model)
    {
        using var progress = call.Progress("Simulating");
        var settings = runOptions.Read(call, new RunSettings { Paths = StationaryRecord.DefaultPaths });
        return new StationarySearch(model, settings, progress.Report, call.Cancellation)
        {
            MayUseFewerPaths = !runOptions.HasPaths(call),
        }.Run();
    }
}
