using Sirocco.Models;
using Sirocco.Symbolic;

namespace Sirocco.Language;

/// <summary>A place in which an expression can stand, and what it may depend on there.</summary>
/// <param name="Varying">The varying things that are allowed.</param>
internal sealed record Use(string Name, Dependence Varying, string Fix)
{
    private const Dependence AlongPath = Dependence.State | Dependence.Time | Dependence.Regime | Dependence.Past;

    public static Use Parameter { get; } = new("A parameter", Dependence.None, "A parameter is constant; use 'let' for something that changes.");

    public static Use Setting { get; } = new("This value", Dependence.None, "Make it of numbers and parameters.");

    public static Use Initial { get; } = new("An initial value", Dependence.State, "Make it of numbers, parameters and other initial values.");

    public static Use History { get; } = new("A history", Dependence.Time, "Make it of numbers, parameters and t.");

    public static Use Path { get; } = new("This expression", AlongPath, "A jump size belongs in the term that multiplies its own process, as in Y*S dJ.");

    public static Use Equilibrium { get; } = new("An equilibrium value", Dependence.State | Dependence.Past, "Ask for a state, as in endemic(I).");

    public static Use Measured { get; } = Path with { AllowsInitial = true };

    public static Use Hypothesis { get; } = new("This", Dependence.State, "Make it of parameters, initial values and results such as r0().") { AllowsInitial = true };

    public static Use Bound { get; } = new("A long-run bound", Dependence.None, "Put what changes inside average(...) or growth(...), or claim always(...).")
    {
        AllowsInitial = true,
        AllowsLongRun = true,
    };

    /// <summary>Whether <c>N(0)</c> may occur.</summary>
    public bool AllowsInitial { get; private init; }

    /// <summary>Whether <c>growth</c> and <c>average</c> may occur.</summary>
    public bool AllowsLongRun { get; private init; }

    /// <returns>The first thing in the expression that is not allowed, in words, and the fix; or null.</returns>
    public (string What, string Fix)? Objection(Expr expr)
    {
        var refused = Dependence.Varying & ~Varying;
        if (!expr.Uses(refused | Dependence.Local | Dependence.Query))
        {
            return null;
        }

        var visible = AllowsInitial ? expr.Rewrite(node => node is NamedCall ? Symbol.Local("") : null) : expr;
        return visible.Nodes().Select(node => node switch
        {
            NamedCall { Name: Claim.InitialValue } => ("a value at time 0", "Only a claim can use X(0); elsewhere, give the initial value a parameter."),
            Query { Kind: QueryKind.Growth or QueryKind.Average } query when !AllowsLongRun => ($"{query.Name}(...)", "A long-run value belongs in the conclusion of a claim."),
            Past past when refused.HasFlag(Dependence.Past) => ($"the past of {past.State}", Fix),
            Symbol symbol when symbol.Uses(refused) => (Describe(symbol), Fix),
            _ => ((string, string)?)null,
        }).FirstOrDefault(objection => objection is not null);
    }

    private static string Describe(Symbol symbol) => symbol.Dependence switch
    {
        Dependence.State => $"the state {symbol.Name}",
        Dependence.Time => "the time t",
        Dependence.Regime => "the regime",
        _ => $"the jump size {symbol.Name}",
    };
}
