using System.CommandLine;
using System.Text.Json.Nodes;
using Sirocco.Language;
using Sirocco.Models;

namespace Sirocco.Cli;

internal sealed class ShowCommand : Subcommand
{
    private readonly Argument<string> name = new("NAME") { Description = "A name from 'sirocco list'" };

    public ShowCommand()
        : base("show", "Print a built-in model's text") => Add(name);

    public override ExitCode Run(Invocation call)
    {
        var model = BuiltInModels.Find(call.Get(name))
            ?? throw new InputException($"There is no built-in model '{call.Get(name)}'. {Spelling.Hint(call.Get(name), BuiltInModels.Names)}");
        if (call.WantsJson)
        {
            call.PrintJson(new JsonObject { ["name"] = model.Name, ["title"] = model.Title, ["source"] = model.Source });
        }
        else
        {
            call.Out.Verbatim(model.Source);
        }

        return ExitCode.Done;
    }
}
