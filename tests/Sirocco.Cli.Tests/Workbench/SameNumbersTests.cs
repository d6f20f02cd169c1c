using System.Globalization;
using System.IO.Compression;
using System.Text;
using System.Text.Json.Nodes;
using System.Text.RegularExpressions;
using static Microsoft.Playwright.Assertions;

namespace Sirocco.Cli.Tests.Workbench;

/// <summary>The page against the commands that it offers, copied from it and pasted into a shell.</summary>
[Collection(nameof(InChromium))]
public sealed partial class SameNumbersTests(Chromium chromium)
{
    [Fact]
    public async Task Each_figure_and_table_is_that_of_its_command()
    {
        await using var visit = await Visit.Prepare(chromium);
        await visit.Serve("nzi-2019", "--scenario", "fig4");
        await visit.Enter(visit.Box("sigma4"), "0.012");
        await visit.Slider("I").PressAsync("ArrowRight");
        await visit.Enter(visit["[name=seed]"], "5");
        await visit.Enter(visit["[name=time]"], "20");
        await visit["[data-view=stationary]"].ClickAsync();
        await visit.Enter(visit["[name=longPaths]"], "1024");

        foreach (var view in new[] { "paths", "phase", "stationary", "map" })
        {
            await visit.Show(view);
            var printed = (await visit.RunCopied("#copy")).Succeeded().Output;

            await AssertTableIsIn(printed, visit, leastRows: view == "map" ? 0 : 3);
            var (name, bytes) = await visit.Download(".png");
            Assert.True(bytes.SequenceEqual(File.ReadAllBytes(visit.Scratch.PathOf(name))), $"{name} differs.");
        }
    }

    [Fact]
    public async Task An_edited_text_gives_the_same_numbers_once_it_is_saved_as_the_page_says()
    {
        await using var visit = await Visit.Prepare(chromium);
        await visit.Serve("sis");
        await visit.Settled();
        await visit.TypeOver("gamma = 45", "gamma = 40");
        await Expect(visit["#save-first"]).ToContainTextAsync("save the text as sis.epi");
        await visit.Slider("sigma").PressAsync("PageUp");
        await visit.Settled();
        var (name, bytes) = await visit.Receive(() => visit.Button("Save").ClickAsync());
        File.WriteAllBytes(visit.Scratch.PathOf(name), bytes);

        await AssertTableIsIn((await visit.RunCopied("#copy")).Succeeded().Output, visit, leastRows: 2);
        await AssertVerdictIsTheCommands(visit);

        await visit.Show("claims");
        var claims = (await visit.RunCopied("#copy", "--json")).Succeeded().Json["claims"]!.AsArray();
        Assert.Equal(["not applicable", "supported"], await visit[".claim .badge"].AllTextContentsAsync());
        Assert.Equal(claims.Select(claim => (string?)claim!["evidence"]), await visit[".claim .gist"].AllTextContentsAsync());
        Assert.True(JsonNode.DeepEquals(claims, JsonNode.Parse((await visit.Download(".json")).Bytes)!["claims"]));
    }

    [Fact]
    public async Task A_simulated_invasion_rate_is_the_commands_too()
    {
        await using var visit = await Visit.Prepare(chromium);
        var text = """
            state E = 0.01, I = 0.01, A = 0
            infected E, I, A
            brownian V, W
            dE = (0.6*(1 - E - I)*(I + A) - 0.5*E) dt + 0.3*E dV
            dI = (0.5*E - 0.3*I) dt + 0.4*I dW
            dA = (0.1*I - 0.4*A) dt
            time 10
            """;
        await visit.Serve(visit.Scratch.Write("it's.epi", text), "--seed", "3");
        await visit.Settled();

        await Expect(visit["#invasion"]).ToContainTextAsync("±");
        await AssertVerdictIsTheCommands(visit);
    }

    [Fact]
    public async Task The_report_is_the_commands()
    {
        await using var visit = await Visit.Prepare(chromium);
        await visit.Serve("sis", "--set", "sigma=0.02");
        await visit.Settled();
        (Tool.Installed with { Folder = visit.Scratch.Folder }).Run("report", "sis", "--set", "sigma=0.02", "--out", ".").Succeeded();

        using var archive = new ZipArchive(new MemoryStream((await visit.Download(".zip")).Bytes));

        Assert.Equal(visit.Scratch.Files, archive.Entries.Select(entry => entry.FullName).Order(StringComparer.Ordinal));
        using var page = new StreamReader(archive.GetEntry("sis.html")!.Open());
        Assert.Equal(visit.Scratch.Read("sis.html"), await page.ReadToEndAsync());
        Assert.Contains("Noise can end the epidemic", Encoding.UTF8.GetString((await visit.Download(".html")).Bytes));
    }

    private static async Task AssertVerdictIsTheCommands(Visit visit)
    {
        var analysis = (await visit.RunCopied("#copy-analysis", "--json")).Succeeded().Json;
        var rate = (await visit["#invasion"].InnerTextAsync()).Split(" ± ");

        Assert.Equal((string?)analysis["verdict"], await visit["#verdict"].GetAttributeAsync("data-verdict"));
        AssertRounded(analysis["r0"]!["value"], await visit["#r0"].InnerTextAsync());
        AssertRounded(analysis["invasion"]!["rate"], rate[0]);
        AssertRounded(analysis["invasion"]!["se"] ?? 0.0, rate is [_, var se] ? se : "0.000000000");

        static void AssertRounded(JsonNode? exact, string shown) => Assert.Equal(((double)exact!).ToString($"F{shown.Split('.')[1].Length}", CultureInfo.InvariantCulture), shown);
    }

    private static async Task AssertTableIsIn(string printed, Visit visit, int leastRows)
    {
        var rows = await visit["#findings tbody tr"].AllInnerTextsAsync();
        Assert.True(rows.Count >= leastRows);
        Assert.All(rows, row => Assert.Contains($" {Spaces().Replace(row, " ").Trim()} ", Spaces().Replace(printed, " ")));
    }

    [GeneratedRegex(@"\s+")]
    private static partial Regex Spaces();
}
