using Sirocco.Reporting;

namespace Sirocco.Cli;

/// <summary>
/// Writes the shell script that submits a job array and its merge. Options go on sbatch's command line, quoted, and
/// not on #SBATCH lines, which have quoting rules of their own and give way to SBATCH_ variables.
/// </summary>
internal static class SlurmScript
{
    public const string MergeLog = "merge.log";

    /// <summary>The words that start this very program, wherever it is installed.</summary>
    private static string[] Tool => Path.GetFileNameWithoutExtension(Environment.ProcessPath) == "dotnet"
        ? [Environment.ProcessPath!, typeof(SlurmScript).Assembly.Location]
        : [Environment.ProcessPath!];

    public static string TaskLog(int task) => $"task-{task}.log";

    /// <summary>The script prints <c>tasks ID</c>, unless there are none to run, and then <c>merge ID</c>.</summary>
    /// <param name="tasks">The shards to run, in ascending order.</param>
    /// <param name="threads">For each task; null to use the cores that Slurm gives it.</param>
    public static string Text(PieceFolder folder, Job job, IReadOnlyList<int> tasks, SbatchOptions options, int? threads)
    {
        // The tasks read the folder's copy of the model, so the original can be edited while they wait.
        string[] task = [.. Tool, job.Arguments[0], Path.Combine(folder.FullPath, job.ModelFile), .. job.Arguments[2..], "--pieces", folder.FullPath];
        var logs = folder.FullPath.Replace("%", "%%");
        string[] cores = threads is null ? [] : [$"--cpus-per-task={threads}"];
        var threadWords = $"--threads {(threads is null ? "\"${SLURM_CPUS_PER_TASK:-1}\"" : $"{threads}")}";

        // The merge follows the tasks however they end, so that it can name those that failed.
        var merge = Function("submit_merge", ["--job-name=sirocco-merge", $"--output={logs}/{MergeLog}", .. cores, .. options.ForMerge], $"{Shell.Line([.. Tool, "merge", folder.FullPath])} {threadWords}");
        return tasks.Count == 0
            ? $"""
              #!/bin/sh
              # Submits the merge of pieces that are all there.
              set -e

              {merge}

              printf 'merge '
              submit_merge

              """
            : $$"""
              #!/bin/sh
              # Submits a job array, and a merge that runs when all its tasks have ended.
              set -e

              {{Function(
                  "submit_tasks",
                  [$"--job-name=sirocco-{job.Arguments[0]}", $"--output={logs}/task-%a.log", .. cores, .. options.ForTasks, $"--array={GapWords.Ranges(tasks)}{options.Throttle}"],
                  $"{Shell.Line(task)} --shard \"$SLURM_ARRAY_TASK_ID/{job.Shards}\" {threadWords}")}}

              {{merge}}

              tasks=$(submit_tasks)
              echo "tasks $tasks"
              printf 'merge '
              submit_merge "--dependency=afterany:${tasks%%;*}"

              """;

        // The working directory is how a later submission finds these jobs in the queue.
        string Function(string name, string[] sbatch, string command)
        {
            var body = $"#!/bin/sh\ncd {Shell.Quote(Environment.CurrentDirectory)} || exit\nexec {command}";
            var end = "END";
            while (body.Contains(end, StringComparison.Ordinal))
            {
                end += "_";
            }

            return $"{name}() {{\n  {Shell.Line(["sbatch", "--parsable", .. sbatch, $"--chdir={folder.FullPath}"])} \"$@\" <<'{end}'\n{body}\n{end}\n}}";
        }
    }
}
