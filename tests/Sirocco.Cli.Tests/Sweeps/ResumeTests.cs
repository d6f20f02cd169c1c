using System.Diagnostics;

namespace Sirocco.Cli.Tests;

public sealed class ResumeTests : IDisposable
{
    private readonly Scratch scratch = new();

    public ResumeTests() => scratch.Write("m.epi", SweepModels.Growth);

    public void Dispose() => scratch.Dispose();

    [Fact]
    public void The_same_command_goes_on_after_a_signal_and_after_a_kill()
    {
        Assert.SkipWhen(OperatingSystem.IsWindows(), "The test sends a POSIX signal.");
        string[] sweep = ["sweep", "m.epi", "--vary", "s=0:0.5:64", "--paths", "1536", "--dt", "0.00005", "--out", "x.csv", "--threads", "1", "--json"];
        var output = scratch.Run(sweep).Succeeded().Output;
        var expected = scratch.Read("x.csv");
        scratch.Write("x.csv", "earlier");

        var stopped = StartUntilMoreIsSaved(sweep);
        new Tool("/bin/sh", "-c", $"kill -TERM {stopped.Id}").Run().Succeeded();
        Assert.Contains("The same command goes on", Outcome.Of(stopped).Exited(130).Error);
        var killed = StartUntilMoreIsSaved(sweep);
        killed.Kill();
        Outcome.Of(killed).Exited(137);
        Assert.Equal("earlier", scratch.Read("x.csv"));

        var resumed = scratch.Run(sweep).Succeeded();
        Assert.Contains("Resuming", resumed.Error);
        Assert.Equal((output, expected), (resumed.Output, scratch.Read("x.csv")));
        Assert.Equal(["m.epi", "x.csv", "x.csv.provenance.json"], scratch.Files);
    }

    [Fact]
    public void The_same_command_goes_on_after_a_full_disk()
    {
        // A small disk, in a mount namespace of the test's own, which is then enlarged.
        const string Script = """
            mount -t tmpfs -o size=32k disk disk || exit 77
            "$@" 2>full.txt
            echo "exit $?" >>full.txt
            mount -o remount,size=1m disk && "$@" && cp disk/x.csv resumed.csv
            """;
        string[] sweep = ["sweep", "m.epi", "--vary", "s=0:0.5:64", "--paths", "64"];
        Assert.SkipUnless(OperatingSystem.IsLinux() && Environment.IsPrivilegedProcess, "Only root on Linux can make a small disk.");
        Directory.CreateDirectory(scratch.PathOf("disk"));
        var outcome = new Tool("unshare", "--mount", "sh", "-c", Script, "sh") { Folder = scratch.Folder }.Run([.. Tool.Built.Command, .. sweep, "--pieces", "disk/pieces", "--out", "disk/x.csv"]);
        Assert.SkipWhen(outcome.ExitCode == 77 || outcome.Error.StartsWith("unshare:", StringComparison.Ordinal), "This system allows no private mounts.");

        Assert.Matches(@"(?s)No\s+space\s+left.*same\s+command.*exit 3", scratch.Read("full.txt"));
        Assert.Contains("Resuming", outcome.Succeeded().Error);
        scratch.Run([.. sweep, "--out", "alone.csv"]).Succeeded();
        Assert.Equal(scratch.Read("alone.csv"), scratch.Read("resumed.csv"));
    }

    private Process StartUntilMoreIsSaved(string[] arguments)
    {
        var before = Saved();
        var process = (Tool.Built with { Folder = scratch.Folder }).Start(arguments);
        while (Saved() == before)
        {
            Assert.False(process.WaitForExit(10), "The sweep ended before it could be stopped.");
        }

        return process;

        int Saved() => Directory.Exists(scratch.PathOf("x.csv.pieces")) ? Directory.GetFiles(scratch.PathOf("x.csv.pieces"), "*.piece").Length : 0;
    }
}
