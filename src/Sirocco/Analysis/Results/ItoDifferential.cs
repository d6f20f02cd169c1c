using Sirocco.Models;
using Sirocco.Symbolic;

namespace Sirocco.Analysis;

/// <summary>Itô's formula for a function V: dV is LV dt plus terms of mean zero.</summary>
/// <param name="Generator">LV, with the mean effect of jumps and regime switches.</param>
/// <param name="Noise">The coefficient of each Brownian motion that has one.</param>
/// <param name="Jumps">What each jump process adds to V at an arrival; it multiplies the compensated process.</param>
internal sealed record ItoDifferential(Expr Function, Expr Generator, ImmutableArray<NamedValue> Noise, ImmutableArray<NamedValue> Jumps)
{
    /// <exception cref="InputException">The function has an error, or a past value that has no differential.</exception>
    public static ItoDifferential Of(Model model, string text, FormulaWriter writer)
    {
        var (dynamics, function) = (model.Dynamics, model.ParseExpression(text, "--generator"));
        if (function.Rewrite(node => node is Integral integral && IsOverLags(integral) ? Symbol.Local("memory") : null).Uses(Dependence.Past))
        {
            throw new InputException("--generator takes past values only inside an integral over the lag, such as integral(u, 0, h, I(t - u)): a single past value has no drift at time t.");
        }

        var switching = dynamics.Switches.Select(each => Call.If(Call.Equal(Symbol.Regime, each.From), each.Rate * (function.InRegime(each.To) - function.InRegime(each.From)), 0));
        return new(
            WithRegimeNames(dynamics, function),
            Readable(Analysis.Generator.Apply(dynamics, function) + Sum.Of(switching)),
            NonZero(dynamics.Brownians.Select((name, k) => new NamedValue(name, Readable(dynamics.AlongNoise(function, k))))),
            NonZero(dynamics.Jumps.Select(jump => new NamedValue(jump.Name, Readable(Analysis.Generator.JumpIn(dynamics, jump, function))))));

        // Multiplied out, so that terms cancel, and collected by the states in them; or as it stands, if that is shorter.
        Expr Readable(Expr expr)
        {
            var collected = Sum.Of(Sum.TermsOf(expr.Expand()).Select(Terms.SplitByStates).GroupBy(term => term.OfStates, term => term.Coefficient).Select(like => Sum.Of(like) * like.Key));
            return WithRegimeNames(dynamics, Tidier.Arranged(writer.Abbreviate(FormulaWriter.WithShortNumbers(writer.Shortest(collected, expr)))));
        }
    }

    /// <summary>Writes a test of the regime as the regime's name.</summary>
    public static Expr WithRegimeNames(Dynamics dynamics, Expr expr) => expr.Rewrite(node =>
        node is Call { Function: Symbolic.Function.Equal, Operands: [var left, Constant index] } && left == Symbol.Regime ? Symbol.Local(dynamics.Regimes[(int)index.Value]) : null);

    private static bool IsOverLags(Integral integral) =>
        integral.Body.Nodes().All(node => node is Past past ? past.Lag.Derivative(integral.Variable).IsOne : node is not Integral || !node.Uses(Dependence.Past));

    private static ImmutableArray<NamedValue> NonZero(IEnumerable<NamedValue> terms) => [.. terms.Where(term => !term.Value.IsZero)];
}
