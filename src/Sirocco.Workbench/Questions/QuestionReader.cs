using Sirocco.Language;

namespace Sirocco.Workbench;

/// <summary>Turns requests into models. A text is parsed once, so that moving a slider finds its compiled code again.</summary>
internal sealed class QuestionReader(Launch launch)
{
    private const int LongestName = 255;
    private const string Extension = ".epi";

    private readonly Memo<(string Name, string Text), Model> models = new(capacity: 8);

    /// <exception cref="ModelTextException">The text has errors.</exception>
    public Model Parse(Fields request) => Parse(request.Required("name"), request.Required("text"));

    /// <param name="name">A file's name, which is only ever shown.</param>
    public Model Parse(string name, string text)
    {
        PageLimits.CheckText(text);
        if (name.Length is 0 or > LongestName || name.Any(letter => letter == '/' || char.IsControl(letter)))
        {
            throw Refusal.Malformed("'name' is not the name of a file");
        }

        var model = models.Get((name, text), () => Model.Parse(text, Path.GetFileNameWithoutExtension(name)));
        PageLimits.Require(model.Dynamics.States.Length <= PageLimits.States, $"The page takes models of up to {PageLimits.States} states.");
        return model;
    }

    public Question Read(Fields request)
    {
        var model = Parse(request);
        var set = request.Group("set");
        PageLimits.Require(set.Names.Count() <= PageLimits.Overrides, $"The page sets up to {PageLimits.Overrides} values.");
        return new Question(
            request.Text("scenario") is { } scenario ? model.WithScenario(scenario) : model,
            request.Flag("isGiven") && launch.File is { } file ? file.Location : LocationOf(request.Required("name"), model),
            [.. set.Names.Select(name => (name, set.Required(name)))],
            request.Group("options"))
        { Threads = launch.Threads };
    }

    public static string FileNameOf(string builtIn) => builtIn + Extension;

    // A text that is not built in must first be saved under its name, as the page says beside the command.
    private static string LocationOf(string name, Model model) =>
        name == FileNameOf(model.Name) && BuiltInModels.Find(model.Name)?.Source == model.Definition.Source ? model.Name : name;
}
