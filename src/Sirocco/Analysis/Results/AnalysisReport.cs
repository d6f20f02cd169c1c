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

/// <summary>Everything that <c>analyze</c> says about a model. Formulas may use the model's lets, as local symbols.</summary>
internal sealed class AnalysisReport
{
    // Parameters times the cube of the number of states.
    private const double MostElasticityWork = 4e7;
    private const int MostElasticities = 300;
    private const int MostSimulatedElasticities = 30;

    private readonly FormulaWriter writer;

    private AnalysisReport(Model model, AnalysisSettings settings)
    {
        var cancellation = settings.Invasion.Cancellation;
        (Analysis, Seed) = (ModelAnalysis.Of(model), settings.Invasion.Seed);
        writer = new FormulaWriter(Analysis);

        // Mistyped options fail before any long work.
        _ = settings.Critical is { } name ? model.FormulaOf(name) : null;
        Differential = settings.Generator is { } function ? ItoDifferential.Of(model, function, writer) : null;
        Reproduction = ReproductionOf(Analysis);
        Invasion = Analysis.InvasionWith(settings.Invasion);
        Endemic = Analysis.Endemic(cancellation);
        Verdict = Verdict.Of(Analysis, Invasion, cancellation);
        if (Reproduction.Exists)
        {
            R0Formula = IfPossible(() => ReproductionFormula.Of(writer, Reproduction.Value));
            NewInfections = [.. Reproduction.Value.Blocks.Where(each => each.HasNewInfections).SelectMany(each => each.Split.Counted.Where(term => each.Block.States.Contains(term.State)))
                .GroupBy(term => term.State, (state, terms) => new NamedValue(model.StateNames[state], ItoDifferential.WithRegimeNames(model.Dynamics, writer.Abbreviate(Sum.Of(terms.Select(each => each.Term))))))];
        }

        if (Invasion.Exists)
        {
            InvasionFormula = IfPossible(() => RateFormula.Of(writer, Invasion.Value));
            Characteristic = IfPossible(() => RateFormula.Characteristic(writer, Invasion.Value, Root));
        }

        Totals = ConservedTotal.AllOf(Analysis);
        var leaks = Outcome.Of<IReadOnlyList<BoundaryLeak>>(() => BoundaryLeaks.Find(model));
        (Leaks, AreLeaksKnown) = ([.. leaks.Value ?? []], leaks.Exists);
        var skipped = false;
        if (settings.WithElasticities && (Reproduction.Exists || Invasion.Exists))
        {
            var parameters = Elasticity.Influential(model).FindAll(each => !ModelStructure.NeedsAnalysis(model, model.FormulaOf(each)) && model[each] != 0);
            skipped = parameters.Count > (Invasion.Value?.Method == InvasionMethod.Simulation ? MostSimulatedElasticities : MostElasticities)
                || parameters.Count * Math.Pow(model.Dynamics.States.Length, 3) > MostElasticityWork;
            Elasticities = skipped ? [] : [.. parameters.Select(each => Elasticity.Of(Analysis, each, other => ReproductionOf(other).Value?.R0, Invasion.Value, settings.Invasion))];
        }

        Critical = settings.Critical is { } parameter ? CriticalValues.Of(model, parameter, settings.Invasion) : null;
        Notes = [.. Remarks.Notes(this)];
        Warnings = [.. Remarks.Warnings(this, leaks.Reason, skipped).Distinct()];

        Outcome<NextGeneration> ReproductionOf(ModelAnalysis analysis) => settings.NewInfections.Count == 0 ? analysis.Reproduction : Outcome.Of(() =>
        {
            analysis.RequireInfected();
            return NextGeneration.Of(analysis, InfectionSplit.Chosen(model, analysis.Structure, settings.NewInfections));
        });
    }

    public ModelAnalysis Analysis { get; }

    public Model Model => Analysis.Model;

    public long Seed { get; }

    public Verdict Verdict { get; }

    public Outcome<NextGeneration> Reproduction { get; }

    public Expr? R0Formula { get; }

    /// <summary>For each compartment that has any, the terms that were counted as new infections.</summary>
    public ImmutableArray<NamedValue> NewInfections { get; } = [];

    public Outcome<Invasion> Invasion { get; }

    public Expr? InvasionFormula { get; }

    /// <summary>With delays, the right side of the equation <see cref="Root"/> = ... whose rightmost root is the rate.</summary>
    public Expr? Characteristic { get; }

    /// <summary>The unknown in <see cref="Characteristic"/>: z, unless the model uses that name.</summary>
    public Symbol Root => Symbol.Local(Model.ParameterNames.Concat(Model.StateNames).Concat(Model.Definition.Lets.Select(let => let.Name)).Contains("z") ? "z_root" : "z");

    public Outcome<Equilibrium> DiseaseFree => Analysis.DiseaseFree;

    /// <summary>With no <c>infected</c> line, all the equilibria.</summary>
    public Outcome<IReadOnlyList<Equilibrium>> Endemic { get; }

    public bool NamesInfected => Analysis.Structure.Compartments.Infected.Length > 0;

    public ImmutableArray<ConservedTotal> Totals { get; }

    public ImmutableArray<BoundaryLeak> Leaks { get; }

    /// <summary>False when the terms could not be evaluated, so that no leak found means nothing.</summary>
    public bool AreLeaksKnown { get; }

    /// <summary>For each parameter that is not zero.</summary>
    public ImmutableArray<Elasticity> Elasticities { get; } = [];

    public CriticalValues? Critical { get; }

    public ItoDifferential? Differential { get; }

    /// <summary>How the results are to be read.</summary>
    public ImmutableArray<string> Notes { get; }

    /// <summary>Why results are missing, and what may mislead.</summary>
    public ImmutableArray<string> Warnings { get; }

    /// <exception cref="InputException">An expression or a name in the settings is wrong.</exception>
    public static AnalysisReport Of(Model model, AnalysisSettings? settings = null) => new(model, settings ?? new());

    /// <summary>A formula in parameters alone.</summary>
    public Expr WrittenOut(Expr formula) => formula.Substitute(writer.Lets);

    /// <summary>The lets that some formulas use, with what they stand for.</summary>
    public IEnumerable<NamedValue> LetsIn(params IEnumerable<Expr?> formulas) =>
        writer.Lets.Where(let => formulas.Any(formula => formula?.Contains(let.Key) == true)).Select(let => new NamedValue(((Symbol)let.Key).Name, let.Value));

    // A formula that needs a query without a value is left out; the number stands without it.
    private static Expr? IfPossible(Func<Expr?> derive) => Outcome.Of(() => (Expr?[])[derive()]).Value?[0];
}
