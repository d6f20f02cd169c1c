namespace Sirocco.Cli.Tests;

public sealed class ShardTests : IDisposable
{
    private const string Folder = "x.csv.pieces";

    private static readonly string[] Quick = ["sweep", "m.epi", "--vary", "a=0:1:32", "--measure", "2*a*s", "--out", "x.csv"];

    private readonly Scratch scratch = new();

    public ShardTests() => scratch.Write("m.epi", SweepModels.Growth);

    public void Dispose() => scratch.Dispose();

    [Theory]
    [InlineData("sweep m.epi --vary X=-1:2:7 --vary s=0:1:9 --set a=2*s --measure mean(X),peak(X) --paths 10")]
    [InlineData("run m.epi --paths 4500 --seed 3 --log")]
    [InlineData("run sir --method exact --paths 2100 --every 20")]
    public void Shards_in_any_order_merge_to_the_bytes_of_one_process(string command)
    {
        string[] arguments = [.. command.Split(' '), "--out", "x.csv", "--plot", "x.svg"], files = ["x.csv", "x.csv.provenance.json", "x.svg"];
        var alone = scratch.Run([.. arguments, "--json"]).Succeeded().Output;
        var expected = Array.ConvertAll(files, scratch.Read);
        Assert.Equal(["m.epi", .. files], scratch.Files);
        Array.ForEach(files, file => File.Delete(scratch.PathOf(file)));

        Array.ForEach([3, 1, 2], shard => scratch.Run([.. arguments, "--shard", $"{shard}/3", "--threads", $"{shard}"]).Succeeded());
        Assert.Equal(["m.epi", Folder], scratch.Files);
        Assert.Equal(alone, scratch.Run("merge", Folder, "--json").Succeeded().Output);
        Assert.Equal(expected, Array.ConvertAll(files, scratch.Read));
    }

    [Fact]
    public void A_missing_truncated_altered_or_repeated_piece_stops_the_merge_and_is_made_again()
    {
        scratch.Run([.. Quick, "--shard", "1/4"]).Succeeded();
        scratch.Run([.. Quick, "--pieces", Folder]).Succeeded();
        var expected = scratch.Read("x.csv");
        scratch.Write("x.csv", "earlier");

        File.Delete(Piece(2));
        File.WriteAllBytes(Piece(3), File.ReadAllBytes(Piece(3))[..^1]);
        File.WriteAllBytes(Piece(7), [.. File.ReadAllBytes(Piece(7)).Select((value, i) => i == 50 ? (byte)(value ^ 1) : value)]);
        File.Copy(Piece(5), Piece(11), overwrite: true);
        var error = scratch.Run("merge", Folder).Exited(3).Error;
        Assert.All(
            ["4 of the 16 pieces", "0003.piece' is truncated", "0007.piece' is truncated or damaged", "0011.piece' repeats piece 5", "Shard 2/4 did not deliver piece 2.", "Shard 3/4 did not deliver pieces 3,7,11."],
            part => Assert.Contains(part, error));
        Assert.Equal("earlier", scratch.Read("x.csv"));

        Assert.Equal(3, (int?)scratch.Run([.. Quick, "--shard", "3/4", "--json"]).Succeeded().Json["computed_pieces"]);
        scratch.Run([.. Quick, "--shard", "2/4"]).Succeeded();
        File.Copy(Piece(5), scratch.PathOf(Path.Combine(Folder, "0005 (copy).piece")));
        Assert.Contains("repeats piece 5", scratch.Run("merge", Folder).Exited(2).Error);
        File.Delete(scratch.PathOf(Path.Combine(Folder, "0005 (copy).piece")));
        scratch.Run("merge", Folder).Succeeded();
        Assert.Equal(expected, scratch.Read("x.csv"));
    }

    [Fact]
    public void Pieces_of_another_seed_setting_model_or_format_are_refused()
    {
        scratch.Run([.. Quick, "--shard", "1/2"]).Succeeded();
        Assert.Contains("--seed 1, not 2", Refusal([.. Quick, "--seed", "2", "--shard", "2/2"]));
        Assert.Contains("--set (none)", Refusal([.. Quick, "--set", "s=1"]));

        scratch.Run([.. Quick, "--set", "s=1", "--shard", "2/2", "--pieces", "other"]).Succeeded();
        File.Copy(scratch.PathOf(Path.Combine("other", "0002.piece")), Piece(2));
        Assert.Contains("another model, seed or setting", Refusal("merge", Folder));

        scratch.Write("m.epi", SweepModels.Growth.Replace("0.3", "0.4"));
        Assert.Contains("another model", Refusal(Quick));

        var job = Path.Combine(Folder, "job.json");
        scratch.Write(job, scratch.Read(job).Replace("\"format\": 1", "\"format\": 2"));
        Assert.Contains("format 2", Refusal("merge", Folder));
        scratch.Write(job, scratch.Read(job)[..40]);
        Assert.Contains("is damaged", Refusal("merge", Folder));

        string Refusal(params string[] arguments) => string.Join(' ', scratch.Run(arguments).Exited(2).Error.Split([' ', '\n'], StringSplitOptions.RemoveEmptyEntries));
    }

    [Fact]
    public void A_folder_of_pieces_can_be_merged_elsewhere_without_the_model()
    {
        scratch.Run([.. Quick, "--shard", "1/1"]).Succeeded();
        using var elsewhere = new Scratch();
        Directory.Move(scratch.PathOf(Folder), elsewhere.PathOf("moved"));
        elsewhere.Run("merge", "moved", "--plot", "late.svg").Succeeded();
        Assert.Equal(["late.svg", "moved", "x.csv", "x.csv.provenance.json"], elsewhere.Files);
        Assert.EndsWith("\n1,0.6,\n", elsewhere.Read("x.csv"));
    }

    private string Piece(int number) => scratch.PathOf(Path.Combine(Folder, $"{number:D4}.piece"));
}
