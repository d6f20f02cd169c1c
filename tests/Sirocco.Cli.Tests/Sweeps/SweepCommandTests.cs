using System.Globalization;

namespace Sirocco.Cli.Tests;

public sealed class SweepCommandTests : IDisposable
{
    private readonly Scratch scratch = new();

    public void Dispose() => scratch.Dispose();

    [Fact]
    public void The_table_has_the_varied_names_then_the_measures_then_errors_and_notes()
    {
        var result = scratch.Run("sweep", "sis", "--vary", "beta=0.25:1:4", "--measure", "r0,endemic(I)", "--measure", "mean(I)", "--time", "0.1", "--out", "x.csv", "--json").Succeeded().Json;
        var rows = scratch.Read("x.csv").Split('\n').Select(row => row.Split(',')).ToList();
        Assert.Equal("beta,r0,endemic(I),mean(I),mean(I)_se,negative_paths,boundary_paths,failed_paths,note", string.Join(',', rows[0]));
        Assert.Equal(("0.25", ""), (rows[1][0], rows[1][2]));
        Assert.Contains("no endemic equilibrium", rows[1][^1]);
        Assert.Equal(100 - 45, double.Parse(rows[4][2], CultureInfo.InvariantCulture), 1e-9);
        Assert.Equal((4, 1, "x.csv"), ((int?)result["points"], (int?)result["incomplete_points"], (string?)result["files"]![0]));
    }

    [Fact]
    public void The_command_that_it_prints_makes_the_same_table()
    {
        var result = scratch.Run("sweep", "nzi-2019", "--sample", "40", "--vary", "beta1", "--vary", "mu=0.1:1:log", "--measure", "r0,mean(I)", "--time", "1", "--out", "x.csv", "--json").Succeeded().Json;
        var words = ((string)result["provenance"]!["command"]!).Split(' ').Skip(1).Select(word => word.Trim('\''));
        scratch.Run([.. words, "--out", "again.csv"]).Succeeded();
        Assert.Equal(scratch.Read("x.csv"), scratch.Read("again.csv"));
        Assert.True((double)result["sensitivity"]!["r0"]!["beta1"]!["low"]! > 0 && (double)result["sensitivity"]!["r0"]!["mu"]!["high"]! < 0);
    }

    [Fact]
    public void A_value_that_is_both_set_and_varied_gets_a_warning() =>
        Assert.Contains("--set", (string?)Assert.Single(scratch.Run("sweep", "sis", "--vary", "beta=0.25:1:4", "--set", "beta=2", "--json").Succeeded().Json["warnings"]!.AsArray()));

    [Theory]
    [InlineData("sweep sis", "--vary beta=0:1:21")]
    [InlineData("sweep sis --vary beta=0,5:1:3", "decimal point")]
    [InlineData("sweep sis --vary beta=0.5", "NAME=FROM:TO:COUNT")]
    [InlineData("sweep sis --vary beta=0:1:0.1", "whole number")]
    [InlineData("sweep sis --vary beta=0:1:3:log", "above 0")]
    [InlineData("sweep sis --vary beta=0:1:3 --shard 0/3", "from 1 to 3")]
    [InlineData("sweep sis --vary beta=0:1:3 --dry-run", "--slurm")]
    [InlineData("run sis --shard 1/2 --save-paths p.csv", "not paths")]
    [InlineData("merge nowhere", "no folder")]
    public void Bad_options_are_refused_before_anything_is_written(string command, string advice)
    {
        Assert.Contains(advice, string.Join(' ', scratch.Run(command.Split(' ')).Exited(2).Error.Split([' ', '\n'], StringSplitOptions.RemoveEmptyEntries)));
        Assert.Empty(scratch.Files);
    }
}
