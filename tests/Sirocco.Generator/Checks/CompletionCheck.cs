namespace Sirocco.Generator;

/// <summary>Every generated model is valid, so each command that was run on it must end with a result.</summary>
internal sealed class CompletionCheck : ICheck
{
    public IEnumerable<Finding> Examine(Trial trial) => trial.Files.SelectMany(
        file => file.Replies.Where(reply => reply.Result is null),
        (file, reply) => Failure(reply, $"{reply.Command} {Path.GetFileName(file.Path)}"));

    private static Finding Failure(Reply reply, string command)
    {
        if (reply.ExitCode == Reply.Interrupted)
        {
            return Finding.Gap($"slow-{reply.Command}", $"{command} was interrupted");
        }

        if (reply.ExitCode == Reply.Abandoned)
        {
            return Finding.Contradiction($"hung-{reply.Command}", $"{command} did not stop when it was interrupted");
        }

        var message = ((string?)reply.Json?["error"] ?? "no JSON").ReplaceLineEndings(" ");
        var kind = reply.ExitCode == Reply.BadInput ? "refused" : "failed";
        return Finding.Contradiction($"{kind}-{reply.Command}", $"{command}: {message}");
    }
}
