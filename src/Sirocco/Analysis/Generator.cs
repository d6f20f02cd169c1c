using Sirocco.Models;
using Sirocco.Symbolic;

namespace Sirocco.Analysis;

/// <summary>Itô's formula.</summary>
internal static class Generator
{
    /// <summary>
    /// The expected rate of change LV of a function of the states, time and integrals over the past, within one regime.
    /// Jumps add their rate times the mean change that they cause.
    /// </summary>
    public static Expr Apply(Dynamics dynamics, Expr function)
    {
        var arrivals = dynamics.Jumps.Select(jump => jump.Rate * jump.Mean(JumpIn(dynamics, jump, function)));
        return BetweenJumps(dynamics, function) + Sum.Of(arrivals);
    }

    /// <summary>LV without the arrivals of jumps.</summary>
    public static Expr BetweenJumps(Dynamics dynamics, Expr function)
    {
        var used = Terms.States([function]).Select(symbol => dynamics.IndexOf(symbol.Name)).Order().ToList();
        var slopes = used.ConvertAll(i => function.Derivative(dynamics.States[i].Symbol));
        var drift = used.Select((i, a) => slopes[a] * dynamics.ItoDrift[i]);
        var diffusion = used.SelectMany((i, a) => used.Skip(a).Select(j => SecondOrder(slopes[a], i, j)));
        var memory = function.Nodes().OfType<Integral>()
            .Where(integral => integral.Uses(Dependence.Past))
            .Select(integral => function.Derivative(integral) * Ageing(integral));
        return Sum.Of([function.Derivative(Symbol.Time), .. drift, .. diffusion, .. memory]);

        // A pair of different states is taken once, and stands for both of its orders.
        Expr SecondOrder(Expr slope, int i, int j) =>
            (i == j ? 0.5 : 1) * slope.Derivative(dynamics.States[j].Symbol) * Covariance(dynamics, i, j);
    }

    /// <summary>What one arrival adds to a function of the states.</summary>
    public static Expr JumpIn(Dynamics dynamics, JumpProcess jump, Expr function)
    {
        var after = dynamics.States.Index()
            .ToDictionary(Expr (each) => each.Item.Symbol, each => each.Item.Symbol + jump.Sizes[each.Index]);
        return function.Substitute(after) - function;
    }

    /// <summary>The Brownian covariance of two states per unit of time.</summary>
    public static Expr Covariance(Dynamics dynamics, int first, int second) =>
        Sum.Of(dynamics.States[first].Noise.Zip(dynamics.States[second].Noise, (a, b) => a * b));

    // As time passes the past slides through the window of an integral over lags; this integrates that by parts.
    private static Expr Ageing(Integral memory) =>
        memory.Body.Substitute(memory.Variable, memory.From) - memory.Body.Substitute(memory.Variable, memory.To)
        + Integral.Of(memory.Variable, memory.From, memory.To, memory.Body.Derivative(memory.Variable));
}
