using Sirocco.Models;
using Sirocco.Symbolic;

namespace Sirocco.Language;

/// <summary>Derives the noise that <c>perturb</c> statements put into each equation.</summary>
/// <param name="unperturbed">The drift and the flows.</param>
internal sealed class Perturbation(Binder binder, Dynamics unperturbed, List<PerturbStatement> all)
{
    private readonly HashSet<Expr> perturbed = [.. all.Select(each => Symbol.Parameter(each.Parameter.Text))];
    private readonly ILookup<Expr, int> users = unperturbed.Drift
        .SelectMany((drift, state) => drift.Nodes().OfType<Symbol>().Select(symbol => (Symbol: (Expr)symbol, State: state)))
        .ToLookup(use => use.Symbol, use => use.State);

    public List<(int State, WrittenTerm Term)> TermsOf(PerturbStatement statement, ImmutableArray<WrittenTerm> noise)
    {
        var (source, name) = (binder.Source, statement.Parameter);
        if (binder.Scope.Find(source, name, "a parameter", each => each.Kind == NameKind.Parameter) is null)
        {
            return [];
        }

        if (noise.Any(term => term.Driver == "t"))
        {
            source.Report(ErrorCode.BadPerturbation, statement.Noise.Place, "A perturbation is noise, and has no dt term.", $"Write it like this: perturb {name.Text} by sigma dW");
            return [];
        }

        var parameter = Symbol.Parameter(name.Text);
        if (!users[parameter].Any() && source.Failures == 0)
        {
            source.Report(
                ErrorCode.BadPerturbation,
                name.Place,
                $"{name.Text} does not occur in any drift or flow.",
                "If it acts through another parameter, make that one a 'let'.");
        }

        List<(int, WrittenTerm)> terms = [];
        foreach (var state in users[parameter])
        {
            var drift = unperturbed.Drift[state];
            binder.Spend(drift.Size, name.Place);
            if (SlopeOf(drift, parameter) is not { } slope)
            {
                source.Report(
                    ErrorCode.BadPerturbation,
                    name.Place,
                    $"The drift of {unperturbed.States[state].Name} is not affine in {name.Text}{(perturbed.Count > 1 ? " and the other perturbed parameters" : "")}, so white noise in it has no meaning.",
                    $"Write the noise terms in the equations, or make {name.Text} a 'real' variable with an equation of its own.");
                return [];
            }

            terms.AddRange(noise.Select(term => (state, term with { Coefficient = term.Coefficient * slope })));
        }

        return terms;
    }

    private Expr? SlopeOf(Expr drift, Symbol parameter)
    {
        // The derivative is blind to steps and lags, so they are looked for apart.
        if (drift.Nodes().Any(node => node is Past or Call { IsCondition: true } or Call { Function: Function.Floor } && node.Contains(parameter)))
        {
            return null;
        }

        var slope = drift.Derivative(parameter);
        return IsFree(slope) ? slope : slope.Expand() is var expanded && IsFree(expanded) ? expanded : null;

        bool IsFree(Expr expr) => !expr.Nodes().Any(perturbed.Contains);
    }
}
