using Sirocco.Models;
using Sirocco.Symbolic;

namespace Sirocco.Analysis;

/// <summary>Itô's formula.</summary>
internal static class Generator
{
    /// <summary>
    /// The expected rate of change LV of a function of the states, time and integrals over the past, within one regime. Jumps add their rate
    /// times the mean change that they cause.
    /// </summary>
    public static Expr Apply(Dynamics dynamics, Expr function) =>
        BetweenJumps(dynamics, function) + Sum.Of(dynamics.Jumps.Select(jump => jump.Rate * jump.Mean(JumpIn(dynamics, jump, function))));

    /// <summary>LV without the arrivals of jumps.</summary>
    public static Expr BetweenJumps(Dynamics dynamics, Expr function)
    {
        var used = Terms.States([function]).Select(symbol => dynamics.IndexOf(symbol.Name)).Order().ToList();
        var slopes = used.ConvertAll(i => function.Derivative(dynamics.States[i].Symbol));
        return Sum.Of(
        [
            function.Derivative(Symbol.Time),
            .. used.Select((i, a) => slopes[a] * dynamics.ItoDrift[i]),
            .. used.SelectMany((i, a) => used.Skip(a).Select(j => (i == j ? 0.5 : 1) * slopes[a].Derivative(dynamics.States[j].Symbol) * Covariance(dynamics, i, j))),
            .. function.Nodes().OfType<Integral>().Where(memory => memory.Uses(Dependence.Past)).Select(memory => function.Derivative(memory) * Ageing(memory)),
        ]);
    }

    /// <summary>What one arrival adds to a function of the states.</summary>
    public static Expr JumpIn(Dynamics dynamics, JumpProcess jump, Expr function) =>
        function.Substitute(dynamics.States.Index().ToDictionary(Expr (each) => each.Item.Symbol, each => each.Item.Symbol + jump.Sizes[each.Index])) - function;

    /// <summary>The Brownian covariance of two states per unit of time.</summary>
    public static Expr Covariance(Dynamics dynamics, int first, int second) =>
        Sum.Of(dynamics.States[first].Noise.Zip(dynamics.States[second].Noise, (a, b) => a * b));

    // As time passes the past slides through the window of an integral over lags; this integrates that by parts.
    private static Expr Ageing(Integral memory) =>
        memory.Body.Substitute(memory.Variable, memory.From) - memory.Body.Substitute(memory.Variable, memory.To)
        + Integral.Of(memory.Variable, memory.From, memory.To, memory.Body.Derivative(memory.Variable));
}
