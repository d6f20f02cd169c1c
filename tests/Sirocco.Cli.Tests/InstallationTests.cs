using SkiaSharp;

namespace Sirocco.Cli.Tests;

/// <summary>The tool as a user gets it: outside the checkout, under a German locale, in a folder with an awkward name.</summary>
public class InstallationTests
{
    private static readonly string[] Figure4 = "run nzi-2019 --scenario fig4 --paths 5000 --plot fig4.png".Split(' ');
    private static readonly Dictionary<string, string> German = new() { ["LANG"] = "de_DE.UTF-8", ["LC_ALL"] = "de_DE.UTF-8" };

    [Fact]
    public void The_packed_tool_draws_a_papers_figure()
    {
        using var scratch = new Scratch();

        var outcome = (Tool.Installed with { Folder = scratch.Folder, Variables = German }).Run([.. Figure4, "--out", "fig4.csv"]);

        AssertFigure4(outcome, scratch.PathOf("fig4.png"));
        Assert.Matches(@"^400,15\.\d+,0\.5\d+,", File.ReadLines(scratch.PathOf("fig4.csv")).Last());
    }

    [Fact]
    public void The_command_in_the_README_works_in_a_fresh_clone()
    {
        Assert.SkipUnless(Path.Exists(Path.Combine(Checkout.Root, ".git")), "The sources are not a git repository.");
        using var scratch = new Scratch();
        (new Tool("git") with { Folder = scratch.Folder }).Run("clone", "--quiet", new Uri(Checkout.Root).AbsoluteUri, "clone").Succeeded();
        var command = File.ReadLines(scratch.PathOf("clone/README.md")).First(line => line.StartsWith("dotnet run", StringComparison.Ordinal)).Split(' ');

        // Build servers would outlive the test.
        var dotnet = new Tool("dotnet", "run", "--disable-build-servers") with { Folder = scratch.PathOf("clone"), Variables = German };

        Assert.Contains("mean ± se", dotnet.Run(command[2..]).Succeeded().Output);
        Assert.True(File.Exists(scratch.PathOf($"clone/{command[^1]}")));
        AssertFigure4(dotnet.Run(["--no-build", .. command[2..(Array.IndexOf(command, "--") + 1)], .. Figure4]), scratch.PathOf("clone/fig4.png"));
    }

    [Fact]
    public void The_model_in_the_README_gives_what_the_README_says()
    {
        Assert.SkipWhen(OperatingSystem.IsWindows(), "It needs a POSIX shell.");
        using var scratch = new Scratch();
        var readme = File.ReadAllText(Path.Combine(Checkout.Root, "README.md"));
        scratch.Write("sis.epi", readme.Split("```")[1]);
        var commands = readme.Split('\n').Where(line => line.StartsWith("sirocco ", StringComparison.Ordinal) && !line.Contains("serve")).ToList();

        Assert.NotEmpty(commands);
        foreach (var command in commands)
        {
            var line = Reporting.Shell.Line(Tool.Built.Command) + command["sirocco".Length..];
            (new Tool("sh", "-c") with { Folder = scratch.Folder }).Run(line).Exited(command.Contains(" check ") ? 1 : 0);
        }
    }

    [Fact]
    public void The_sample_uses_the_packed_library_from_outside_the_checkout()
    {
        var packages = Path.Combine(Path.GetDirectoryName(Tool.Installed.Command[0])!, "packages");
        Assert.SkipUnless(Directory.Exists(packages), "SIROCCO_TOOL names a tool without its packages beside it.");
        using var scratch = new Scratch();
        Array.ForEach(Directory.GetFiles(Checkout.PathOf("samples", "Threshold")), file => File.Copy(file, scratch.PathOf(Path.GetFileName(file))));

        // A package cache of its own, or an earlier build of this version would be used.
        var dotnet = new Tool("dotnet") { Folder = scratch.Folder };
        dotnet.Run("restore", "--packages", scratch.PathOf(".cache"), $"-p:RestoreAdditionalProjectSources={packages}", "--disable-build-servers").Succeeded();
        var output = dotnet.Run("run", "--no-restore", "--disable-build-servers").Succeeded().Output;

        // R0 = beta N/gamma and the rate is beta N - gamma - (sigma N)^2/2, with N = 100.
        Assert.Contains("R0 = 1.1111, endemic I = 10.0000", output);
        Assert.Contains("strong noise = -1.1250", output);
        Assert.Contains("Invasion rates = 5.0, 3.0, -3.0", output);
        Assert.Contains("R0 decides: Refuted", output);
        Assert.NotEmpty(Directory.GetFiles(scratch.PathOf(".cache/sirocco"), "Sirocco.xml", SearchOption.AllDirectories));
    }

    private static void AssertFigure4(Outcome outcome, string picture)
    {
        // The stationary mean of S is 15.103 with sd 0.554, so 5000 paths give it to 0.008.
        Assert.Matches(@"S +15\.(0[6-9]|1[0-4])\d* ± 0\.00[78]", outcome.Succeeded().Output);
        using var bitmap = SKBitmap.Decode(picture);
        Assert.Equal(2100, bitmap.Width);
        Assert.Contains(new SKColor(0xD5, 0x5E, 0x00), bitmap.Pixels);
    }
}
