using System.CommandLine;
using System.Text.Json.Nodes;
using Sirocco.Reporting;
using Sirocco.Sbml;

namespace Sirocco.Cli;

internal sealed class ImportCommand : Subcommand
{
    private readonly Argument<string> source = new("FILE.xml") { Description = "A model in SBML Level 2 or 3" };
    private readonly Option<string?> output;

    public ImportCommand()
        : base("import", "Translate an SBML model to a model file")
    {
        Add(source);
        output = this.Text("--out", "FILE.epi", "Write the model here instead of printing it");
    }

    public override ExitCode Run(Invocation call)
    {
        var path = call.Get(source);
        if (!File.Exists(path))
        {
            throw new InputException(Directory.Exists(path) ? $"{path} is a folder, not an SBML file." : $"There is no file '{path}'.");
        }

        using var files = new OutputFiles();
        var file = files.Open(call.Get(output), ".epi");
        var import = SbmlImport.Of(Model.ReadFile(path), path);
        file?.Write(import.Text);
        files.Commit();

        call.Warn(import.Notes);
        var dynamics = import.Definition.Dynamics;
        if (call.WantsJson)
        {
            call.PrintJson(new JsonObject { ["source"] = import.Text, ["states"] = Json.Array(dynamics.States.Select(state => state.Name)), ["files"] = Json.Array(files.Paths) });
        }
        else if (file is null)
        {
            call.Out.Verbatim(import.Text);
        }
        else
        {
            call.Out.Line($"Wrote {file.Path}. Simulate it with: {Shell.Line(["sirocco", "run", file.Path, "--time", "100"])}");
        }

        return ExitCode.Done;
    }
}
