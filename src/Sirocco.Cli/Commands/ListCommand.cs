using System.Text.Json.Nodes;
using Sirocco.Language;
using Sirocco.Reporting;

namespace Sirocco.Cli;

internal sealed class ListCommand() : Subcommand("list", "List the built-in models")
{
    public override ExitCode Run(Invocation call)
    {
        if (call.WantsJson)
        {
            call.PrintJson(new JsonObject { ["models"] = Json.Array(BuiltInModels.All, Describe) });
            return ExitCode.Done;
        }

        var table = new TextTable("name", "title");
        foreach (var model in BuiltInModels.All)
        {
            table.Add(model.Name, model.Title);
        }

        table.Print(call.Out);
        call.Out.Line();
        call.Out.Paragraph("To start a model of your own from one of them: sirocco show NAME > mine.epi", indent: 2, Style.Dim);
        return ExitCode.Done;
    }

    private static JsonObject Describe(BuiltInModel model) => new()
    {
        ["name"] = model.Name,
        ["title"] = model.Title,
        ["scenarios"] = Json.Array(Model.Parse(model.Source, model.Name).ScenarioNames),
    };
}
