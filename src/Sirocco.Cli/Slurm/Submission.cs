using System.ComponentModel;
using System.Diagnostics;
using System.Text;
using System.Text.Json.Nodes;
using Sirocco.Reporting;

namespace Sirocco.Cli;

/// <summary>Hands a job's missing pieces to Slurm.</summary>
/// <param name="threads">For each task, if the user chose.</param>
internal sealed class Submission(Invocation call, PieceFolder folder, Job job, SplitRequest request, int? threads)
{
    private const int LabelWidth = 10;

    public void Run(string modelText)
    {
        // A backslash turns off the pattern that gives each task its own log.
        if (!OperatingSystem.IsWindows() && folder.FullPath.Contains('\\'))
        {
            throw new InputException($"Slurm cannot keep the tasks' logs in '{folder.FullPath}', because of its backslash. Name another folder with --pieces.");
        }

        if (!request.IsDryRun)
        {
            RefuseIfQueued();
        }

        var gaps = folder.Gaps(job, Enumerable.Range(0, job.Pieces));
        var tasks = gaps.Select(gap => GapWords.ShardOf(gap.Piece, job.Shards)).Distinct().Order().ToList();
        var wasSubmitted = File.Exists(folder.ScriptPath);
        foreach (var line in gaps.Select(gap => gap.Damage).OfType<string>().Concat(wasSubmitted && folder.SavedJob is { } earlier ? GapWords.Unfinished(folder, earlier, gaps) : []))
        {
            call.Warn(line);
        }

        if (job.Shards > job.Pieces)
        {
            call.Warn($"The work has only {Numbers.Count(job.Pieces, "piece")}, so it can use no more tasks than that.");
        }

        folder.Prepare(job, modelText, replacesCommand: true);
        var script = SlurmScript.Text(folder, job, tasks, request.Sbatch, threads);
        var (array, merge) = request.IsDryRun ? default : Submit(script, tasks.Count, wasSubmitted);
        if (call.WantsJson)
        {
            call.PrintJson(new JsonObject
            {
                ["folder"] = folder.Name,
                ["pieces"] = job.Pieces,
                ["missing_pieces"] = gaps.Count,
                ["tasks"] = Json.Array(tasks, task => task),
                ["array_job"] = array,
                ["merge_job"] = merge,
                ["script"] = script,
            });
        }
        else if (merge is null)
        {
            call.Out.Verbatim(script);
        }
        else
        {
            Print(tasks, gaps.Count, array, merge);
        }
    }

    private static string Said(string error) => error.Trim() is { Length: > 0 } text ? "\n" + text : "";

    // Pieces are safe from two writers, but a second submission would do the first one's work again.
    private void RefuseIfQueued()
    {
        var (code, output, error) = Execute("squeue", "--noheader", $"--user={Environment.UserName}", "--states=PENDING,CONFIGURING,RUNNING,SUSPENDED", "--format=%F %Z");
        if (code != 0)
        {
            throw new ComputationException($"Slurm did not answer, so nothing was submitted.{Said(error)}");
        }

        if (output.Split('\n').Select(line => line.Split(' ', 2)).Where(fields => fields is [_, var directory] && directory == folder.FullPath).Select(fields => fields[0]).Distinct().ToList() is [_, ..] jobs)
        {
            throw new InputException($"Jobs for '{folder.Name}' are still queued or running. Wait for them, or end them with: scancel {string.Join(' ', jobs)}");
        }
    }

    private (string? Array, string? Merge) Submit(string script, int tasks, bool wasSubmitted)
    {
        folder.Write(folder.ScriptPath, Encoding.UTF8.GetBytes(script));
        File.Delete(folder.PathOf(SlurmScript.MergeLog));
        var (code, output, error) = Execute("/bin/sh", Path.GetFullPath(folder.ScriptPath));
        var (array, merge) = (Number("tasks "), Number("merge "));
        if (array is null && merge is null && !wasSubmitted)
        {
            File.Delete(folder.ScriptPath);
        }

        if (merge is null)
        {
            var limit = error.Contains("array specification", StringComparison.Ordinal) ? $"\nThe cluster's MaxArraySize may be {tasks} or less; ask for fewer tasks." : "";
            throw new ComputationException(array is null
                ? $"Slurm refused the job, and nothing was submitted.{Said(error)}{limit}"
                : $"The tasks were submitted as job {array}, but Slurm refused their merge. When they have ended, run: {Shell.Line(["sirocco", "merge", Words.Path(folder.Name)])}{Said(error)}");
        }

        // With --wait, sbatch ends as the merge does.
        if (code != 0)
        {
            var log = folder.PathOf(SlurmScript.MergeLog);
            throw new ComputationException($"The merge, job {merge}, failed.{Said(File.Exists(log) ? File.ReadAllText(log) : error)}");
        }

        call.Warn(error.Split('\n', StringSplitOptions.RemoveEmptyEntries));
        return (array, merge);

        // --parsable prints the number, and after a semicolon the cluster if there are several.
        string? Number(string label) => output.Split('\n').Where(line => line.StartsWith(label, StringComparison.Ordinal)).Select(line => line[label.Length..].Split(';')[0]).FirstOrDefault(id => id.Length > 0);
    }

    private (int Code, string Output, string Error) Execute(string program, params string[] arguments)
    {
        try
        {
            using var process = Process.Start(new ProcessStartInfo(program, arguments) { RedirectStandardOutput = true, RedirectStandardError = true, StandardOutputEncoding = Encoding.UTF8 })!;
            var (output, error) = (process.StandardOutput.ReadToEndAsync(), process.StandardError.ReadToEndAsync());
            using var stop = call.Cancellation.Register(() => process.Kill(entireProcessTree: true));
            process.WaitForExit();
            call.Cancellation.ThrowIfCancellationRequested();
            return (process.ExitCode, output.Result, error.Result);
        }
        catch (Win32Exception missing)
        {
            throw new InputException(
                $"--slurm needs Slurm's sbatch and squeue, and {program} was not found. Run this on the cluster's login node, see the script with --dry-run, or use --shard K/N with another scheduler.", missing);
        }
    }

    private void Print(List<int> tasks, int missing, string? array, string merge)
    {
        call.Out.Labelled("Tasks", array is null ? "none: every piece is there" : $"job {array}: {GapWords.Ranges(tasks)} of {job.Shards}, for {missing} of {Numbers.Count(job.Pieces, "piece")}", LabelWidth);
        call.Out.Labelled("Merge", $"job {merge}, which writes the output files", LabelWidth);
        call.Out.Write("Result".PadRight(LabelWidth), Style.Dim);
        call.Out.Line(folder.PathOf(SlurmScript.MergeLog));
        call.Out.Paragraph("If a task fails, that log names it, and the same command submits only what is missing.", style: Style.Dim);
    }
}
