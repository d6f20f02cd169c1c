using Sirocco.Language;

namespace Sirocco.Tests.Language;

public class BuiltInModelTests
{
    public static TheoryData<string> Names => [.. BuiltInModels.Names];

    [Theory]
    [MemberData(nameof(Names))]
    public void Each_reads_without_a_warning_and_starts_in_every_scenario(string name)
    {
        var model = Model.Load(name);

        Assert.Empty(model.Definition.Warnings);
        Assert.Equal(BuiltInModels.Find(name)!.Title, model.Title);
        Assert.NotEmpty(model.Definition.Written.Value);
        Assert.All(model.ScenarioNames.Select(model.WithScenario).Append(model), each => Assert.True(each.InitialState().Sum() > 0 && each.Horizon > 0));
    }
}
