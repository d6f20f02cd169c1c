namespace Sirocco.Cli.Tests;

public class CatalogueCommandTests
{
    [Fact]
    public void List_names_the_papers_and_their_scenarios()
    {
        var models = Tool.Built.Run("list", "--json").Succeeded().Json["models"]!.AsArray();
        var table = Tool.Built.Run("list").Succeeded().Output;

        foreach (var paper in new[] { "el-koufi-2018", "el-koufi-2019", "kouyate-2025", "nzi-2019", "lahrouz-2015" })
        {
            Assert.Contains("fig2", models.Single(model => (string?)model!["name"] == paper)!["scenarios"]!.AsArray().Select(name => (string?)name));
            Assert.Contains(paper, table);
        }
    }

    [Fact]
    public void Show_prints_the_file_as_it_stands() =>
        Assert.Equal(File.ReadAllText(Path.Combine(Checkout.Root, "models", "kouyate-2025.epi")), Tool.Built.Run("show", "kouyate-2025").Succeeded().Output);
}
