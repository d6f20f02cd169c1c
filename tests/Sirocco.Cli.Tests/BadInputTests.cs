using System.Text.Json.Nodes;

namespace Sirocco.Cli.Tests;

public class BadInputTests
{
    [Theory]
    [InlineData("rnu sir", "Did you mean 'run'?")]
    [InlineData("run", "missing")]
    [InlineData("run sir sis", "'sis'")]
    [InlineData("run nzi-2091", "Did you mean 'nzi-2019'?")]
    [InlineData("show sri", "Did you mean 'sir'?")]
    [InlineData("run --pahts 5 sir", "Did you mean '--paths'?")]
    [InlineData("run sir --dt 0,5", "decimal point")]
    [InlineData("run sir --dt NaN", "finite")]
    [InlineData("run sis --dt 0", "dt")]
    [InlineData("run sis --dt -1", "dt")]
    [InlineData("run sis --dt 1e-15", "steps")]
    [InlineData("run sir --dt 1 --dt 2", "--dt")]
    [InlineData("run sir --paths 0", "at least 1")]
    [InlineData("run sir --paths 10.000", "separators")]
    [InlineData("run sir --paths 2.5", "whole")]
    [InlineData("run sir --threads 0", "from 1 to")]
    [InlineData("run sir --method eular", "Did you mean 'euler'?")]
    [InlineData("run sir --scenario nope", "no scenario 'nope'")]
    [InlineData("run sir --set beta", "NAME=VALUE")]
    [InlineData("run sir --set beat=1", "Did you mean 'beta'?")]
    [InlineData("run sir --set beta=0,5", "comma")]
    [InlineData("run sir --plot figure.jpg", ".png or .svg or .pdf")]
    [InlineData("run sir --plot no/such/folder/figure.png", "does not exist")]
    [InlineData("run sir --log", "--plot")]
    [InlineData("run sir --show Q", "'Q'")]
    public void Bad_input_gives_exit_code_2_a_reason_and_one_JSON_document(string arguments, string reason)
    {
        var (output, error) = (new StringWriter(), new StringWriter());

        var code = CommandLine.Run([.. arguments.Split(' '), "--json"], new Screen(output, false), new Screen(error, false), CancellationToken.None);

        Assert.Contains(reason, error.ToString());
        Assert.Equal(ExitCode.BadInput, code);
        Assert.Contains(reason, (string?)JsonNode.Parse(output.ToString())!["error"]);
    }

    [Fact]
    public void An_error_in_a_file_shows_its_place_and_nothing_on_standard_output()
    {
        using var scratch = new Scratch();

        var outcome = scratch.Run("run", scratch.Write("m.epi", "state S = 1\ndS = -beta*S dt\n")).Exited(2);

        Assert.StartsWith("m.epi:2:7: error", outcome.Error);
        Assert.Empty(outcome.Output);
    }

    [Fact]
    public void One_file_cannot_take_two_outputs()
    {
        using var scratch = new Scratch();

        Assert.Contains("two outputs", scratch.Run("run", "sir", "--out", "a.csv", "--save-paths", "./a.csv").Exited(2).Error);
        Assert.Empty(scratch.Files);
    }
}
