using System.CommandLine;
using Sirocco.Reporting;
using Sirocco.Reporting.Figures;
using Sirocco.Sweeps;

namespace Sirocco.Cli;

internal sealed class SweepCommand : SplitCommand
{
    private readonly Option<string[]> axes;
    private readonly Option<long?> sample;
    private readonly Option<string[]> measures;
    private readonly RunOptions runOptions;
    private readonly Option<string?> tablePath;
    private readonly Option<string?> plotPath;
    private readonly Option<bool> isLog;

    public SweepCommand()
        : base("sweep", "Measure a model over a grid or a sample of its parameters")
    {
        axes = this.Texts("--vary", "NAME=FROM:TO:COUNT", "Vary a parameter or an initial value; add :log for even ratios, or give NAME alone for its declared range; repeatable");
        sample = this.Whole("--sample", "N", "Take a Latin hypercube sample of the --vary ranges, or of all declared ranges", most: SweepPoints.MostPoints);
        measures = this.Texts(
            "--measure",
            "LIST",
            "r0, invasion (the default two), endemic(X), a formula; or simulated: mean(X), sd(X), median(X), average(X), growth(X), peak(X), peak_time(X), probability(X > 1), extinction, final_size");
        runOptions = new RunOptions(this, ModelOptions);
        Options.Single(option => option.Name == "--paths").Description = $"The number of paths at each point (default {new SweepSettings().Run.Paths})";
        Options.Single(option => option.Name == "--every").Description = "The time between looks at the paths, for peaks and averages (default: every step)";
        tablePath = this.Text("--out", "FILE", "Write one row for each point (.csv)");
        plotPath = this.Text("--plot", "FILE", "Draw curves, a bifurcation diagram, a map or rank correlations, as suits the sweep (.png, .svg or .pdf)");
        isLog = this.Flag("--log", "Give curves a logarithmic vertical axis");
        DeclareSplitOptions();
    }

    public override ExitCode Run(Invocation call)
    {
        var model = LoadModel(call);
        CheckOutputs(call);
        var size = (int?)call.Get(sample);
        var settings = new SweepSettings { Axes = [.. (call.Get(axes) ?? []).Select(text => VaryOption.Read(call, model, text, size is not null))], Sample = size, Measures = call.Get(measures) ?? [] };
        settings = settings with { Run = ForPieces(runOptions.Read(call, settings.Run)) };
        var plan = SweepPlan.Of(model, settings, call.Cancellation);
        if (call.Get(plotPath) is not null)
        {
            SweepFigures.CheckDrawable(plan);
        }

        var provenance = ModelOptions.Provenance(call, model).With(plan, settings.Run.Every);
        call.Warn(plan.Warnings);
        call.Warn([.. settings.Axes.Where(axis => model.Overrides.Any(change => change.Name == axis.Name)).Select(axis => $"{axis.Name} is varied, so the value that --set gives it is not used.")]);
        if (plan.Simulation is null && settings.Run with { Seed = RunSettings.DefaultSeed, Threads = null } != new SweepSettings().Run)
        {
            call.Warn("None of the measures simulates paths, so --time, --dt, --paths, --every and --method change nothing.");
        }

        if (Work(call, new SweepRunner(plan), provenance, call.Get(tablePath) ?? call.Get(plotPath), "Sweeping") is { } sweep)
        {
            Finish(call, sweep, provenance);
        }

        return ExitCode.Done;
    }

    private (OutputFile? Table, OutputFile? Plot) Open(Invocation call, OutputFiles files) => (files.OpenTable(call.Get(tablePath)), files.Open(call.Get(plotPath), Drawing.Extensions));

    // The files are tried now and opened afterwards, so that a killed sweep leaves no drafts behind.
    private void CheckOutputs(Invocation call)
    {
        using var trial = new OutputFiles();
        if (Open(call, trial).Plot is null && call.Get(isLog))
        {
            throw new InputException("--log changes the figure's axes, but no figure was asked for. Add --plot FILE.");
        }

        _ = IsSplit(call);
    }

    private void Finish(Invocation call, Sweep sweep, Provenance provenance)
    {
        var sensitivities = SweepFigures.Sensitivities(sweep);
        call.Warn([.. sweep.Warnings, .. sensitivities.Select(each => each.Problem).OfType<string>()]);
        var drawn = call.Get(plotPath) is null ? null : SweepFigures.Of(sweep, sensitivities, call.Get(isLog), call.Cancellation);
        call.Warn(drawn?.Warnings ?? []);

        using var files = new OutputFiles();
        var (table, plot) = Open(call, files);
        if (table is not null)
        {
            SweepRecord.WriteCsv(sweep, table.Stream);
        }

        if (plot is not null && drawn is not null)
        {
            new Drawing(drawn.Figure).Write(plot, provenance.With("log", call.Get(isLog)).With("plot", Path.GetFileName(plot.Path)));
        }

        call.Cancellation.ThrowIfCancellationRequested();
        files.Commit(provenance);
        TidyPieces();
        new SweepTable(sweep, sensitivities, drawn?.Notes ?? [], hasTable: table is not null).Present(call, provenance, files.Paths);
    }
}
