namespace Sirocco.Cli;

/// <summary>
/// Folders that were begun before a revision of the methods. A whole one merges to its own numbers. Any other work
/// goes to a folder inside it, so that its pieces are neither mixed with differing ones nor lost.
/// </summary>
internal static class EarlierWork
{
    private const string Made = "were made by an earlier Sirocco, whose numbers can differ from this one's";

    public static PieceFolder Successor(PieceFolder folder) => new(folder.PathOf($"revision-{Job.Revision}"));

    /// <summary>The folder in which to compute a job that was asked for in this one.</summary>
    public static PieceFolder ToCompute(Invocation call, PieceFolder folder, Job job)
    {
        if (folder.SavedJob is not { IsEarlier: true } saved || !saved.AsksTheSameAs(job))
        {
            return folder;
        }

        var successor = Successor(folder);
        call.Error.Line(
            $"The pieces in '{folder.Name}' {Made}. They are left as they are, and all the work"
            + $"{(job.Shards > 1 ? ", every shard of it," : "")} is computed again in '{successor.Name}'.");
        return successor;
    }

    /// <summary>The folder from which to merge, given the one that was named.</summary>
    /// <exception cref="ComputationException">It is unfinished, and has not been computed again.</exception>
    public static PieceFolder ToMerge(Invocation call, PieceFolder folder)
    {
        if (folder.SavedJob is not { IsEarlier: true } saved)
        {
            return folder;
        }

        var gaps = folder.Gaps(saved, Enumerable.Range(0, saved.Pieces));
        if (gaps.Count == 0)
        {
            call.Error.Line(
                $"The pieces in '{folder.Name}' {Made}. They are merged as they are; "
                + "give their command again to compute them anew.");
            return folder;
        }

        var successor = Successor(folder);
        if (successor.SavedJob is null)
        {
            throw new ComputationException(
                $"Nothing was merged: {gaps.Count} of the {Numbers.Count(saved.Pieces, "piece")} in '{folder.Name}' "
                + $"cannot be found or used, and the others {Made}. Give the command again, for every shard: it "
                + "computes all the work anew and leaves these pieces as they are.");
        }

        call.Error.Line($"The unfinished pieces in '{folder.Name}' {Made}. Those in '{successor.Name}' are merged.");
        return successor;
    }
}
