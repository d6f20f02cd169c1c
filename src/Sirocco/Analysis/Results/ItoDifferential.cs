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
        var arrivals = dynamics.Jumps.Select(jump => (Jump: jump, Change: WithLogarithmsSplit(writer.Tidy(Analysis.Generator.JumpIn(dynamics, jump, function))))).ToList();
        return new(
            WithRegimeNames(dynamics, function),
            Readable(Analysis.Generator.BetweenJumps(dynamics, function) + Sum.Of(switching) + Sum.Of(arrivals.Select(each => each.Jump.Rate * Mean(each.Jump, each.Change)))),
            NonZero(dynamics.Brownians.Select((name, k) => new NamedValue(name, Readable(dynamics.AlongNoise(function, k))))),
            NonZero(arrivals.Select(each => new NamedValue(each.Jump.Name, Readable(each.Change)))));

        // Multiplied out, so that terms cancel, and collected by the states in them; or as it stands, if that is shorter.
        Expr Readable(Expr expr)
        {
            var collected = Sum.Of(Sum.TermsOf(expr.Expand()).Select(Terms.SplitByStates).GroupBy(term => term.OfStates, term => term.Coefficient).Select(like => Sum.Of(like) * like.Key));
            var shortest = writer.Shortest(collected, expr).Rewrite(node => node is Symbol { Dependence: Dependence.Mark } mark ? Symbol.Local(StandardName(mark)) : null);
            return WithRegimeNames(dynamics, Tidier.Arranged(writer.Abbreviate(FormulaWriter.WithShortNumbers(shortest))));
        }
    }

    /// <summary>Writes a test of the regime as the regime's name.</summary>
    public static Expr WithRegimeNames(Dynamics dynamics, Expr expr) => expr.Rewrite(node =>
        node is Call { Function: Symbolic.Function.Equal, Operands: [var left, Constant index] } && left == Symbol.Regime ? Symbol.Local(dynamics.Regimes[(int)index.Value]) : null);

    /// <summary>What the standard random number behind a jump size is called in the output.</summary>
    public static string StandardName(Symbol mark) => $"{mark.Name}_std";

    // Quadrature nodes would be unreadable, so a mean that is not that of an affine function stays a mean.
    private static Expr Mean(JumpProcess jump, Expr change) =>
        Terms.AsPolynomial(change, jump.Marks.Select(Expr (mark) => mark.Symbol).ToHashSet())?.Keys.All(monomial => Terms.Degree(monomial) <= 1) == true ? jump.Mean(change) : new NamedCall("mean", [change]);

    // log(I*x) - log(I) is log(x).
    private static Expr WithLogarithmsSplit(Expr change) => change.Rewrite(node =>
        node is Call { Function: Symbolic.Function.Log, Operands: [Product product] } && product.Operands.FirstOrDefault(factor => change.Contains(Call.Log(factor))) is { } known
            ? Call.Log(known) + Call.Log(product / known)
            : null);

    private static bool IsOverLags(Integral integral) =>
        integral.Body.Nodes().All(node => node is Past past ? past.Lag.Derivative(integral.Variable).IsOne : node is not Integral || !node.Uses(Dependence.Past));

    private static ImmutableArray<NamedValue> NonZero(IEnumerable<NamedValue> terms) => [.. terms.Where(term => !term.Value.IsZero)];
}
