namespace Sirocco.Cli.Tests;

public class TutorialTests
{
    // Each model block is added to the file, and each command is run; a comment after one gives the verdict that it should print.
    [Fact]
    public void The_tutorial_works_as_written()
    {
        using var scratch = new Scratch();
        var model = "";
        foreach (var block in File.ReadAllText(Path.Combine(Checkout.Root, "docs", "tutorial.md")).Split("```").Where((_, i) => i % 2 == 1))
        {
            if (block.StartsWith("epi\n", StringComparison.Ordinal))
            {
                scratch.Write("sis.epi", model += block["epi".Length..]);
                continue;
            }

            foreach (var parts in block.Split('\n', StringSplitOptions.RemoveEmptyEntries).Skip(1).Select(line => line.Split('#', StringSplitOptions.TrimEntries)))
            {
                var words = parts[0].Split('"').SelectMany((piece, i) => i % 2 == 1 ? [piece] : piece.Split(' ', StringSplitOptions.RemoveEmptyEntries));
                var outcome = scratch.Run(words.Skip(1)).Exited(parts is [_, "refuted"] ? 1 : 0);
                Assert.Contains(parts is [_, var verdict] ? $"1 claim: 1 {verdict}." : "", outcome.Output);
            }
        }

        var files = Directory.GetFiles(scratch.Folder, "*", SearchOption.AllDirectories).Select(Path.GetFileName).ToList();
        Assert.All(["paths.png", "course.pdf", "map.svg", ".html"], ending => Assert.Contains(files, file => file!.EndsWith(ending, StringComparison.Ordinal)));
    }
}
