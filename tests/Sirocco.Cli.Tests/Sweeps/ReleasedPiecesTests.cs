using System.Text.Json.Nodes;

namespace Sirocco.Cli.Tests;

/// <summary>The folder Released holds pieces that Sirocco 0.1.0 saved, and the output that it made of them.</summary>
public sealed class ReleasedPiecesTests : IDisposable
{
    private static readonly string Released = Checkout.PathOf("tests", "Sirocco.Cli.Tests", "Sweeps", "Released");
    private static readonly string[] Noisy = ["run", "m.epi", "--paths", "70", "--every", "5", "--out", "noisy.csv"];

    private readonly Scratch scratch = new();

    public void Dispose() => scratch.Dispose();

    [Theory]
    [InlineData("counts")]
    [InlineData("noisy")]
    [InlineData("sweep")]
    public void Released_pieces_merge_to_the_released_table(string name)
    {
        Copy(name);
        Assert.Contains("merged as they are", scratch.Run("merge", name).Succeeded().Error);
        Assert.Equal(File.ReadAllText(Path.Combine(Released, name + ".csv")), scratch.Read(name + ".csv"));
    }

    [Fact]
    public void Their_outbreaks_keep_the_size_by_which_they_were_counted()
    {
        Copy("counts");
        var released = JsonNode.Parse(File.ReadAllText(Path.Combine(Released, "counts.json")))!;
        var merged = scratch.Run("merge", "counts", "--json").Succeeded().Json;
        Assert.Equal(released["outbreaks"]!.ToJsonString(), merged["outbreaks"]!.ToJsonString());
    }

    [Fact]
    public void An_unfinished_folder_is_computed_again_and_keeps_its_pieces()
    {
        Copy("noisy");
        File.Delete(scratch.PathOf("noisy/0002.piece"));
        scratch.Run(Noisy).Succeeded();
        var fresh = scratch.Read("noisy.csv");
        File.Delete(scratch.PathOf("noisy.csv"));

        Assert.Contains("Give the command again", scratch.Run("merge", "noisy").Exited(3).Error);
        foreach (var shard in new[] { "2/2", "1/2" })
        {
            Assert.Contains(
                "computed again", scratch.Run([.. Noisy, "--pieces", "noisy", "--shard", shard]).Succeeded().Error);
        }

        scratch.Run("merge", "noisy").Succeeded();
        Assert.Equal(fresh, scratch.Read("noisy.csv"));
        Assert.All(["0001.piece", "job.json"], file => Assert.Equal(
            File.ReadAllBytes(Path.Combine(Released, "noisy", file)), File.ReadAllBytes(
                scratch.PathOf("noisy/" + file))));
    }

    [Fact]
    public void Other_work_is_refused_a_released_folder()
    {
        Copy("noisy");
        Assert.Contains("--seed 1, not 2", scratch.Run([.. Noisy, "--seed", "2", "--pieces", "noisy"]).Exited(2).Error);
    }

    private void Copy(string name)
    {
        File.Copy(Path.Combine(Released, "m.epi"), scratch.PathOf("m.epi"));
        Directory.CreateDirectory(scratch.PathOf(name));
        foreach (var file in Directory.GetFiles(Path.Combine(Released, name)))
        {
            File.Copy(file, scratch.PathOf(Path.Combine(name, Path.GetFileName(file))));
        }
    }
}
