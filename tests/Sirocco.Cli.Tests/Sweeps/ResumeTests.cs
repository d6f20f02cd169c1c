namespace Sirocco.Cli.Tests;

public sealed class ResumeTests : IDisposable
{
    // Each point is work enough to be a piece.
    private const int Pieces = 64;

    private readonly Scratch scratch = new();

    public ResumeTests() => scratch.Write("m.epi", SweepModels.Growth);

    public void Dispose() => scratch.Dispose();

    [Fact]
    public void The_same_command_goes_on_after_a_signal_and_after_a_kill()
    {
        Assert.SkipWhen(OperatingSystem.IsWindows(), "The test sends a POSIX signal.");

        // A machine that finishes before it can be stopped gets more work.
        var paths = 512;
        while (!IsStoppedTwice(Sweep(paths)))
        {
            Assert.True((paths *= 2) < 1_000_000, "No sweep could be stopped.");
        }

        Assert.Equal("earlier", scratch.Read("x.csv"));
        var resumed = scratch.Run(Sweep(paths)).Succeeded();
        Assert.Contains("Resuming", resumed.Error);
        Assert.Equal(["m.epi", "x.csv", "x.csv.provenance.json"], scratch.Files);

        var table = scratch.Read("x.csv");
        Assert.Equal(scratch.Run(Sweep(paths)).Succeeded().Output, resumed.Output);
        Assert.Equal(scratch.Read("x.csv"), table);

        static string[] Sweep(int paths) => ["sweep", "m.epi", "--vary", $"s=0:0.5:{Pieces}", "--paths", $"{paths}", "--dt", "0.00005", "--out", "x.csv", "--threads", "1", "--json"];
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

    // By a signal that the sweep can catch and then by one that it cannot, each time once it has saved more.
    private bool IsStoppedTwice(string[] sweep)
    {
        var pieces = scratch.PathOf("x.csv.pieces");
        if (Directory.Exists(pieces))
        {
            Directory.Delete(pieces, recursive: true);
        }

        scratch.Write("x.csv", "earlier");
        if (Stop("TERM") is not { } stopped)
        {
            return false;
        }

        Assert.Contains("The same command goes on", stopped.Exited(130).Error);
        return Stop("KILL")?.Exited(137) is not null;

        Outcome? Stop(string signal)
        {
            var before = Saved();
            var process = (Tool.Built with { Folder = scratch.Folder }).Start(sweep);
            while (Saved() == before && !process.HasExited)
            {
                Thread.Sleep(10);
            }

            if (!process.HasExited)
            {
                new Tool("/bin/sh", "-c", $"kill -{signal} {process.Id}").Run();
            }

            var outcome = Outcome.Of(process);
            return outcome.ExitCode is 0 or >= 128 && (Saved() == Pieces || scratch.Read("x.csv") != "earlier") ? null : outcome;
        }

        int Saved()
        {
            try
            {
                return Directory.GetFiles(pieces, "*.piece").Length;
            }
            catch (DirectoryNotFoundException)
            {
                return 0;
            }
        }
    }
}
