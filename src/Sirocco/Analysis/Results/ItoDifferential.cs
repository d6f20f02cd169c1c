using Sirocco.Models;
using Sirocco.Symbolic;

namespace Sirocco.Analysis;

/// <summary>Itô's formula for a function V: dV is LV dt plus terms of mean zero.</summary>
/// <param name="Generator">LV, with the mean effect of jumps and regime switches.</param>
/// <param name="Noise">The coefficient of each Brownian motion that has one.</param>
/// <param name="Jumps">What each jump process adds to V at an arrival; it multiplies the compensated process.</param>
internal sealed record ItoDifferential(
    Expr Function, Expr Generator, ImmutableArray<NamedValue> Noise, ImmutableArray<NamedValue> Jumps)
{
    /// <exception cref="InputException">
    /// The function has an error, or a past value that has no differential.
    /// </exception>
    public static ItoDifferential Of(Model model, string text, FormulaWriter writer)
    {
        var dynamics = model.Dynamics;
        var function = model.ParseExpression(text, "--generator");
        RequireDifferential(function);
        var arrivals = dynamics.Jumps.Select(jump => (Jump: jump, Change: ChangeAt(jump))).ToList();
        var generator = Analysis.Generator.BetweenJumps(dynamics, function)
            + Sum.Of(dynamics.Switches.Select(each => MeanEffect(each, function)))
            + Sum.Of(arrivals.Select(each => each.Jump.Rate * Mean(each.Jump, each.Change)));
        var noise = dynamics.Brownians.Select((name, k) => Named(name, dynamics.AlongNoise(function, k)));
        var jumps = arrivals.Select(each => Named(each.Jump.Name, each.Change));
        return new(WithRegimeNames(dynamics, function), Readable(generator), NonZero(noise), NonZero(jumps));

        Expr ChangeAt(JumpProcess jump) =>
            WithLogarithmsSplit(writer.Tidy(Analysis.Generator.JumpIn(dynamics, jump, function)));

        NamedValue Named(string name, Expr value) => new(name, Readable(value));

        Expr Readable(Expr expr)
        {
            var shortest = WithStandardNames(writer.Shortest(CollectedByStates(expr), expr));
            var abbreviated = writer.Abbreviate(FormulaWriter.WithShortNumbers(shortest));
            return WithRegimeNames(dynamics, Tidier.Arranged(abbreviated));
        }
    }

    /// <summary>Writes a test of the regime as the regime's name.</summary>
    public static Expr WithRegimeNames(Dynamics dynamics, Expr expr) => expr.Rewrite(node => node switch
    {
        Call { Function: Symbolic.Function.Equal, Operands: [var left, Constant index] } when left == Symbol.Regime =>
            Symbol.Local(dynamics.Regimes[(int)index.Value]),
        _ => null,
    });

    /// <summary>What the standard random number behind a jump size is called in the output.</summary>
    public static string StandardName(Symbol mark) => $"{mark.Name}_std";

    private static Expr WithStandardNames(Expr expr) => expr.Rewrite(node =>
        node is Symbol { Dependence: Dependence.Mark } mark ? Symbol.Local(StandardName(mark)) : null);

    private static void RequireDifferential(Expr function)
    {
        var withoutMemories = function.Rewrite(node =>
            node is Integral integral && IsOverLags(integral) ? Symbol.Local("memory") : null);
        if (withoutMemories.Uses(Dependence.Past))
        {
            throw new InputException(
                "--generator takes past values only inside an integral over the lag, "
                + "such as integral(u, 0, h, I(t - u)): a single past value has no drift at time t.");
        }
    }

    private static bool IsOverLags(Integral integral) => integral.Body.Nodes().All(node => node switch
    {
        Past past => past.Lag.Derivative(integral.Variable).IsOne,
        Integral inner => !inner.Uses(Dependence.Past),
        _ => true,
    });

    private static Expr MeanEffect(RegimeSwitch change, Expr function)
    {
        var gain = function.InRegime(change.To) - function.InRegime(change.From);
        return Call.If(Call.Equal(Symbol.Regime, change.From), change.Rate * gain, 0);
    }

    // Quadrature nodes would be unreadable, so a mean that is not that of an affine function stays a mean.
    private static Expr Mean(JumpProcess jump, Expr change)
    {
        var marks = jump.Marks.Select(Expr (mark) => mark.Symbol).ToHashSet();
        return Terms.AsAffine(change, marks) is null ? new NamedCall("mean", [change]) : jump.Mean(change);
    }

    // Multiplied out, so that terms cancel, and collected by the states in them.
    private static Expr CollectedByStates(Expr expr) => Sum.Of(Sum.TermsOf(expr.Expand())
        .Select(Terms.SplitByStates)
        .GroupBy(term => term.OfStates, term => term.Coefficient)
        .Select(like => Sum.Of(like) * like.Key));

    // log(I*x) - log(I) is log(x).
    private static Expr WithLogarithmsSplit(Expr change) => change.Rewrite(node =>
    {
        if (node is not Call { Function: Symbolic.Function.Log, Operands: [Product product] })
        {
            return null;
        }

        var known = product.Operands.FirstOrDefault(factor => change.Contains(Call.Log(factor)));
        return known is null ? null : Call.Log(known) + Call.Log(product / known);
    });

    private static ImmutableArray<NamedValue> NonZero(IEnumerable<NamedValue> terms) =>
        [.. terms.Where(term => !term.Value.IsZero)];
}
