using System.Text.Json.Nodes;

namespace Sirocco.Cli.Tests;

public sealed class RealSlurmTests
{
    private const string ModelFile = "my \"best\" model's $x.epi";
    private const string Table = "it's \"100%a\" `done`.csv";
    private const int KilledTooLate = 75;

    private static readonly string[] Daemons = ["/usr/sbin/slurmctld", "/usr/sbin/slurmd", "/usr/sbin/munged"];
    private static readonly string[] Run = ["run", ModelFile, "--paths", "5000", "--out", "run 1.csv", "--plot", "run 1.svg"];

    [Fact]
    public void A_killed_task_is_named_and_resubmitting_gives_the_bytes_of_one_process()
    {
        Assert.SkipUnless(Daemons.All(File.Exists), "Slurm is not installed, so --slurm was not tested against it. Debian's packages are slurm-wlm, munge and iproute2.");
        Assert.SkipUnless(Environment.IsPrivilegedProcess, "Only root can start a private Slurm, so --slurm was not tested against it.");

        // A machine whose task finishes before it can be killed gets more work.
        var paths = 2240;
        while (!LosesATask(["sweep", ModelFile, "--vary", "s=0:0.5:48", "--measure", "mean(X),probability(X > 1)", "--paths", $"{paths}", "--dt", "0.0001", "--out", Table]))
        {
            Assert.True((paths *= 4) < 1_000_000, "No task could be killed.");
        }
    }

    private static bool LosesATask(string[] sweep)
    {
        using var cluster = new Scratch();
        cluster.Write(ModelFile, SweepModels.Growth);
        var scripts = Path.Combine(Checkout.Root, "tests", "Sirocco.Cli.Tests", "Slurm");
        var tool = Environment.GetEnvironmentVariable("SIROCCO_TOOL") is { Length: > 0 } ? Tool.Installed : Tool.Built;
        var outcome = new Tool(Path.Combine(scripts, "with-slurm"), Path.Combine(scripts, "lose-a-task"), Table) { Folder = cluster.Folder }.Run([.. tool.Command, "--", .. sweep, "--", .. Run]);
        if (outcome.ExitCode == KilledTooLate)
        {
            return false;
        }

        outcome.Succeeded();
        using var alone = new Scratch();
        alone.Write(ModelFile, SweepModels.Growth);
        var (sweepOutput, runOutput) = (alone.Run(sweep).Succeeded().Output, alone.Run(Run).Succeeded().Output);

        Assert.Equal("[1,2,3]", JsonNode.Parse(cluster.Read("first.json"))!["tasks"]!.ToJsonString());
        Assert.Equal("10:00 it's $HOME\n10:00 it's $HOME\n", cluster.Read("options.txt"));
        Assert.Matches("(?s)still queued.*exit 2", cluster.Read("twice.txt"));
        Assert.Equal(["Task 2 of 3"], System.Text.RegularExpressions.Regex.Matches(cluster.Read("failed-merge.log"), @"Task \d of \d").Select(match => match.Value));
        Assert.DoesNotContain(Table, cluster.Read("after-failure.txt").Split('\n'));
        Assert.Equal("[2]", JsonNode.Parse(cluster.Read("second.json"))!["tasks"]!.ToJsonString());
        Assert.Contains("Resuming", cluster.Read("resumed-task.log"));

        Assert.All([Table, Table + ".provenance.json", "run 1.csv", "run 1.svg"], file => Assert.Equal(alone.Read(file), cluster.Read(file)));
        Assert.Equal(sweepOutput, cluster.Read(Path.Combine(Table + ".pieces", "merge.log")));
        Assert.Equal(runOutput, cluster.Read(Path.Combine("run 1.csv.pieces", "merge.log")));
        return true;
    }
}
