using Sirocco.Symbolic;

namespace Sirocco.Analysis;

/// <summary>The invasion rate in the model's parameters, where the method that found it can be carried out in symbols.</summary>
internal static class RateFormula
{
    private const int MostBlocks = 4;

    public static Expr? Of(FormulaWriter writer, Invasion invasion)
    {
        var formulas = invasion.Blocks.Length > MostBlocks ? [] : invasion.Blocks.Select(each => OfBlock(writer, each)).ToList();
        return formulas.Count == 0 || formulas.Contains(null) || !double.IsFinite(invasion.Rate.Value)
            ? null
            : writer.Finish(formulas.OfType<Expr>().Aggregate(Call.Max), invasion.Rate.Value);
    }

    /// <summary>For one compartment with delays, the f for which the rate is the rightmost root of <paramref name="unknown"/> = f.</summary>
    public static Expr? Characteristic(FormulaWriter writer, Invasion invasion, Symbol unknown)
    {
        if (invasion.Fastest is not { Method: InvasionMethod.CharacteristicRoot, Block: { States: [var state] } block, Rest: { } rest })
        {
            return null;
        }

        var infected = block.Structure.Symbols[state];
        var transformed = block.Drift[0].Rewrite(node => node == infected ? Expr.One : node is Past past ? past.State == infected ? Call.Exp(-unknown * past.Lag) : past.State : null);
        return writer.Finish(writer.AtRest(block, rest)(transformed), invasion.Rate.Value, (unknown, invasion.Rate.Value));
    }

    private static Expr? OfBlock(FormulaWriter writer, BlockInvasion result)
    {
        if (result is not { Block: var block, Rest: { } rest })
        {
            return null;
        }

        var atRest = writer.AtRest(block, rest);
        var formula = (result.Method, block.Growth) switch
        {
            (InvasionMethod.ClosedForm, { } growth) => block.OverRegimes(growth.Rate),
            (InvasionMethod.Moments, { } growth) => ByMoments(writer, growth.Moments.Required, atRest),
            (InvasionMethod.Quadrature, { } growth) => LogNormal(block, block.OverRegimes(growth.Rate)),
            (InvasionMethod.Eigenvalue, _) when block.States.Length == 2 => OfPair(block),
            _ => null,
        };
        return formula is null ? null : formula.Uses(Dependence.Time) ? OverSeasons(atRest(formula)) : atRest(formula);
    }

    private static Expr? ByMoments(FormulaWriter writer, MomentSystem system, Func<Expr, Expr> atRest) =>
        system.Sources.Length <= FormulaWriter.MostUnknowns && writer.Solve([.. system.Matrix.Select((row, i) => (Expr[])[.. row.Select(each => atRest(-each)), atRest(system.Sources[i])])]) is { } moments
            ? system.Offset + Sum.Of(system.Weights.Select((weight, i) => weight * moments[i][0]))
            : null;

    private static Expr OfPair(InfectedBlock block)
    {
        var symbols = Array.ConvertAll(block.States, state => block.Structure.Symbols[state]);
        var (a, b, c, d) = (block.Drift[0].Derivative(symbols[0]), block.Drift[0].Derivative(symbols[1]), block.Drift[1].Derivative(symbols[0]), block.Drift[1].Derivative(symbols[1]));
        var noise = Sum.Of(block.Noise[0].Select(term => Power.Of(term.Derivative(symbols[0]), 2)));
        return 0.5 * (Power.Sqrt(Power.Of(a - d, 2) + (4 * b * c)) + a + d - noise);
    }

    // For Ornstein-Uhlenbeck drivers, the mean of exp(Y) with Y linear in them is exp(mean + variance/2).
    private static Expr? LogNormal(InfectedBlock block, Expr rate)
    {
        var dynamics = block.Rare.Dynamics;
        var laws = block.RandomDrivers.Select(i => (dynamics.States[i].Symbol, Variance: Generator.Covariance(dynamics, i, i), Pull: -dynamics.States[i].OwnDrift.Derivative(dynamics.States[i].Symbol))).ToList();
        var exponentials = rate.Nodes().Where(node => node is Call { Function: Function.Exp } && laws.Exists(law => node.Contains(law.Symbol))).ToHashSet();
        if (laws.Exists(law => !law.Variance.IsFixed || !law.Pull.IsFixed) || Terms.AsPolynomial(rate, exponentials) is not { } terms || terms.Values.Any(each => laws.Exists(law => each.Contains(law.Symbol))))
        {
            return null;
        }

        var exponents = terms.Keys.Select(monomial => Sum.Of(Product.FactorsOf(monomial).Select(Power.Split).Select(factor => factor.Exponent * factor.Base.Operands[0]))).ToList();
        return exponents.Exists(exponent => laws.Exists(law => !exponent.Derivative(law.Symbol).IsFixed)) ? null : Sum.Of(terms.Values.Zip(exponents, (coefficient, exponent) =>
            coefficient * Call.Exp(exponent + Sum.Of(laws.Select(law => Power.Of(exponent.Derivative(law.Symbol), 2) * law.Variance / (4 * law.Pull))))));
    }

    // A sine wave has mean zero and mean square one half. Products of different waves are left to the number.
    private static Expr? OverSeasons(Expr rate)
    {
        var waves = rate.Nodes().Where(node => node is Call { Function: Function.Sin or Function.Cos } && node.Uses(Dependence.Time)).ToHashSet();
        return Terms.AsPolynomial(rate, waves) is { } terms && terms.All(term => !term.Value.Uses(Dependence.Time) && term.Key is not Product && Terms.Degree(term.Key) <= 2)
            ? Sum.Of(terms.Select(term => term.Value * (Terms.Degree(term.Key) switch { 0 => 1, 1 => 0, _ => 0.5 })))
            : null;
    }
}
