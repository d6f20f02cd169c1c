using Sirocco.Models;
using Sirocco.Symbolic;

namespace Sirocco.Analysis;

/// <summary>What to include in an <see cref="AnalysisReport"/>.</summary>
internal sealed record AnalysisSettings
{
    public InvasionSettings Invasion { get; init; } = new();

    /// <summary>The user's own new-infection terms; see <see cref="InfectionSplit.Chosen"/>.</summary>
    public IReadOnlyList<string> NewInfections { get; init; } = [];

    /// <summary>The parameter whose critical values are wanted.</summary>
    public string? Critical { get; init; }

    /// <summary>A function to which Itô's formula is applied.</summary>
    public string? Generator { get; init; }

    public bool WithElasticities { get; init; } = true;
}

/// <summary>
/// Everything that <c>analyze</c> says about a model. Formulas may use the model's lets, as local symbols.
/// </summary>
internal sealed class AnalysisReport
{
    // Parameters times the cube of the number of states.
    private const double MostElasticityWork = 4e7;
    private const int MostElasticities = 300;
    private const int MostSimulatedElasticities = 30;

    private readonly AnalysisSettings settings;
    private readonly FormulaWriter writer;

    private AnalysisReport(Model model, AnalysisSettings settings)
    {
        this.settings = settings;
        Analysis = ModelAnalysis.Of(model);
        writer = new FormulaWriter(Analysis);

        // Mistyped options fail before any long work.
        _ = settings.Critical is { } name ? model.FormulaOf(name) : null;
        Differential = settings.Generator is { } function ? ItoDifferential.Of(model, function, writer) : null;
        Reproduction = ReproductionOf(Analysis);
        Invasion = Analysis.InvasionWith(settings.Invasion);
        Endemic = Analysis.Endemic(settings.Invasion.Cancellation);

        // The second route spends most of its time compiling, which a spare thread hides.
        var fate = new Lazy<FateFinding>(() => FateFinder.Find(Analysis, Invasion, settings.Invasion));
        _ = settings.Invasion.Threads == 1 ? null : Task.Run(() => fate.Value);

        if (Reproduction.Exists)
        {
            R0Formula = IfPossible(() => ReproductionFormula.Of(writer, Reproduction.Value));
            NewInfections = [.. NewInfectionsOf(Reproduction.Value)];
        }

        if (Invasion.Exists)
        {
            InvasionFormula = IfPossible(() => RateFormula.Of(writer, Invasion.Value));
            Characteristic = IfPossible(() => RateFormula.Characteristic(writer, Invasion.Value, Root));
        }

        Totals = ConservedTotal.AllOf(Analysis);
        var leaks = Outcome.Of<IReadOnlyList<BoundaryLeak>>(() => BoundaryLeaks.Find(model));
        Leaks = [.. leaks.Value ?? []];
        WhyLeaksAreUnknown = leaks.Reason;
        FirstCases = [.. Outcome.Of(() => Sirocco.Analysis.FirstCases.Mismatches(Analysis).ToList()).Value ?? []];
        var elasticities = settings.WithElasticities && (Reproduction.Exists || Invasion.Exists)
            ? ElasticitiesIfFew()
            : [];
        Elasticities = [.. elasticities ?? []];
        SkippedElasticities = elasticities is null;
        Critical = settings.Critical is { } parameter ? CriticalValues.Of(model, parameter, settings.Invasion) : null;
        Fate = fate.Value with { R0 = Reproduction.Value?.R0 };
    }

    public ModelAnalysis Analysis { get; }

    public Model Model => Analysis.Model;

    public long Seed => settings.Invasion.Seed;

    public FateFinding Fate { get; }

    public Outcome<NextGeneration> Reproduction { get; }

    public Expr? R0Formula { get; }

    /// <summary>For each compartment that has any, the terms that were counted as new infections.</summary>
    public ImmutableArray<NamedValue> NewInfections { get; } = [];

    public Outcome<Invasion> Invasion { get; }

    public Expr? InvasionFormula { get; }

    /// <summary>
    /// With delays, the right side of the equation <see cref="Root"/> = ... whose rightmost root is the rate.
    /// </summary>
    public Expr? Characteristic { get; }

    /// <summary>The unknown in <see cref="Characteristic"/>: z, unless the model uses that name.</summary>
    public Symbol Root
    {
        get
        {
            var names = Model.ParameterNames.Concat(Model.StateNames)
                .Concat(Model.Definition.Lets.Select(let => let.Name));
            return Symbol.Local(names.Contains("z") ? "z_root" : "z");
        }
    }

    public Outcome<Equilibrium> DiseaseFree => Analysis.DiseaseFree;

    /// <summary>With no <c>infected</c> line, all the equilibria.</summary>
    public Outcome<IReadOnlyList<Equilibrium>> Endemic { get; }

    /// <summary>The disease-free equilibrium, if there is one, and the others.</summary>
    public IEnumerable<Equilibrium> Equilibria =>
        new[] { DiseaseFree.Value }.OfType<Equilibrium>().Concat(Endemic.Value ?? []);

    public bool NamesInfected => Analysis.NamesInfected;

    public ImmutableArray<ConservedTotal> Totals { get; }

    public ImmutableArray<BoundaryLeak> Leaks { get; }

    /// <summary>False when the terms could not be evaluated, so that no leak found means nothing.</summary>
    public bool AreLeaksKnown => WhyLeaksAreUnknown is null;

    public string? WhyLeaksAreUnknown { get; }

    public ImmutableArray<FirstCases> FirstCases { get; }

    public bool SkippedElasticities { get; }

    /// <summary>For each parameter that is not zero.</summary>
    public ImmutableArray<Elasticity> Elasticities { get; }

    public CriticalValues? Critical { get; }

    public ItoDifferential? Differential { get; }

    /// <exception cref="InputException">An expression or a name in the settings is wrong.</exception>
    public static AnalysisReport Of(Model model, AnalysisSettings? settings = null) => new(model, settings ?? new());

    /// <summary>A formula in parameters alone.</summary>
    public Expr WrittenOut(Expr formula) => formula.Substitute(writer.Lets);

    /// <summary>The lets that some formulas use, with what they stand for.</summary>
    public IEnumerable<NamedValue> LetsIn(params IEnumerable<Expr?> formulas) =>
        writer.Lets.Where(let => formulas.Any(formula => formula?.Contains(let.Key) == true))
            .Select(let => new NamedValue(((Symbol)let.Key).Name, let.Value));

    // A formula that needs a query without a value is left out; the number stands without it.
    private static Expr? IfPossible(Func<Expr?> derive) => Outcome.Of(() => (Expr?[])[derive()]).Value?[0];

    private Outcome<NextGeneration> ReproductionOf(ModelAnalysis analysis)
    {
        if (settings.NewInfections.Count == 0)
        {
            return analysis.Reproduction;
        }

        return Outcome.Of(() =>
        {
            analysis.RequireInfected();
            return NextGeneration.Of(
                analysis, InfectionSplit.Chosen(Model, analysis.Structure, settings.NewInfections));
        });
    }

    private IEnumerable<NamedValue> NewInfectionsOf(NextGeneration generation) =>
        from number in generation.Blocks
        where number.HasNewInfections
        from term in number.Split.Counted
        where number.Block.States.Contains(term.State)
        group term.Term by term.State into terms
        let sum = ItoDifferential.WithRegimeNames(Model.Dynamics, writer.Abbreviate(Sum.Of(terms)))
        select new NamedValue(Model.StateNames[terms.Key], sum);

    private List<Elasticity>? ElasticitiesIfFew()
    {
        var parameters = Elasticity.Influential(Model)
            .FindAll(each => !ModelStructure.NeedsAnalysis(Model, Model.FormulaOf(each)) && Model[each] != 0);
        var most = Invasion.Value?.Method == InvasionMethod.Simulation ? MostSimulatedElasticities : MostElasticities;
        if (parameters.Count > most
            || parameters.Count * Math.Pow(Model.Dynamics.States.Length, 3) > MostElasticityWork)
        {
            return null;
        }

        return parameters.ConvertAll(each =>
            Elasticity.Of(Analysis, each, other => ReproductionOf(other).Value?.R0, Invasion.Value, settings.Invasion));
    }
}
