using System.CommandLine;
using System.Globalization;

namespace Sirocco.Cli;

internal sealed class MergeCommand : Subcommand
{
    private readonly Argument<string> folderPath = new("DIR") { Description = "The folder of pieces that the shards of 'run' or 'sweep' made" };
    private readonly Option<string?>[] outputs;
    private readonly Option<long?> threads;

    public MergeCommand()
        : base("merge", "Join the pieces of a split run or sweep, and write its output")
    {
        Add(folderPath);
        outputs =
        [
            this.Text("--out", "FILE", "Write the table here (default: where the shards' command said)"),
            this.Text("--plot", "FILE", "Draw the figure here (default: where the shards' command said)"),
        ];
        threads = this.Whole("--threads", "N", "The most threads to use (default: one a core); results do not depend on it", most: Simulation.RunLimits.MostThreads);
    }

    public override ExitCode Run(Invocation call)
    {
        var folder = EarlierWork.ToMerge(call, new PieceFolder(call.Get(folderPath)));
        var job = folder.SavedJob ?? throw new InputException(
            folder.Exists ? $"'{folder.Name}' holds no job.json, so it is not a folder of pieces. Name the one that --shard reported."
            : Directory.Exists(folder.Name + PieceFolder.Suffix) ? $"There is no folder '{folder.Name}'. Did you mean '{folder.Name}{PieceFolder.Suffix}'?"
            : $"There is no folder '{folder.Name}'. Name the one that --shard reported.");

        // The command that began the work finishes it, so the output is the same by construction.
        SplitCommand command = job.Arguments[0] == "run" ? new RunCommand() : new SweepCommand();
        var saved = Parse(command, job.Arguments[1..], folder);
        var origin = Path.GetFullPath(job.Directory, folder.FullPath);
        string[] arguments =
        [
            job.Arguments[1],
            .. Words.Options(saved, [.. outputs.Select(option => option.Name), .. SplitOptions.Names, "--threads"]),
            .. outputs.SelectMany(option => (call.Get(option) ?? From(origin, saved.GetValue<string?>(option.Name))) is { } path ? Words.Option(option.Name, path) : []),
            .. call.Get(threads) is { } count ? Words.Option("--threads", count.ToString(CultureInfo.InvariantCulture)) : [],
        ];
        command.Merging = (folder, ModelPath(folder.PathOf(job.ModelFile), job.Arguments[1]));
        return command.Run(new Invocation(Parse(command, arguments, folder), call.Out, call.Error, call.WantsJson, call.Cancellation));
    }

    private static string? From(string origin, string? path) => path is null || origin == Environment.CurrentDirectory ? path : Path.Combine(origin, path);

    // The original while it is unchanged, so that its warnings name it.
    private static string ModelPath(string copy, string original) => File.Exists(original) && Model.ReadFile(original) == Model.ReadFile(copy) ? original : copy;

    private static ParseResult Parse(Command command, IReadOnlyList<string> arguments, PieceFolder folder) =>
        command.Parse([command.Name, .. arguments], new ParserConfiguration { ResponseFileTokenReplacer = null, EnablePosixBundling = false }) is { Errors.Count: 0 } parsed
            ? parsed
            : throw new InputException($"The command saved in '{folder.Name}' is not one that this Sirocco can run. Merge with the version that made the pieces.");
}
