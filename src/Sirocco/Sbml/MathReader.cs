using System.Xml.Linq;
using Sirocco.Symbolic;

namespace Sirocco.Sbml;

/// <summary>Reads the subset of content MathML that SBML uses.</summary>
/// <param name="valueOf">What an identifier stands for, or null.</param>
/// <param name="apply">The call of a function definition, or null.</param>
internal sealed class MathReader(SbmlDocument document, Func<string, Expr?> valueOf, Func<string, Expr[], Expr?> apply)
{
    // SBML Level 3 fixes the constant at this value.
    private const double Avogadro = 6.02214179e23;

    private static readonly Expr Refused = Symbol.Local("(refused)");

    /// <summary>The formula in an element's <c>math</c>.</summary>
    public Expr MathOf(XElement owner)
    {
        if (Formula(owner) is not { } formula)
        {
            return Refuse(owner, $"The {SbmlDocument.Describe(owner)} has no formula.");
        }

        var expr = Read(formula);
        return expr.Nodes().All(node => double.IsFinite(Product.CoefficientOf(node))) ? expr : Refuse(owner, $"The formula of {SbmlDocument.Describe(owner)} is not a finite number.");
    }

    /// <summary>The one element in an element's <c>math</c>, without the wrapper that annotates it.</summary>
    public static XElement? Formula(XElement owner) =>
        owner.Elements().Where(each => each.Name.LocalName == "math").Elements().ToList() is [var only]
            ? only.Name.LocalName == "semantics" ? only.Elements().FirstOrDefault() : only
            : null;

    public Expr Read(XElement node) => node.Name.LocalName switch
    {
        "cn" => Number(node),
        "ci" => valueOf(node.Value.Trim()) ?? Refuse(node, $"'{node.Value.Trim()}' is not defined here."),
        "csymbol" => SymbolName(node) switch
        {
            "time" => Symbol.Time,
            "avogadro" => Avogadro,
            _ => Unsupported(node),
        },
        "true" => 1,
        "false" => 0,
        "pi" => Math.PI,
        "exponentiale" => Math.E,
        "piecewise" => Piecewise(node),
        "apply" when node.HasElements => Apply(node),
        "semantics" when node.HasElements => Read(node.Elements().First()),
        _ => Unsupported(node),
    };

    private static string SymbolName(XElement node) => SbmlDocument.Text(node, "definitionURL")?.Split('/')[^1] ?? "";

    private static Expr Not(Expr x) => Call.Of(Function.Not, x);

    private static Expr Floor(Expr x) => Call.Of(Function.Floor, x);

    private static Expr Truncate(Expr x) => Call.If(Call.Less(x, 0), -Floor(-x), Floor(x));

    private static Expr Fold(Function function, IEnumerable<Expr> operands) => operands.Aggregate((x, y) => Call.Of(function, x, y));

    private static Expr Chain(Expr[] operands, Func<Expr, Expr, Expr> compare) => Fold(Function.And, operands.Zip(operands.Skip(1), compare));

    private static Expr? Operate(string name, Expr[] operands) => (name, operands) switch
    {
        ("plus", _) => Sum.Of(operands),
        ("times", _) => Product.Of(operands),
        ("minus", [var x]) => -x,
        ("minus", [var x, var y]) => x - y,
        ("divide", [var x, var y]) => x / y,
        ("power", [var x, var y]) => x is Constant { Value: Math.E } ? Call.Exp(y) : Power.Of(x, y),
        ("quotient", [var x, var y]) => Truncate(x / y),
        ("rem", [var x, var y]) => x - (y * Truncate(x / y)),
        ("min" or "max", [_, ..]) => Fold(name == "min" ? Function.Min : Function.Max, operands),
        ("and" or "or" or "xor", []) => name == "and" ? 1 : 0,
        ("and" or "or", _) => Fold(name == "and" ? Function.And : Function.Or, operands),
        ("xor", _) => operands.Aggregate((x, y) => Call.Equal(Not(x), Not(Not(y)))),
        ("implies", [var x, var y]) => Call.Of(Function.Or, Not(x), y),
        ("neq", [var x, var y]) => Not(Call.Equal(x, y)),
        ("eq", [_, _, ..]) => Chain(operands, Call.Equal),
        ("lt", [_, _, ..]) => Chain(operands, Call.Less),
        ("gt", [_, _, ..]) => Chain(operands, (x, y) => Call.Less(y, x)),
        ("leq", [_, _, ..]) => Chain(operands, (x, y) => Call.Of(Function.LessOrEqual, x, y)),
        ("geq", [_, _, ..]) => Chain(operands, (x, y) => Call.Of(Function.LessOrEqual, y, x)),
        (_, [var x]) => Elementary(name, x),
        _ => null,
    };

    private static Expr? Elementary(string name, Expr x) => name switch
    {
        "not" => Not(x),
        "abs" or "exp" or "floor" or "sin" or "cos" or "tanh" => Call.Of(Enum.Parse<Function>(name, ignoreCase: true), x),
        "ln" => Call.Log(x),
        "ceiling" => -Floor(-x),
        "tan" => Elementary("sin", x)! / Elementary("cos", x)!,
        "sinh" => (Call.Exp(x) - Call.Exp(-x)) / 2,
        "cosh" => (Call.Exp(x) + Call.Exp(-x)) / 2,
        "sec" or "sech" => 1 / Elementary("cos" + name[3..], x)!,
        "csc" or "csch" => 1 / Elementary("sin" + name[3..], x)!,
        "cot" or "coth" => 1 / Elementary("tan" + name[3..], x)!,
        "arcsinh" => Call.If(Call.Less(x, 0), -1, 1) * Call.Log(Call.Of(Function.Abs, x) + Power.Sqrt((x * x) + 1)),
        "arccosh" => Call.Log(x + Power.Sqrt((x * x) - 1)),
        "arctanh" => Call.Log((1 + x) / (1 - x)) / 2,
        "factorial" when x is Constant { Value: >= 0 and <= 170 and var n } && double.IsInteger(n) => Enumerable.Range(1, (int)n).Aggregate(1.0, (product, k) => product * k),
        _ => (Expr?)null,
    };

    private Expr Apply(XElement node)
    {
        var head = node.Elements().First();
        var name = head.Name.LocalName;
        var qualifier = node.Elements().FirstOrDefault(each => (name, each.Name.LocalName) is ("root", "degree") or ("log", "logbase") && each.HasElements);
        var given = qualifier is null ? null : Read(qualifier.Elements().First());
        Expr[] operands = [.. node.Elements().Skip(1).Where(each => each != qualifier).Select(Read)];
        return (name, operands) switch
        {
            ("ci", _) => apply(head.Value.Trim(), operands) ?? Refuse(head, $"No function '{head.Value.Trim()}' of {operands.Length} argument(s) is defined."),
            ("root", [var x]) => Power.Of(x, 1 / (given ?? 2)),
            ("log", [var x]) => Call.Log(x) / Call.Log(given ?? 10),
            ("csymbol", _) => Unsupported(head),
            _ => Operate(name, operands) ?? Refuse(head, $"The MathML function <{name}> of {operands.Length} argument(s) is not supported."),
        };
    }

    private Expr Piecewise(XElement node)
    {
        Expr? result = null;
        foreach (var part in node.Elements().OrderBy(each => each.Name.LocalName == "otherwise").Reverse())
        {
            switch (part.Name.LocalName, part.Elements().Select(Read).ToList())
            {
                case ("otherwise", [var value]) when result is null:
                    result = value;
                    break;
                case ("piece", [var value, _]) when result is null:
                    document.Notes.Add("A piecewise formula has no 'otherwise'. SBML leaves it undefined where no condition holds; here its last piece applies there.");
                    result = value;
                    break;
                case ("piece", [var value, var condition]):
                    result = Call.If(condition, value, result);
                    break;
                default:
                    return Unsupported(part);
            }
        }

        return result ?? Refuse(node, "A piecewise formula has no pieces.");
    }

    private Expr Number(XElement node)
    {
        string[] parts = [.. node.Nodes().OfType<XText>().Select(text => text.Value.Trim())];
        var value = (SbmlDocument.Text(node, "type") ?? "real", parts) switch
        {
            _ when SbmlDocument.Text(node, "base") is not (null or "10") => null,
            ("real" or "integer" or "double", [var text]) => SbmlDocument.ParseNumber(text),
            ("e-notation", [var mantissa, var exponent]) => SbmlDocument.ParseNumber($"{mantissa}e{exponent}"),
            ("rational", [var above, var below]) => SbmlDocument.ParseNumber(above) / SbmlDocument.ParseNumber(below),
            _ => null,
        };
        return value ?? Refuse(node, $"'{string.Join(' ', parts)}' is not a finite decimal number.");
    }

    private Expr Unsupported(XElement node) =>
        Refuse(node, node.Name.LocalName == "csymbol" ? $"The csymbol '{SymbolName(node)}' is not supported." : $"The MathML element <{node.Name.LocalName}> is not supported here.");

    private Expr Refuse(XElement place, string message) => document.Refuse(place, message, Refused);
}
