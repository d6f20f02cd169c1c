using System.CommandLine;

namespace Sirocco.Cli;

/// <summary>How the user asked for work to be split.</summary>
/// <param name="Shard">The one share to compute, counted from 1.</param>
/// <param name="Tasks">The size of the Slurm array to submit.</param>
internal sealed record SplitRequest(string? Folder, (int Number, int Of)? Shard, int? Tasks, SbatchOptions Sbatch, bool IsDryRun)
{
    public bool IsAsked => Folder is not null || Shard is not null || Tasks is not null;
}

/// <summary>The options that split work among processes.</summary>
internal sealed class SplitOptions(Command command)
{
    private const int MostShards = 100_000;

    private readonly Option<string?> folder = command.Text("--pieces", "DIR", "Save finished pieces in this folder, and go on from those it holds (default: beside --out)");
    private readonly Option<string?> shard = command.Text("--shard", "K/N", "Compute only the K-th of N shares, for 'sirocco merge' to join");
    private readonly Option<long?> tasks = command.Whole("--slurm", "N", "Submit the work to Slurm as N tasks and a merge", most: MostShards);
    private readonly Option<string[]> sbatch = command.Texts("--sbatch", "OPTION", "Pass an option on to sbatch, as in --sbatch=--time=1:00:00; repeatable");
    private readonly Option<bool> isDryRun = command.Flag("--dry-run", "With --slurm, print the script that submits the jobs instead of running it");

    public static string[] Names => ["--pieces", "--shard", "--slurm", "--sbatch", "--dry-run"];

    public SplitRequest Read(Invocation call)
    {
        var request = new SplitRequest(call.Get(folder), call.Get(shard) is { } text ? Shard(text) : null, (int?)call.Get(tasks), SbatchOptions.Read(call.Get(sbatch) ?? []), call.Get(isDryRun));
        return request switch
        {
            { Folder: "" } => throw new InputException("--pieces needs a folder's name."),
            { Tasks: not null, Shard: not null } => throw new InputException("--slurm runs the shards itself. Give it or --shard, not both."),
            { Tasks: null } when request.IsDryRun || call.Get(sbatch) is [_, ..] => throw new InputException($"{(request.IsDryRun ? "--dry-run" : "--sbatch")} goes with --slurm N, which is missing."),
            _ => request,
        };
    }

    private static (int Number, int Of) Shard(string text)
    {
        if (text.Split('/') is not [var number, var of])
        {
            throw new InputException($"--shard needs K/N, such as --shard 2/8 for the second of eight, not '{text}'.");
        }

        var shards = Declare.ReadWhole("The N of --shard K/N", of, 1, MostShards);
        return ((int)Declare.ReadWhole("The K of --shard K/N", number, 1, shards), (int)shards);
    }
}
