using System.Runtime.Versioning;

namespace Sirocco.Cli.Tests;

/// <summary>Against stand-ins for sbatch and squeue, which are alone on the path with the few programs that they need.</summary>
[UnsupportedOSPlatform("windows")]
public sealed class SubmissionTests : IDisposable
{
    private readonly Scratch scratch = new();

    public SubmissionTests() => Directory.CreateDirectory(scratch.PathOf("bin"));

    public void Dispose() => scratch.Dispose();

    [Fact]
    public void Text_full_of_shell_syntax_reaches_the_tasks_as_text()
    {
        const string Nasty = "a'b\"c $(echo >ran) `echo >ran` \\ %a\nEND\n#SBATCH x";
        Program("squeue", "");
        Program("sbatch", "n=1; [ ! -e job1 ] || n=2; printf '%s\\0' \"$@\" >options$n; /bin/cat >job$n; echo \"4$n;cluster\"");
        string[] sweep = ["sweep", scratch.Write(Nasty + ".epi", SweepModels.Growth), "--vary", "a=0:1:3", "--measure", "2*a", "--out", Nasty + ".csv"];
        var submitted = Run([.. sweep, "--slurm", "1", "--pieces", Nasty.Replace('\\', ' '), "--sbatch", "comment=" + Nasty, "--json"]).Succeeded().Json;

        Assert.Equal(("41", "42"), ((string?)submitted["array_job"], (string?)submitted["merge_job"]));
        Assert.Contains("--comment=" + Nasty, scratch.Read("options1").Split('\0'));
        Assert.Contains("--dependency=afterany:41", scratch.Read("options2").Split('\0'));

        // The tasks have their own copy of the model, and start in another folder.
        scratch.Write(Nasty + ".epi", "edited while the job waits");
        var node = new Tool("/bin/sh") { Folder = "/", Variables = new Dictionary<string, string> { ["SLURM_ARRAY_TASK_ID"] = "1" } };
        node.Run(scratch.PathOf("job1")).Succeeded();
        node.Run(scratch.PathOf("job2")).Succeeded();
        Assert.Equal("a,2*a,note\n0,0,\n0.5,1,\n1,2,\n", scratch.Read(Nasty + ".csv"));
        Assert.DoesNotContain("ran", scratch.Files);
    }

    [Fact]
    public void A_refusal_by_Slurm_is_passed_on_and_leaves_the_folder_free()
    {
        Program("squeue", "");
        Program("sbatch", "echo 'sbatch: error: invalid partition specified: x' >&2; exit 1");
        Assert.Contains("invalid partition", Run("run", "sis", "--time", "1", "--out", "x.csv", "--slurm", "2").Exited(3).Error);
        Assert.Contains("--array=1-2%4", Run("run", "sis", "--time", "2", "--out", "x.csv", "--slurm", "2", "--sbatch=--array=%4", "--dry-run").Succeeded().Output);
    }

    [Fact]
    public void Without_Slurm_it_says_so_and_writes_nothing()
    {
        Assert.Contains("--dry-run", Run("run", "sis", "--time", "1", "--slurm", "2").Exited(2).Error);
        Assert.Equal(["bin"], scratch.Files);
    }

    [Fact]
    public void Options_are_read_as_people_write_them_and_go_to_the_right_job()
    {
        var options = SbatchOptions.Read(["-p short --mem 2G", "time=1:00:00", "--comment=two words", "-dafterok:7", "--wait"]);
        Assert.Equal("-p|short|--mem=2G|--time=1:00:00|--comment=two words|-d|afterok:7", string.Join('|', options.ForTasks));
        Assert.Equal("-p|short|--mem=2G|--time=1:00:00|--comment=two words|--wait", string.Join('|', options.ForMerge));
        Assert.All(["--array=1-9", "-D /tmp", "", "; ls"], option => Assert.Throws<InputException>(() => SbatchOptions.Read([option])));
    }

    private void Program(string name, string body) =>
        File.SetUnixFileMode(scratch.PathOf(scratch.Write(Path.Combine("bin", name), $"#!/bin/sh\n{body}\n")), UnixFileMode.UserRead | UnixFileMode.UserWrite | UnixFileMode.UserExecute);

    private Outcome Run(params string[] arguments) =>
        (Tool.Built with { Folder = scratch.Folder, Variables = new Dictionary<string, string> { ["PATH"] = scratch.PathOf("bin") } }).Run(arguments);
}
