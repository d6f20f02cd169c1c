using System.Globalization;
using Sirocco.Models;
using Sirocco.Symbolic;

namespace Sirocco.Language;

// Past values and integrals, which are all brought to the form of lags.
internal sealed partial class Binder
{
    private int integrals;

    private static bool IsTime(ImmutableArray<Syntax> arguments) =>
        arguments is [NameSyntax { Name.Text: "t" }] or [ChainSyntax { Kind: ChainKind.Sum, Links: [{ Operand: NameSyntax { Name.Text: "t" } }, ..] }];

    private Expr BindPast(CallSyntax call)
    {
        var name = call.Name.Text;
        if (!Takes(call, 1, $"{name}(t - lag) for a past value"))
        {
            return Unknown;
        }

        var failures = source.Failures;
        var (value, time) = (BindName(call.Name), Bind(call.Arguments[0]));
        var lag = Symbol.Time - time;
        if (lag.IsZero || asWritten || hasUnknownArguments || source.Failures > failures)
        {
            return asWritten && !lag.IsZero ? new NamedCall(name, [time]) : value;
        }

        if (time.IsZero)
        {
            return new NamedCall(Claim.InitialValue, [value]);
        }

        if (!time.Uses(Dependence.Time))
        {
            return Fail(
                ErrorCode.MissingMultiplication,
                call.Name.Place,
                $"'{name}' is not a function, and multiplication needs its sign.",
                $"Write {name}*(...) for a product, or {name}(t - lag) for a past value.");
        }

        if (!lag.IsFixed || (lag is not Sum && !lag.Uses(Dependence.Local) && Product.CoefficientOf(lag) < 0))
        {
            return Fail(
                ErrorCode.BadLag,
                call.Arguments[0].Place,
                lag.IsFixed ? "This time lies in the future." : "The lag is not constant.",
                $"Write {name}(t - lag), with a lag made of parameters.");
        }

        Spend(value.Size, call.Place);
        return value.Uses(Dependence.Regime | Dependence.Mark)
            ? Fail(ErrorCode.BadLag, call.Name.Place, $"{name} depends on the regime or on a jump size, whose past is not kept.", "Take past values of the states in it instead.")
            : value.Rewrite(node => node switch
            {
                Past past => Past.Of(past.State, past.Lag + lag),
                Symbol { Dependence: Dependence.State } state => Past.Of(state, lag),
                Symbol { Dependence: Dependence.Time } => time,
                _ => null,
            });
    }

    private Expr BindIntegral(CallSyntax call)
    {
        const string Form = "integral(u, 0, h, f(u)*I(t - u))";
        if (!Takes(call, 4, Form))
        {
            return Unknown;
        }

        if (call.Arguments[0] is not NameSyntax { Name.Text: var name } || Vocabulary.IsReserved(name))
        {
            return Fail(ErrorCode.WrongArguments, call.Arguments[0].Place, "An integral begins with a new name for its variable.", $"Write {Form}.");
        }

        if (call.Arguments[1..3].FirstOrDefault(IsInfinite) is { } infinite)
        {
            return Fail(
                ErrorCode.BadIntegralLimits,
                infinite.Place,
                "An integral's limits must be finite.",
                "Cut the kernel off where it is negligible. An exponential kernel is exactly one more state: X' = (I - X)/mean.");
        }

        var (from, to) = (Bind(call.Arguments[1]), Bind(call.Arguments[2]));
        if (asWritten || hasUnknownArguments)
        {
            return Integral.Of(Symbol.Local(name), from, to, Body(Symbol.Local(name)));
        }

        // The variable gets a name that no text can spell, so nothing that is written out inside the body can capture it.
        var lag = Symbol.Local(string.Create(CultureInfo.InvariantCulture, $"#{integrals++}"));
        var (shortest, longest) = (Symbol.Time - to, Symbol.Time - from);
        return shortest.IsFixed && longest.IsFixed ? Close(lag, shortest, longest, Body(Symbol.Time - lag))
            : !from.IsFixed || !to.IsFixed ? Fail(
                ErrorCode.BadIntegralLimits,
                call.Arguments[1].Place.To(call.Arguments[2].Place),
                "An integral's window must have a constant length.",
                "Use limits like 0, h or t - h, t. For a total since time 0, declare a state: C' = I.")
            : to.IsZero && Product.CoefficientOf(from) < 0 ? Close(lag, to, -from, Body(-lag))
            : Close(lag, from, to, Body(lag));

        Expr Body(Expr variable) => With(locals.SetItem(name, variable), () => Bind(call.Arguments[3]));
    }

    private bool IsInfinite(Syntax limit) => limit switch
    {
        PrefixSyntax signed => IsInfinite(signed.Operand),
        NameSyntax { Name.Text: "inf" or "Inf" or "infinity" } name => scope[name.Name.Text] is null,
        _ => false,
    };

    // The first free name is taken, whatever the author's was, so that equal integrals in two equations are one expression.
    private Expr Close(Symbol placeholder, Expr from, Expr to, Expr body)
    {
        Spend(body.Size, default);
        var taken = body.Nodes().OfType<Integral>().Select(inner => inner.Variable.Name).ToHashSet();
        var name = Enumerable.Range(0, int.MaxValue)
            .Select(i => i == 0 ? "u" : string.Create(CultureInfo.InvariantCulture, $"u{i}"))
            .First(candidate => scope[candidate] is null && !taken.Contains(candidate));
        return Integral.Of(Symbol.Local(name), from, to, body.Substitute(placeholder, Symbol.Local(name)));
    }
}
