using Sirocco.Language;

namespace Sirocco.Workbench;

/// <summary>What the page starts with.</summary>
internal sealed record Launch
{
    private const string DefaultModel = "nzi-2019";

    /// <param name="location">A path or a built-in name; null for wherever the user left off.</param>
    /// <exception cref="InputException">There is no such model. Errors in its text are for the page to show.</exception>
    public Launch(string? location)
    {
        IsChosen = location is not null;
        if (System.IO.File.Exists(location))
        {
            File = new GivenFile(location);
        }
        else
        {
            BuiltIn = BuiltInModels.Find(location ?? DefaultModel)?.Name ?? Model.Load(location!).Name;
        }
    }

    /// <summary>True if the command line named the model.</summary>
    public bool IsChosen { get; }

    public GivenFile? File { get; }

    public string? BuiltIn { get; }

    public string? Scenario { get; init; }

    /// <summary>Names and formulas, as <c>--set</c> takes them.</summary>
    public ImmutableArray<(string Name, string Formula)> Overrides { get; init; } = [];

    public long Seed { get; init; } = RunSettings.DefaultSeed;

    public int? Threads { get; init; }

    /// <summary>Of one request.</summary>
    public TimeSpan TimeLimit { get; init; } = PageLimits.Duration;

    /// <summary>With the catalogue and the language's words, this is all that the page needs to start.</summary>
    public JsonObject ToJson() => new()
    {
        ["version"] = Provenance.Version,
        ["isChosen"] = IsChosen,
        ["file"] = File is null ? null : new JsonObject { ["name"] = File.Name, ["path"] = File.FullPath, ["text"] = File.Refresh() },
        ["builtIn"] = BuiltIn,
        ["scenario"] = Scenario,
        ["set"] = Json.Object(Overrides, each => each.Name, each => each.Formula),
        ["seed"] = Seed,
        ["models"] = Json.Object(BuiltInModels.All, model => model.Name, model => model.Source),
        ["statements"] = Json.Array(Vocabulary.Statements),
        ["functions"] = Json.Array([.. Vocabulary.Functions, .. Vocabulary.Queries, .. Vocabulary.Laws]),
        ["mostBytes"] = PageLimits.RequestBytes,
    };
}
