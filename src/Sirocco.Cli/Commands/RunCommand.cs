using System.CommandLine;
using Sirocco.Models;
using Sirocco.Reporting;
using Sirocco.Reporting.Figures;
using Sirocco.Simulation;

namespace Sirocco.Cli;

internal sealed class RunCommand : SplitCommand
{
    private const string Activity = "Simulating";

    private readonly RunOptions runOptions;
    private readonly Option<string?> summaryPath;
    private readonly Option<string?> pathsPath;
    private readonly Option<string?> plotPath;
    private readonly Option<bool> isLog;
    private readonly Option<string?> shown;
    private readonly Option<string?> phase;

    public RunCommand()
        : base("run", "Simulate an ensemble of paths and summarise it")
    {
        runOptions = new RunOptions(this, ModelOptions);
        summaryPath = this.Text("--out", "FILE", "Write the summary at each output time (.csv)");
        pathsPath = this.Text("--save-paths", "FILE", "Write every path (.csv or .parquet)");
        plotPath = this.Text("--plot", "FILE", "Draw the ensemble (.png, .svg or .pdf)");
        isLog = this.Flag("--log", "Give the figure logarithmic axes");
        shown = this.Text("--show", "NAMES", "The states and lets to draw and save, such as S,I,N (default: the states)");
        phase = this.Text("--phase", "X,Y", "Draw the phase plane of two states or lets, such as S,I");
        DeclareSplitOptions();
    }

    public override ExitCode Run(Invocation call)
    {
        var model = LoadModel(call);
        CheckOutputs(call);
        var settings = runOptions.Read(call) with { KeepPaths = call.Get(plotPath) is null ? 0 : EnsembleFigure.SamplePaths };
        settings = call.Get(phase) is null ? settings : PhaseFigure.Suit(model, settings);
        var plan = Simulator.Plan(model, ForPieces(settings), call.Cancellation);
        var (names, plane) = (NamesIn(call, shown, plan) ?? model.StateNames, NamesIn(call, phase, plan));
        if (plane is { Count: not 2 })
        {
            throw new InputException($"--phase needs two different names, such as S,I, not '{call.Get(phase)}'.");
        }

        var provenance = ModelOptions.Provenance(call, model).With(plan, settings.Every);
        call.Warn(plan.Warnings);
        var merged = IsSplit(call) ? Work(call, new EnsemblePieces(plan), provenance, call.Get(summaryPath) ?? call.Get(plotPath), Activity) : null;
        if (IsSplit(call) && merged is null)
        {
            return ExitCode.Done;
        }

        using var files = new OutputFiles();
        var (summaryFile, pathsFile, plotFile) = Open(call, files);
        provenance = provenance.With("show", call.Get(shown));
        var ensemble = merged ?? Simulate(call, plan, pathsFile is null ? null : PathWriter.Create(pathsFile, plan, names, provenance));
        call.Warn(ensemble.Warnings);
        if (summaryFile is not null)
        {
            RunRecord.WriteCsv(ensemble, summaryFile.Stream);
        }

        if (plotFile is not null)
        {
            new Drawing(Plot(call, ensemble, names, plane)).Write(plotFile, provenance.With("phase", call.Get(phase)).With("log", call.Get(isLog)).With("plot", Path.GetFileName(plotFile.Path)));
        }

        call.Cancellation.ThrowIfCancellationRequested();
        files.Commit(provenance);
        RunTable.Present(call, ensemble, provenance, files.Paths);
        return ExitCode.Done;
    }

    private static Ensemble Simulate(Invocation call, RunPlan plan, PathWriter? writer)
    {
        using var progress = call.Progress(Activity);
        var ensemble = Simulator.Run(plan, new RunHooks { Progress = progress.Report, Paths = writer is null ? null : writer.Write }, call.Cancellation);
        writer?.Finish();
        return ensemble;
    }

    private static List<string>? NamesIn(Invocation call, Option<string?> option, RunPlan plan)
    {
        var names = call.Get(option)?.Split(',', StringSplitOptions.TrimEntries).Distinct().ToList();
        return names?.Except(plan.Names).FirstOrDefault() is { } unknown
            ? throw new InputException($"{option.Name} takes states, and lets that depend on them; '{unknown}' is neither. {Spelling.Hint(unknown, plan.Names)}")
            : names;
    }

    private (OutputFile? Summary, OutputFile? Paths, OutputFile? Plot) Open(Invocation call, OutputFiles files) =>
        (files.OpenTable(call.Get(summaryPath)), files.OpenTable(call.Get(pathsPath), PathWriter.Extensions), files.Open(call.Get(plotPath), Drawing.Extensions));

    private void CheckOutputs(Invocation call)
    {
        using var trial = new OutputFiles();
        var (_, pathsFile, plotFile) = Open(call, trial);
        if ((call.Get(isLog) || call.Get(phase) is not null) && plotFile is null)
        {
            throw new InputException($"{(call.Get(isLog) ? "--log" : "--phase")} changes the figure's axes, but no figure was asked for. Add --plot FILE.");
        }

        if (IsSplit(call) && pathsFile is not null)
        {
            throw new InputException("Pieces hold summaries, not paths, so --save-paths cannot go with --pieces, --shard or --slurm. Save the paths of a run with fewer --paths: they are this run's first.");
        }
    }

    private Figure Plot(Invocation call, Ensemble ensemble, IReadOnlyList<string> names, List<string>? plane)
    {
        if (plane is null && names.Count > EnsembleFigure.MostPanels)
        {
            call.Warn($"The figure has room for the first {EnsembleFigure.MostPanels} of {names.Count} outputs. Choose others with --show.");
        }

        var noiseFree = ensemble.Method == Method.Ode ? null : NoiseFree.Solve(ensemble, warning => call.Warn(warning), call.Cancellation);
        var figure = plane is [var x, var y]
            ? PhaseFigure.Of(ensemble, noiseFree, x, y, call.Get(isLog))
            : EnsembleFigure.Of(ensemble, noiseFree, names.Take(EnsembleFigure.MostPanels), call.Get(isLog));
        call.Warn(figure.Omissions);
        return figure;
    }
}
