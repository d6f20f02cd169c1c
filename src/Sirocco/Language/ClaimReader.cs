using Sirocco.Models;
using Sirocco.Symbolic;

namespace Sirocco.Language;

/// <summary>Reads claims and printed numbers.</summary>
internal sealed class ClaimReader(Binder binder, Func<Token, bool> isScenario)
{
    private readonly SourceText source = binder.Source;
    private readonly HashSet<string> names = [];

    /// <summary>The parts of a conjunction, with <c>a &lt; b &lt; c</c> as two.</summary>
    public static IEnumerable<Syntax> Conjuncts(Syntax? syntax) => syntax switch
    {
        null => [],
        BracketSyntax { Items: [var only] } => Conjuncts(only),
        ChainSyntax { Kind: ChainKind.And } all => all.Links.SelectMany(link => Conjuncts(link.Operand)),
        ChainSyntax { Kind: ChainKind.Comparison, Links: var links } => links.Skip(1).Select((link, i) => new ChainSyntax(ChainKind.Comparison, [links[i] with { Sign = "" }, link])),
        _ => [syntax],
    };

    /// <returns>The kind of a conclusion that is a word or a call, or null for anything else.</returns>
    public static ConclusionKind? KindOf(Syntax conclusion) => conclusion switch
    {
        NameSyntax { Name.Text: "extinct" } => ConclusionKind.Extinct,
        NameSyntax { Name.Text: "persistent" } => ConclusionKind.Persistent,
        NameSyntax { Name.Text: "stationary" } => ConclusionKind.Stationary,
        NameSyntax { Name.Text: "converges" } => ConclusionKind.Converges,
        NameSyntax { Name.Text: "permanent" } => ConclusionKind.Permanent,
        CallSyntax { Name.Text: "always", Arguments.Length: 1 } => ConclusionKind.Always,
        CallSyntax { Name.Text: "in_mean", Arguments: [ChainSyntax { Kind: ChainKind.Comparison, Links.Length: 2 }] } => ConclusionKind.InMean,
        _ => null,
    };

    public Claim Read(ClaimStatement statement)
    {
        if (!names.Add(statement.Name.Text))
        {
            source.Report(ErrorCode.Duplicate, statement.Name.Place, "There is already a claim of this name.", "Rename or remove one of the two.");
        }

        return new Claim(
            statement.Name.Text,
            source.Quote((statement.Hypotheses ?? statement.Conclusions).Place.To(statement.Conclusions.Place)),
            [.. Conjuncts(statement.Hypotheses).SelectMany(Unfolded).Select(each => ReadCondition(each, Use.Hypothesis))],
            [.. Conjuncts(statement.Conclusions).SelectMany(ReadConclusion)])
        {
            Scenarios = [.. statement.Scenarios.Where(isScenario).Select(name => name.Text).Distinct()],
            IsWithoutNoise = statement.IsWithoutNoise,
        };
    }

    public PrintedNumber Read(PrintedStatement statement) => new(
        statement.Label.Text,
        statement.Scenario is { } scenario && isScenario(scenario) ? scenario.Text : null,
        source.Quote(statement.Formula.Place),
        AtStart(binder.Bind(statement.Formula, Use.Hypothesis)),
        statement.Digits,
        statement.Note);

    public Condition ReadCondition(Syntax syntax, Use use)
    {
        var text = source.Quote(syntax.Place);
        if (syntax is not ChainSyntax { Kind: ChainKind.Comparison, Links: [var first, var second] })
        {
            return new Condition(text, Settled(binder.BindCondition(syntax, use)), null) { Parts = [.. Comparisons(syntax).Select(part => ReadCondition(part, use))] };
        }

        var (left, right) = (Settled(binder.Bind(first.Operand, use)), Settled(binder.Bind(second.Operand, use)));
        return new Condition(text, Vocabulary.Compare(left, second.Sign, right), new Comparison(left, second.Sign, right));

        Expr Settled(Expr expr) => use == Use.Hypothesis ? AtStart(expr) : expr;
    }

    private static IEnumerable<Syntax> Comparisons(Syntax syntax) => syntax switch
    {
        BracketSyntax { Items: [var only] } => Comparisons(only),
        PrefixSyntax { Sign: "not" } negation => Comparisons(negation.Operand),
        ChainSyntax { Kind: ChainKind.And or ChainKind.Or } logic => logic.Links.SelectMany(link => Comparisons(link.Operand)),
        ChainSyntax { Kind: ChainKind.Comparison } => Conjuncts(syntax),
        _ => [],
    };

    // A let that names shared hypotheses is shown as its parts, each with its two sides.
    private IEnumerable<Syntax> Unfolded(Syntax hypothesis) =>
        hypothesis is NameSyntax name && binder.Scope[name.Name.Text] is { Kind: NameKind.Let, Definition.Value: ChainSyntax { Kind: ChainKind.And or ChainKind.Comparison } parts }
            ? Conjuncts(parts)
            : [hypothesis];

    // Where a state already stands for its initial value, N(0) is N.
    private static Expr AtStart(Expr expr) => expr.Rewrite(node => node is NamedCall { Name: Claim.InitialValue } start ? AtStart(start.Operands[0]) : null);

    private IEnumerable<Conclusion> ReadConclusion(Syntax syntax)
    {
        var text = source.Quote(syntax.Place);
        switch (KindOf(syntax), syntax)
        {
            case ({ } kind, CallSyntax call):
                return [.. Conjuncts(call.Arguments[0]).Select(each => ReadCondition(each, Use.Measured)).Select(each => new Conclusion(kind, $"{call.Name.Text}({each.Text})", each))];
            case ({ } kind, _):
                return [new Conclusion(kind, text)];
            case (_, ChainSyntax { Kind: ChainKind.Comparison }):
                return [new Conclusion(ConclusionKind.Bound, text, ReadCondition(syntax, Use.Bound))];
            default:
                source.Report(
                    ErrorCode.BadConclusion,
                    syntax.Place,
                    $"'{source.Brief(syntax.Place)}' is not something that a claim can conclude.",
                    Spelling.Nearest(text, ["extinct", "persistent", "stationary", "converges", "permanent"]) is { } nearest
                        ? $"Did you mean '{nearest}'?"
                        : "Conclude extinct, persistent, stationary, converges, permanent, always(condition), in_mean(a <= b), or a comparison of growth(I) or average(...).");
                return [];
        }
    }
}
