using MathNet.Numerics.Integration;
using Sirocco.Symbolic;

namespace Sirocco.Simulation.Stepped;

/// <summary>A weighted sum over the past of one remembered signal.</summary>
/// <param name="Signal">An index into <see cref="DelayTaps.Signals"/>.</param>
/// <param name="Lag">The lag, or what is added to the variable of integration to give it.</param>
/// <param name="Window">The limits and the kernel of a distributed delay; null for a discrete one.</param>
internal sealed record DelayTap(Symbol Symbol, int Signal, Expr Lag, Integral? Window)
{
    /// <summary>The values that fix the weights.</summary>
    public IEnumerable<Expr> Settings => new[] { Lag, Window ?? Expr.Zero }.Nodes().Where(node => node is Query or Symbol { Dependence: Dependence.Parameter });
}

/// <summary>
/// Replaces past values and delay integrals by taps. An integrand that is a kernel times a function of the past,
/// <c>f(u)*G(I(t - u))</c>, needs only G remembered and one tap; any other is a Gauss rule over discrete delays.
/// </summary>
internal sealed class DelayTaps
{
    private const int FallbackPoints = 64;

    private readonly List<Expr> signals = [];
    private readonly List<DelayTap> taps = [];

    public DelayTaps() => Replace = Traversal.Rewriter(node => node switch
    {
        { IsFixed: true } => node,
        Past past => Tap(past.State, past.Lag, null),
        Integral integral => Separate(integral, integral.Body) ?? SeparateTerms(integral) ?? GaussRule(integral),
        _ => node.Uses(Dependence.Past | Dependence.Integral) ? null : node,
    });

    public Func<Expr, Expr> Replace { get; }

    /// <summary>Expressions of the present states and time.</summary>
    public IReadOnlyList<Expr> Signals => signals;

    public IReadOnlyList<DelayTap> Taps => taps;

    public List<string> Warnings { get; } = [];

    private Expr? SeparateTerms(Integral integral)
    {
        var terms = Sum.TermsOf(integral.Body.Expand());
        return terms.All(term => Parts(integral, term) is not null) ? Sum.Of(terms.Select(term => Separate(integral, term)!)) : null;
    }

    private Expr? Separate(Integral integral, Expr term)
    {
        if (Parts(integral, term) is not var (outside, kernel, signal, lag))
        {
            return null;
        }

        var window = Integral.Over(integral.Variable, integral.From, integral.To, kernel);
        return Replace(outside) * (signal.IsOne ? window : Tap(signal, lag, window));
    }

    private static (Expr Outside, Expr Kernel, Expr Signal, Expr Lag)? Parts(Integral integral, Expr term)
    {
        var u = integral.Variable;
        var factors = Product.FactorsOf(term).ToLookup(factor => !factor.Contains(u) ? 0 : factor.IsFixed ? 1 : 2);
        var (outside, kernel, moving) = (Product.Of([Product.CoefficientOf(term), .. factors[0]]), Product.Of(factors[1]), Product.Of(factors[2]));
        var lags = moving.Nodes().OfType<Past>().Select(past => past.Lag).DefaultIfEmpty(u).Distinct().ToList();
        if (lags.Count > 1 || (lags[0] - u).Contains(u) || moving.Uses(Dependence.State | Dependence.Regime | Dependence.Mark | Dependence.Integral))
        {
            return null;
        }

        // Seen from the past moment, t - lag is the present.
        var signal = moving.Rewrite(node => node is Past past ? past.State : node == Symbol.Time ? node + lags[0] : null);
        return signal.Contains(u) ? null : (outside, kernel, signal, lags[0] - u);
    }

    private Expr GaussRule(Integral integral)
    {
        Warnings.Add($"{integral} is not a kernel times a function of the past, so it is taken by a {FallbackPoints}-point Gauss rule, whose error is not part of the estimated bias.");
        var rule = new GaussLegendreRule(0, 1, FallbackPoints);
        var length = integral.To - integral.From;
        return length * Sum.Of(rule.Abscissas.Zip(rule.Weights, (node, weight) =>
            weight * Replace(integral.Body.Substitute(integral.Variable, integral.From + (node * length)))));
    }

    private Symbol Tap(Expr signal, Expr lag, Integral? window)
    {
        if (!signals.Contains(signal))
        {
            signals.Add(signal);
        }

        var tap = new DelayTap(Symbol.Mark($"delay {taps.Count}"), signals.IndexOf(signal), lag, window);
        if (taps.Find(known => known with { Symbol = tap.Symbol } == tap) is { } same)
        {
            return same.Symbol;
        }

        taps.Add(tap);
        return tap.Symbol;
    }
}
