namespace Sirocco.Workbench;

/// <summary>A model at the values that the page shows, with the options of a view.</summary>
/// <param name="Base">With its scenario, but without what the sliders have set.</param>
/// <param name="Location">How a command names this text.</param>
/// <param name="Overrides">Names and formulas, as <c>--set</c> takes them.</param>
internal sealed record Question(Model Base, string Location, ImmutableArray<(string Name, string Formula)> Overrides, Fields Options)
{
    // The largest whole number that a browser holds exactly.
    private const long LargestSeed = (1L << 53) - 1;

    public Model Model { get; } = Overrides.Aggregate(Base, (model, each) => model.WithFormula(each.Name, each.Formula, "The value of"));

    public int? Threads { get; init; }

    public long Seed => Options.Whole("seed", 0, LargestSeed) ?? RunSettings.DefaultSeed;

    /// <summary>Equal for questions that have the same answer.</summary>
    public (string Text, string Values, string Options) Key => (Base.Definition.Source, Provenance("").CommandLine, Options.Source);

    public Provenance Provenance(string command) => new(command, Location, Model);

    /// <exception cref="InputException">A setting is past the page's limits.</exception>
    public RunSettings Settings(long defaultPaths)
    {
        var settings = new RunSettings
        {
            Time = Options.Number("time"),
            Dt = Options.Number("dt"),
            Paths = Options.Whole("paths", 1, PageLimits.Paths) ?? defaultPaths,
            Method = Options.Text("method") is { } name ? MethodNames.Parse(name) : null,
            Seed = Seed,
            Threads = Threads,
        };
        PageLimits.CheckWork(Simulator.HorizonOf(Model, settings), settings.Dt is > 0 and var dt ? dt : double.PositiveInfinity, settings.Paths);
        return settings;
    }

    /// <summary>The same question with some sliders put back.</summary>
    public Question Without(params string[] names) =>
        new(Base, Location, Overrides.RemoveAll(each => names.Contains(each.Name)), Options) { Threads = Threads };
}
