using System.Text.Json.Nodes;
using Sirocco.Reporting;
using Sirocco.Simulation;

namespace Sirocco.Cli;

/// <summary>A command whose work can be saved in pieces, shared among processes, and finished by <c>merge</c>.</summary>
internal abstract class SplitCommand : Subcommand
{
    private static readonly TimeSpan UnsavedWork = TimeSpan.FromSeconds(1);

    private SplitOptions? split;
    private Action? tidy;

    protected SplitCommand(string name, string description)
        : base(name, description) => ModelOptions = new ModelOptions(this);

    /// <summary>Set by <c>merge</c>: the command then takes every piece from this folder and computes none.</summary>
    public (PieceFolder Folder, string ModelPath)? Merging { get; set; }

    protected ModelOptions ModelOptions { get; }

    private SplitOptions Split => split ?? throw new InvalidOperationException("The command has not declared its options.");

    /// <summary>Comes last in the constructor, so that these options come last in the help.</summary>
    protected void DeclareSplitOptions() => split = new SplitOptions(this);

    protected bool IsSplit(Invocation call) => Merging is not null || Split.Read(call).IsAsked;

    protected Model LoadModel(Invocation call) => ModelOptions.Load(call, Merging?.ModelPath);

    /// <summary>The settings, with the step that an earlier pilot chose for the pieces that are being merged.</summary>
    protected RunSettings ForPieces(RunSettings settings) =>
        settings.Dt is null && Merging?.Folder.SavedJob is { IsEarlier: true } earlier
            ? settings with { ChosenDt = earlier.Dt }
            : settings;

    /// <summary>Does as much of the work as the options ask for.</summary>
    /// <param name="provenance">Holds every setting on which the pieces depend, and no other.</param>
    /// <param name="output">The main output file, beside which the pieces go by default.</param>
    /// <returns>The whole result; null after one shard or a submission, which have then been reported.</returns>
    protected TResult? Work<TResult>(Invocation call, IPiecework<TResult> work, Provenance provenance, string? output, string activity)
        where TResult : class
    {
        var request = Split.Read(call);
        var identity = Job.IdentityOf(provenance, work.Pieces);
        var folder = Merging?.Folder ?? new PieceFolder(request.Folder ?? DefaultFolder(output, identity));
        var job = new Job(identity, [Name, Words.Path(provenance.Location), .. Words.Options(call.Parsed, [.. SplitOptions.Names, "--json", "--threads"])], DirectoryFrom(folder), provenance.Model.Name + ".epi")
        {
            Shards = request.Tasks ?? request.Shard?.Of ?? 1,
            UsesSlurm = request.Tasks is not null,
        };
        if (Merging is null)
        {
            folder = EarlierWork.ToCompute(call, folder, job);
            job = job with { Directory = DirectoryFrom(folder) };
        }
        else if (folder.SavedJob is { IsEarlier: true } earlier && earlier.AsksTheSameAs(job))
        {
            job = earlier;
        }

        folder.CheckIsFor(job);
        if (request.Tasks is not null)
        {
            new Submission(call, folder, job, request, ModelOptions.Threads(call)).Run(provenance.Model.Definition.Source);
            return null;
        }

        var mine = Enumerable.Range(0, job.Pieces).Where(piece => request.Shard is not var (number, of) || GapWords.ShardOf(piece, of) == number).ToList();
        var gaps = folder.Gaps(job, mine);
        if (Merging is not null)
        {
            return gaps.Count == 0
                ? work.Merge(piece => folder.Open(job, piece), call.Cancellation)
                : throw new ComputationException(GapWords.NotMerged(folder, folder.SavedJob ?? job, gaps));
        }

        var saver = new PieceSaver(folder, job, Prepare, request.IsAsked ? TimeSpan.Zero : UnsavedWork);
        if (request.IsAsked)
        {
            Prepare();
        }

        Compute(call, work, folder, saver, gaps, mine.Count, activity);
        if (request.Shard is { } shard)
        {
            ReportShard(call, folder, shard, mine.Count, gaps.Count, job.Pieces);
            return null;
        }

        tidy = request.IsAsked || folder.SavedJob is { Shards: > 1 } or { UsesSlurm: true } ? null : folder.Clear;
        return work.Merge(saver.Open, call.Cancellation);

        bool Prepare()
        {
            try
            {
                folder.Prepare(job, provenance.Model.Definition.Source, replacesCommand: false);
                return true;
            }
            catch (ComputationException) when (output is null && !request.IsAsked)
            {
                call.Warn("Nothing can be saved in this folder, so an interrupted sweep would start again. Name a place with --pieces.");
                return false;
            }
        }
    }

    /// <summary>Removes the pieces that nobody asked to keep, once the output files are in place.</summary>
    protected void TidyPieces() => tidy?.Invoke();

    private static string DefaultFolder(string? output, JsonObject identity)
    {
        var earlier = Job.DefaultName(Job.Unrevised(identity)) + PieceFolder.Suffix;
        return output is null && Directory.Exists(earlier)
            ? earlier
            : (output ?? Job.DefaultName(identity)) + PieceFolder.Suffix;
    }

    private static string DirectoryFrom(PieceFolder folder) =>
        new DirectoryInfo(folder.FullPath) is { LinkTarget: null, Parent.FullName: var parent } && parent == Environment.CurrentDirectory ? Job.Beside : Environment.CurrentDirectory;

    private static void Compute<TResult>(Invocation call, IPiecework<TResult> work, PieceFolder folder, PieceSaver saver, List<Gap> gaps, int pieces, string activity)
    {
        // These are remarks and not warnings, so that a resumed command's output is that of an undisturbed one.
        foreach (var damage in gaps.Select(gap => gap.Damage).OfType<string>())
        {
            call.Error.Warning($"{damage} It is computed again.");
        }

        if (gaps.Count < pieces)
        {
            call.Error.Line($"Resuming: {pieces - gaps.Count} of {Numbers.Count(pieces, "piece")} {(pieces - gaps.Count == 1 ? "is" : "are")} already in '{folder.Name}'.");
        }

        try
        {
            using var progress = call.Progress(activity);
            work.Compute([.. gaps.Select(gap => gap.Piece)], saver.Add, progress.Report, call.Cancellation);
        }
        catch (OperationCanceledException)
        {
            saver.Flush();
            if (pieces - gaps.Count + saver.Saved is > 0 and var saved)
            {
                call.Error.Line($"{saved} of {Numbers.Count(pieces, "piece")} {(saved == 1 ? "is" : "are")} saved in '{folder.Name}'. The same command goes on from there.");
            }

            throw;
        }
    }

    private static void ReportShard(Invocation call, PieceFolder folder, (int Number, int Of) shard, int own, int computed, int all)
    {
        var merge = Shell.Line(["sirocco", "merge", Words.Path(folder.Name)]);
        if (call.WantsJson)
        {
            call.PrintJson(new JsonObject
            {
                ["shard"] = shard.Number,
                ["shards"] = shard.Of,
                ["folder"] = folder.Name,
                ["pieces"] = all,
                ["own_pieces"] = own,
                ["computed_pieces"] = computed,
                ["merge"] = merge,
            });
            return;
        }

        call.Out.Line($"Shard {shard.Number}/{shard.Of} is done: it has {own} of the {Numbers.Count(all, "piece")} in '{folder.Name}'.");
        call.Out.Line($"When every shard is done: {merge}");
    }
}
