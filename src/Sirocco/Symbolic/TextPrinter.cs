using System.Globalization;
using System.Text;

namespace Sirocco.Symbolic;

/// <summary>Prints an expression in the syntax of model files, so that it reads back as the same value.</summary>
internal static class TextPrinter
{
    public static string Print(Expr expr) => Render(expr).Text;

    /// <summary>The shortest text that reads back as the same number, with a point in every locale.</summary>
    public static string Number(double value) =>
        value.ToString("R", CultureInfo.InvariantCulture).Replace("E+", "e").Replace("E-0", "e-").Replace('E', 'e');

    /// <summary>A number rounded for a message.</summary>
    public static string Rounded(double value, int digits = 4) =>
        Number(double.Parse(value.ToString($"G{digits}", CultureInfo.InvariantCulture), CultureInfo.InvariantCulture));

    /// <summary>A sum's terms as written, except that a positive one leads: <c>a - b</c>, not <c>-b + a</c>.</summary>
    public static ImmutableArray<Expr> ReadingOrder(Sum sum) =>
        sum.Operands is [var first, var second] && Product.CoefficientOf(first) < 0 && Product.CoefficientOf(second) > 0
            ? [second, first]
            : sum.Operands;

    private static string Operand(Expr expr, Binding atLeast)
    {
        var (text, binding) = Render(expr);
        return binding < atLeast ? $"({text})" : text;
    }

    private static (string Text, Binding Binding) Render(Expr expr) => expr switch
    {
        Constant { Value: Math.PI } => ("pi", Binding.Atom),
        Constant constant => (Number(constant.Value), constant.Value < 0 ? Binding.Sum : Binding.Atom),
        Symbol symbol => (symbol.Name, Binding.Atom),
        Sum sum => (RenderSum(sum), Binding.Sum),
        Product or Power { Exponent: Constant { Value: < 0 } } => RenderFraction(Fraction.Of(expr)),
        Power { Exponent: Constant { Value: 0.5 } } root => Applied("sqrt", root.Base),
        Power power => ($"{Operand(power.Base, Binding.Atom)}^{Operand(power.Exponent, Binding.Atom)}", Binding.Power),
        Call call => RenderCall(call),
        Past past => ($"{past.State.Name}(t - {Operand(past.Lag, Binding.Product)})", Binding.Atom),
        Integral integral => Applied("integral", [integral.Variable, .. integral.Operands]),
        Query query => Applied(query.Name, query.Argument is null ? [] : [query.Argument]),
        NamedCall named => Applied(named.Name, named.Operands),
        _ => throw new ArgumentOutOfRangeException(nameof(expr)),
    };

    private static (string, Binding) Applied(string name, params ImmutableArray<Expr> arguments) =>
        ($"{name}({string.Join(", ", arguments.Select(Print))})", Binding.Atom);

    private static string RenderSum(Sum sum)
    {
        var text = new StringBuilder();
        foreach (var term in ReadingOrder(sum))
        {
            var negative = Product.CoefficientOf(term) < 0;
            text.Append(text.Length == 0 ? (negative ? "-" : "") : (negative ? " - " : " + "));
            text.Append(Operand(negative ? -term : term, Binding.Product));
        }

        return text.ToString();
    }

    private static (string, Binding) RenderFraction(Fraction fraction)
    {
        var above = Factors(Math.Abs(fraction.Top), fraction.Above);
        var below = Factors(fraction.Bottom, fraction.Below);
        var text = above.Count == 0 ? "1" : string.Join('*', above);
        if (below.Count > 0)
        {
            text += below.Count == 1 ? $"/{below[0]}" : $"/({string.Join('*', below)})";
        }

        return fraction.Top < 0 ? ("-" + text, Binding.Sum) : (text, Binding.Product);

        static List<string> Factors(double number, ImmutableArray<Expr> factors) =>
            [.. (number == 1 ? factors : factors.Insert(0, number)).Select(factor => Operand(factor, Binding.Power))];
    }

    private static (string, Binding) RenderCall(Call call)
    {
        return call.Function switch
        {
            Function.Less => Infix("<", Binding.Comparison, Binding.Sum),
            Function.LessOrEqual => Infix("<=", Binding.Comparison, Binding.Sum),
            Function.Equal => Infix("==", Binding.Comparison, Binding.Sum),
            Function.And => Infix("and", Binding.And, Binding.And),
            Function.Or => Infix("or", Binding.Or, Binding.Or),
            Function.Not => ("not " + Operand(call.Operands[0], Binding.Not), Binding.Not),
            _ => Applied(call.Function.ToString().ToLowerInvariant(), call.Operands),
        };

        (string, Binding) Infix(string sign, Binding own, Binding operands) =>
            ($"{Operand(call.Operands[0], operands)} {sign} {Operand(call.Operands[1], operands)}", own);
    }
}
