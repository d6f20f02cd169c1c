namespace Sirocco.Cli;

/// <summary>Says which pieces are missing, whose they were, and what to do.</summary>
internal static class GapWords
{
    private const int MostListed = 10;
    private const int LongestLogLine = 300;

    /// <summary>The shard, counted from 1, that makes a piece. Pieces are dealt out in turn, which evens out their cost.</summary>
    public static int ShardOf(int piece, int shards) => (piece % shards) + 1;

    /// <summary>Ascending numbers as in <c>1-3,7</c>, which is also how sbatch takes an array.</summary>
    public static string Ranges(IEnumerable<int> numbers) => string.Join(',', numbers.Select((number, i) => (Number: number, Run: number - i)).GroupBy(each => each.Run, each => each.Number)
        .Select(run => run.Count() == 1 ? $"{run.First()}" : $"{run.First()}-{run.Last()}"));

    public static string NotMerged(PieceFolder folder, Job job, List<Gap> gaps) => string.Join(
        '\n',
        [
            $"Nothing was merged: {gaps.Count} of the {job.Pieces} pieces in '{folder.Name}' {(gaps.Count == 1 ? "is" : "are")} missing or damaged.",
            .. Limited(gaps.Select(gap => gap.Damage).OfType<string>()),
            .. Unfinished(folder, job, gaps),
            job.UsesSlurm
                ? "Give the command with --slurm again: it submits only what is missing."
                : $"Give the command again{(job.Shards > 1 ? " for each such shard" : "")}: it computes only what is missing.",
        ]);

    /// <summary>A line for each shard or task that has gaps.</summary>
    public static IEnumerable<string> Unfinished(PieceFolder folder, Job job, List<Gap> gaps) =>
        Limited(gaps.GroupBy(gap => ShardOf(gap.Piece, job.Shards), gap => gap.Piece + 1).OrderBy(shard => shard.Key).Select(shard =>
        {
            var who = job.UsesSlurm ? $"Task {shard.Key} of {job.Shards}" : job.Shards > 1 ? $"Shard {shard.Key}/{job.Shards}" : "The command";
            var pieces = $"{(shard.Count() == 1 ? "piece" : "pieces")} {Ranges(shard.Take(MostListed))}{(shard.Count() > MostListed ? ",..." : "")}";
            return $"{who} did not deliver {pieces}.{(job.UsesSlurm ? LogOf(folder, shard.Key) : "")}";
        }));

    private static string LogOf(PieceFolder folder, int task)
    {
        var log = folder.PathOf(SlurmScript.TaskLog(task));
        var lines = File.Exists(log) ? File.ReadAllLines(log).Where(line => line.Trim().Length > 0).ToList() : null;

        // Slurm's own line, on a time limit or lack of memory, says more than the task's answer to the signal.
        return lines is null ? " It has no log, so it may never have started."
            : (lines.FindLast(line => line.StartsWith("slurmstepd", StringComparison.Ordinal)) ?? lines.FindLast(line => line.StartsWith("error", StringComparison.Ordinal)) ?? lines.LastOrDefault()) is { } last
                ? $" Its log, '{log}', says: {last[..Math.Min(last.Length, LongestLogLine)]}"
            : $" Its log, '{log}', is empty.";
    }

    private static IEnumerable<string> Limited(IEnumerable<string> lines) =>
        lines.ToList() is { Count: > MostListed } many ? [.. many.Take(MostListed), $"The same goes for {Numbers.Count(many.Count - MostListed)} more."] : lines;
}
