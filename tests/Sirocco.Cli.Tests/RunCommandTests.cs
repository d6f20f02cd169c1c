using System.Globalization;
using System.Text.Json.Nodes;
using Parquet;

namespace Sirocco.Cli.Tests;

public sealed class RunCommandTests : IDisposable
{
    // Geometric Brownian motion: X(1) has mean e^r and variance e^(2r) (e^(s^2) - 1).
    private const string Growth = "title \"Growth\u001b[2J\"\nparam r = 0.5, s = 0.3\nstate X = 1\nbrownian W\nlet Y = 2*X\ndX = r*X dt + s*X dW\ntime 1\nscenario calm: s = 0.1\n";

    private readonly Scratch scratch = new();

    public RunCommandTests() => scratch.Write("my growth.epi", Growth);

    public void Dispose() => scratch.Dispose();

    [Fact]
    public void The_JSON_document_has_the_law_of_the_model_and_its_settings()
    {
        var result = Run("--paths", "2e4", "--dt", "0.01", "--seed", "7", "--set", "r=2*r", "--json").Json;

        var (final, sd) = (result["final"]!["X"]!, Math.E * Math.Sqrt(Math.Exp(0.09) - 1));
        Assert.Equal(Math.E, (double)final["mean"]!, 4 * sd / Math.Sqrt(2e4));
        Assert.Equal(sd, (double)final["sd"]!, 0.03 * sd);
        Assert.Equal(Math.Exp(1 - 0.045), (double)final["median"]!, 0.03);
        double[] ordered = [.. new[] { "min", "q05", "median", "q95", "max" }.Select(name => (double)final[name]!)];
        Assert.Equal(ordered.Order(), ordered);
        Assert.Equal("""{"method":"positive","dt":0.01,"time":1,"paths":20000,"seed":7}""", result["settings"]!.ToJsonString());
        Assert.Equal((0, 0), ((int)result["negative_paths"]!, (int)result["failed_paths"]!));
        Assert.Equal(1, (double)result["provenance"]!["parameters"]!["r"]!);
    }

    [Fact]
    public void The_table_shows_errors_and_counts_and_no_control_character()
    {
        var table = Run("--paths", "100").Output;

        Assert.Matches(@"X +1\.\d+ ± 0\.0\d+ ", table);
        Assert.Contains("0 went negative", table);
        Assert.DoesNotContain('\e', table);
    }

    [Fact]
    public void The_recorded_command_makes_the_same_file_on_any_number_of_threads()
    {
        Assert.SkipWhen(OperatingSystem.IsWindows(), "It needs a POSIX shell.");
        Run("--scenario", "calm", "--set", "X=1/3", "--paths", "200", "--threads", "1", "--out", "first.csv");
        var command = (string)JsonNode.Parse(scratch.Read("first.csv.provenance.json"))!["command"]!;

        var again = $"{Reporting.Shell.Line(Tool.Built.Command)} {command["sirocco ".Length..]} --threads 3 --out second.csv";
        (new Tool("sh", "-c") with { Folder = scratch.Folder }).Run(again).Succeeded();

        Assert.Equal(scratch.Read("first.csv"), scratch.Read("second.csv"));
    }

    [Fact]
    public async Task Saved_paths_agree_with_the_summary_in_both_formats()
    {
        Run("--paths", "70", "--every", "0.5", "--out", "summary.csv", "--save-paths", "paths.csv");
        Run("--paths", "70", "--every", "0.5", "--save-paths", "paths.parquet");

        var (summary, paths) = (Table("summary.csv", "t,X_mean,X_sd,X_q05,X_median,X_q95,Y_mean,Y_sd,Y_q05,Y_median,Y_q95"), Table("paths.csv", "path,t,X"));
        Assert.Equal([0, 0.5, 1], summary.Select(row => row[0]));
        Assert.Equal(Enumerable.Range(0, 210).Select(row => (double)(1 + (row / 3))), paths.Select(row => row[0]));
        Assert.Equal(summary[2][1], paths.Where(row => row[1] == 1).Average(row => row[2]), 1e-12);

        await using var parquet = await ParquetReader.CreateAsync(scratch.PathOf("paths.parquet"));
        using var group = parquet.OpenRowGroupReader(0);
        var values = new double[group.RowCount];
        await group.ReadAsync<double>(parquet.Schema.DataFields[2], values);
        Assert.Equal(["path", "t", "X"], parquet.Schema.DataFields.Select(field => field.Name));
        Assert.Equal(paths.Select(row => row[2]), values);
        Assert.Contains("--paths 70", parquet.CustomMetadata["sirocco"]);
    }

    [Fact]
    public void A_figure_has_a_panel_for_each_name_and_the_noise_free_solution()
    {
        Run("--paths", "64", "--plot", "figure.svg", "--log", "--show", "X,Y");

        var texts = System.Xml.Linq.XDocument.Parse(scratch.Read("figure.svg")).Descendants().Where(each => each.Name.LocalName == "text").Select(each => each.Value).ToHashSet();
        Assert.Superset(new HashSet<string> { "X", "Y", "median", "sample paths", "5% to 95% of 64 paths", "noise-free" }, texts);
    }

    [Fact]
    public void A_blow_up_exits_with_3_and_leaves_the_earlier_file()
    {
        scratch.Write("out.csv", "earlier");

        var outcome = scratch.Run("run", scratch.Write("blow.epi", "state X = 1\ndX = X^2 dt\n"), "--time", "2", "--out", "out.csv", "--json").Exited(3);

        Assert.Contains("blew up", (string?)outcome.Json["error"]);
        Assert.Equal("earlier", scratch.Read("out.csv"));
        Assert.Equal(["blow.epi", "my growth.epi", "out.csv"], scratch.Files);
    }

    [Theory]
    [InlineData("INT")]
    [InlineData("TERM")]
    [InlineData("HUP")]
    public void An_interrupted_run_leaves_the_earlier_file_and_no_other(string signal)
    {
        Assert.SkipWhen(OperatingSystem.IsWindows(), "It needs POSIX signals.");
        scratch.Write("paths.csv", "earlier");

        // A program that a script starts in the background inherits an order to ignore Ctrl-C.
        string[] withSignals = OperatingSystem.IsLinux() ? ["env", "--default-signal=INT,HUP"] : [];
        var process = (new Tool([.. withSignals, .. Tool.Built.Command]) with { Folder = scratch.Folder })
            .Start("run", "my growth.epi", "--paths", "1e6", "--dt", "1e-5", "--threads", "1", "--save-paths", "paths.csv", "--every", "0.01");
        try
        {
            SpinWait.SpinUntil(() => process.HasExited || new DirectoryInfo(scratch.Folder).GetFiles("*.tmp").Any(file => file.Exists && file.Length > 0), TimeSpan.FromMinutes(2));
        }
        finally
        {
            new Tool("sh", "-c").Run($"kill -s {signal} {process.Id}").Succeeded();
        }

        Assert.Contains("Interrupted", Outcome.Of(process).Exited(130).Error);
        Assert.Equal("earlier", scratch.Read("paths.csv"));
        Assert.Equal(["my growth.epi", "paths.csv"], scratch.Files);
    }

    private Outcome Run(params string[] options) => scratch.Run(["run", "my growth.epi", .. options]).Succeeded();

    private double[][] Table(string name, string header)
    {
        var lines = File.ReadAllLines(scratch.PathOf(name));
        Assert.Equal(header, lines[0]);
        return [.. lines.Skip(1).Select(line => line.Split(',').Select(cell => double.Parse(cell, CultureInfo.InvariantCulture)).ToArray())];
    }
}
