namespace Sirocco.Cli.Tests;

public class StationaryCommandTests
{
    [Fact]
    public void It_gives_the_law_its_densities_and_a_figure()
    {
        using var scratch = new Scratch();
        var file = scratch.Write("gamma.epi", "state X = 1; brownian W; dX = X*(1 - X) dt + 0.5*X dW");
        var json = scratch.Run("stationary", file, "--paths", "500", "--out", "law.csv", "--plot", "law.svg", "--json").Succeeded().Json;

        // A gamma law with shape 7 and rate 8.
        var state = json["states"]!["X"]!;
        Assert.True((bool)json["converged"]!);
        Assert.Equal(7 / 8.0, (double)state["mean"]!, 4 * (double)state["se"]!);
        Assert.StartsWith("state,scale,sample,estimate,from,to,density\nX,linear,after burn-in,histogram,", scratch.Read("law.csv"));
        Assert.Contains("<svg", scratch.Read("law.svg"));
    }

    [Fact]
    public void A_mean_that_cannot_be_trusted_is_null()
    {
        using var scratch = new Scratch();
        var json = scratch.Run("stationary", "sis", "--scenario", "strong_noise", "--paths", "200", "--json").Succeeded().Json;
        Assert.False((bool)json["converged"]!);
        Assert.Null(json["states"]!["I"]!["mean"]);
    }
}
