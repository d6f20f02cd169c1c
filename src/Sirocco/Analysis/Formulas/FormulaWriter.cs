using System.Globalization;
using Sirocco.Models;
using Sirocco.Symbolic;

namespace Sirocco.Analysis;

/// <summary>What the formulas for R0 and the invasion rate share: the disease-free state in closed form, tidying, and the user's lets.</summary>
internal sealed class FormulaWriter
{
    /// <summary>The most unknowns that are eliminated symbolically.</summary>
    public const int MostUnknowns = 8;

    private const double LongestFormula = 220;

    private readonly ModelAnalysis analysis;
    private readonly Abbreviations abbreviations;
    private readonly Tidier tidier;

    public FormulaWriter(ModelAnalysis analysis)
    {
        this.analysis = analysis;
        var zeros = analysis.Structure.Zeros.ToDictionary(Expr (zero) => zero, _ => Expr.Zero);

        // Only lets that the equations use: one that restates R0 for a claim would explain nothing.
        var used = WrittenModel.LetsOfDynamics(analysis.Model).Select(let => let.Name).ToHashSet();
        Lets = new(analysis.Model.Definition.Lets.Where(let => let.Value.IsFixed && !let.Value.Uses(Dependence.Query) && used.Contains(let.Name))
            .Select(let => KeyValuePair.Create<Expr, Expr>(Symbol.Local(let.Name), let.Value.Substitute(zeros))));
        abbreviations = new(Lets.Select(let => ((Symbol)let.Key, let.Value)));
        tidier = new Tidier(Usual, abbreviations);
    }

    /// <summary>The lets that a formula may use, with what they stand for.</summary>
    public OrderedDictionary<Expr, Expr> Lets { get; }

    public Expr Tidy(Expr expr) => tidier.Tidy(expr);

    /// <summary>The best of several equal expressions, tidied.</summary>
    public Expr Shortest(params IEnumerable<Expr> forms) => forms.Select(Tidy).MinBy(tidier.Cost)!;

    public Expr Abbreviate(Expr expr) => abbreviations.Apply(expr);

    /// <summary>Puts the drivers' resting values into an expression: closed forms where there are any, and otherwise <c>disease_free(X)</c>.</summary>
    public Func<Expr, Expr> AtRest(InfectedBlock block, RestingState rest)
    {
        var values = RestingFormulas.Of(analysis, this, block.Background.Required, rest);
        return Traversal.Rewriter(node => values.GetValueOrDefault(node is Query { Kind: QueryKind.DiseaseFree } query ? query.Argument! : node));
    }

    /// <summary>Gaussian elimination with the pivots that are largest at the model's values. Null if it is singular there, or too large.</summary>
    /// <param name="rows">Each row of the matrix, followed by the right-hand sides.</param>
    public Expr[][]? Solve(Expr[][] rows)
    {
        for (var k = 0; k < rows.Length; k++)
        {
            var pivot = Enumerable.Range(k, rows.Length - k).FirstOrDefault(i => Math.Abs(rows[i][k].Evaluate(Usual)) > 0, -1);
            if (pivot < 0 || rows.Length > MostUnknowns || rows.Any(row => row.Any(entry => entry.Size > 3000)))
            {
                return null;
            }

            (rows[k], rows[pivot]) = (rows[pivot], rows[k]);
            var scaled = Array.ConvertAll(rows[k], entry => Tidy(entry / rows[k][k]));
            rows = [.. rows.Select((row, i) => i == k ? scaled : row[k].IsZero ? row : [.. row.Select((entry, j) => j <= k ? Expr.Zero : Tidy(entry - (row[k] * scaled[j])))])];
        }

        return Array.ConvertAll(rows, row => row[rows.Length..]);
    }

    /// <summary>The tidy formula, if it gives the number that was computed without it, has a parameter, and is short enough to read.</summary>
    /// <param name="local">The value of an unknown in an equation.</param>
    public Expr? Finish(Expr? formula, double expected, (Symbol Name, double Value)? local = null)
    {
        if (formula is null || formula.Size > 5000)
        {
            return null;
        }

        // Gains and losses stay apart unless joining them saves much.
        formula = formula.Rewrite(Settled).Rewrite(WithoutLogarithm);
        var (apart, joined) = (formula is Sum ? Sum.Of(formula.Operands.Select(Tidy)) : Tidy(formula), Tidy(formula));
        var tidy = WithShortNumbers(tidier.Cost(apart) <= 1.3 * tidier.Cost(joined) ? apart : joined);
        var size = Sum.TermsOf(tidy).Sum(term => Math.Abs(Value(term)));
        return Math.Abs(Value(tidy) - expected) <= 1e-8 * size && tidy.Uses(Dependence.Parameter) && tidier.Cost(tidy) <= LongestFormula && !tidy.Nodes().Any(IsExtreme)
            ? Tidier.Arranged(Abbreviate(tidy))
            : null;

        double Value(Expr expr) => expr.Evaluate(leaf => leaf == local?.Name ? local.Value.Value : leaf.IsFixed ? Usual(leaf) : double.NaN);
    }

    /// <summary>The value of a parameter or a query; a small positive number for anything else.</summary>
    public double Usual(Expr leaf) => leaf is Query or Symbol { Dependence: Dependence.Parameter } ? analysis.Leaf(leaf) : 0.01;

    /// <summary>Removes the rounding error from numbers such as 0.7 + 0.2 + 0.1.</summary>
    public static Expr WithShortNumbers(Expr formula) => formula.Rewrite(node => node switch
    {
        Constant constant => Short(constant.Value),
        Product product => Product.Of([Short(product.Coefficient), .. node.Operands.Select(WithShortNumbers)]),
        _ => null,
    });

    private static double Short(double number) =>
        double.Parse(number.ToString("G12", CultureInfo.InvariantCulture), CultureInfo.InvariantCulture) is var rounded && Math.Abs(rounded - number) <= 2e-15 * Math.Abs(number) ? rounded : number;

    // A rate whose logarithm reverts to log(b) rests at exp(log(b)), which is b.
    private static Expr? WithoutLogarithm(Expr node) =>
        node is Call { Function: Function.Exp, Operands: [var exponent] } && Sum.TermsOf(exponent).FirstOrDefault(term => term is Call { Function: Function.Log }) is { } logarithm
            ? logarithm.Operands[0] * Call.Exp(exponent - logarithm)
            : null;

    // Stand-ins for "just above zero" and "very late" must not reach the reader.
    private static bool IsExtreme(Expr node) => Math.Abs(Product.CoefficientOf(node)) is > 0 and < 1e-100 or >= 1e14;

    private Expr? Settled(Expr node) =>
        node.IsFixed && !node.Uses(Dependence.Local) && (node is Power { Base.IsZero: true } || (node is Call call && node.Nodes().Any(IsExtreme) && (call.IsCondition || call.Function is Function.Exp or Function.Tanh)))
            ? (Expr)node.Evaluate(Usual)
            : null;
}
