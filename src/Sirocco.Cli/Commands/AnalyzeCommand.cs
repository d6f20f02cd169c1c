using System.CommandLine;
using Sirocco.Analysis;
using Sirocco.Reporting;

namespace Sirocco.Cli;

internal sealed class AnalyzeCommand : Subcommand
{
    private readonly ModelOptions modelOptions;
    private readonly Option<string?> critical;
    private readonly Option<string?> generator;
    private readonly Option<string[]> newInfections;
    private readonly Option<bool> wantsLatex;

    public AnalyzeCommand()
        : base("analyze", "Derive R0, the equilibria and the invasion rate: does the disease die out?")
    {
        modelOptions = new ModelOptions(this);
        critical = this.Text("--critical", "PARAM", "Find the values of a parameter at which the invasion rate crosses zero");
        generator = this.Text("--generator", "EXPR", "Apply Itô's formula to a function of the states, such as \"log(I)\"");
        newInfections = this.Texts("--new-infections", "TERM", "Count this term as new infections in R0: \"beta*S*I\", or \"E: beta*S*I\" to name its compartment (repeatable)");
        wantsLatex = this.Flag("--latex", "Print the model and the results as LaTeX");
    }

    public override ExitCode Run(Invocation call)
    {
        var model = modelOptions.Load(call);
        var settings = new AnalysisSettings
        {
            Invasion = new InvasionSettings { Seed = modelOptions.Seed(call), Threads = modelOptions.Threads(call), Cancellation = call.Cancellation },
            NewInfections = call.Get(newInfections) ?? [],
            Critical = call.Get(critical),
            Generator = call.Get(generator),
        };
        var report = AnalysisReport.Of(model, settings);
        if (call.WantsJson)
        {
            call.Warn(report.Warnings);
            var document = AnalysisJson.Of(report);
            document["latex"] = call.Get(wantsLatex) ? AnalysisLatex.Of(report) : null;
            document["provenance"] = modelOptions.Provenance(call, model).With("seed", report.Seed)
                .With("critical", settings.Critical).With("generator", settings.Generator).WithEach("new-infections", settings.NewInfections).ToJson();
            call.PrintJson(document);
        }
        else if (call.Get(wantsLatex))
        {
            call.Warn(report.Warnings);
            call.Out.Write(AnalysisLatex.Of(report));
        }
        else
        {
            // The verdict comes first, and already gives one of the reasons.
            AnalysisScreen.Print(call.Out, report);
            call.Warn(report.Warnings.Where(warning => !report.Fate.Reason.Contains(warning)));
        }

        return ExitCode.Done;
    }
}
