using System.CommandLine;
using Sirocco.Reporting;

namespace Sirocco.Cli;

/// <summary>MODEL, and the options of every command that takes one.</summary>
internal sealed class ModelOptions
{
    private const int MostThreads = 1024;

    private readonly Argument<string[]> models;
    private readonly Option<string?> scenario;
    private readonly Option<string[]> overrides;
    private readonly Option<long?> seed;
    private readonly Option<long?> threads;

    /// <param name="arity">How many models the command takes; one by default.</param>
    public ModelOptions(Command command, ArgumentArity? arity = null)
    {
        command.Add(models = new Argument<string[]>("MODEL")
        {
            Description = "A model file, or a built-in name from 'sirocco list'",
            Arity = arity ?? ArgumentArity.ExactlyOne,
            CustomParser = result => [.. result.Tokens.Select(token => token.Value)],
        });
        scenario = command.Text("--scenario", "NAME", "Apply one of the model's scenarios");
        overrides = command.Texts("--set", "NAME=VALUE", "Give a parameter or an initial value a number or a formula; repeatable");
        seed = command.Whole("--seed", "N", $"The seed of the random numbers (default {RunSettings.DefaultSeed})", least: 0);
        threads = command.Whole("--threads", "N", "The most threads to use (default: one a core); results do not depend on it", most: MostThreads);
    }

    /// <summary>The models as they were typed.</summary>
    public IReadOnlyList<string> Locations(Invocation call) => call.Get(models) ?? [];

    public long Seed(Invocation call) => call.Get(seed) ?? RunSettings.DefaultSeed;

    public int? Threads(Invocation call) => (int?)call.Get(threads);

    /// <summary>Reads the model, shows its file's warnings, and applies the scenario and then each <c>--set</c>.</summary>
    public Model Load(Invocation call, string? location = null)
    {
        var model = Model.Load(location ?? Locations(call)[0]);
        call.Warn(model.Definition.Warnings);
        if (call.Get(scenario) is { } name)
        {
            model = model.WithScenario(name);
        }

        return (call.Get(overrides) ?? []).Aggregate(model, Override);
    }

    /// <summary>The start of a result's record; add the command's own settings to it.</summary>
    public Provenance Provenance(Invocation call, Model model, string? location = null) =>
        new(call.Parsed.CommandResult.Command.Name, location ?? Locations(call)[0], model);

    private static Model Override(Model model, string assignment) => assignment.Split('=', 2, StringSplitOptions.TrimEntries) is [{ Length: > 0 } name, { Length: > 0 } value]
        ? model.WithFormula(name, value)
        : throw new InputException($"--set needs NAME=VALUE, such as --set beta=0.5, not '{assignment}'.");
}
