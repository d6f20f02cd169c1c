namespace Sirocco.Generator.Tests;

public class SampleTests
{
    private const int Models = 20;

    [Fact]
    public void A_sample_of_generated_models_gives_no_contradiction()
    {
        var tool = new LoadedTool(AppContext.BaseDirectory, patience: TimeSpan.FromMinutes(5));
        var survey = new Survey(tool, Checkout.PathOf("artifacts", "generated"));
        var results = Enumerable.Range(1, Models).Select(seed => survey.Examine(seed)).ToList();
        var tally = new Tally(results);
        var account = string.Join('\n', results.SelectMany(result => result.Lines).Concat(tally.Lines()));
        Assert.True(tally.Clear >= Models / 2, account);
        Assert.True(tally.Passed, account);
    }
}
