using Sirocco.Symbolic;

namespace Sirocco.Analysis;

/// <summary>R0 in the model's parameters, where the next-generation matrix has rank one or two, or is one cycle.</summary>
internal static class ReproductionFormula
{
    private const int MostBlocks = 6;

    public static Expr? Of(FormulaWriter writer, NextGeneration result)
    {
        var infectious = result.Blocks.Where(each => each.HasNewInfections).ToList();
        var formulas = infectious.Count > MostBlocks ? [] : infectious.ConvertAll(each => OfBlock(writer, each));
        return formulas.Count == 0 || formulas.Contains(null) ? null : writer.Finish(formulas.OfType<Expr>().Aggregate(Call.Max), result.R0);
    }

    private static Expr? OfBlock(FormulaWriter writer, BlockNumber number)
    {
        var (block, size) = (number.Block, number.Block.States.Length);
        if (size > FormulaWriter.MostUnknowns)
        {
            return null;
        }

        var atRest = writer.AtRest(block, number.Rest);
        var (infections, drift) = (number.Split.In(block).Drift, block.NoiseFree.Required.Drift);
        int[] entered = [.. Enumerable.Range(0, size).Where(i => !infections[i].IsZero)];

        // Only the columns of V⁻¹ for the compartments that new infections enter are needed.
        if (writer.Solve([.. drift.Select((each, i) => (Expr[])[.. Slopes(infections[i] - each), .. entered.Select(Expr (j) => i == j ? 1 : 0)])]) is not { } stays)
        {
            return null;
        }

        var generation = Array.ConvertAll(entered, i => entered.Select((_, column) => writer.Tidy(Sum.Of(Slopes(infections[i]).Select((rate, j) => rate * stays[j][column])))).ToArray());
        return Candidates(generation).FirstOrDefault(candidate => IsRadius(candidate, generation, writer));

        Expr[] Slopes(Expr linear) => Array.ConvertAll(block.States, state => writer.Tidy(atRest(linear.WithoutDelays().Derivative(block.Structure.Symbols[state]))));
    }

    private static IEnumerable<Expr> Candidates(Expr[][] k)
    {
        var pairs = k.SelectMany((_, i) => Enumerable.Range(0, i).Select(j => (I: i, J: j))).ToList();
        var trace = Sum.Of(k.Select((row, i) => row[i]));
        var crossing = Sum.Of(pairs.Select(pair => k[pair.I][pair.J] * k[pair.J][pair.I]));
        yield return trace;
        yield return Power.Sqrt(crossing);
        yield return k.Length == 2
            ? 0.5 * (trace + Power.Sqrt(Power.Of(k[0][0] - k[1][1], 2) + (4 * crossing)))
            : 0.5 * (trace + Power.Sqrt(Power.Of(trace, 2) + (4 * (crossing - Sum.Of(pairs.Select(pair => k[pair.I][pair.I] * k[pair.J][pair.J]))))));
        yield return Power.Of(Product.Of(k.SelectMany(row => row).Where(entry => !entry.IsZero)), 1.0 / k.Length);
    }

    // Tried with every parameter moved a little, so that values which happen to be equal cannot pass off a special case as general.
    private static bool IsRadius(Expr candidate, Expr[][] generation, FormulaWriter writer)
    {
        var matrix = Dense.Build(generation.Length, generation.Length, (i, j) => generation[i][j].Evaluate(Moved));
        return generation.Length == 1 || (double.IsFinite(matrix.Largest()) && Math.Abs(candidate.Evaluate(Moved) - matrix.Radius()) <= 1e-11 * matrix.Radius());

        double Moved(Expr leaf) => writer.Usual(leaf) * (1 - ((leaf.GetHashCode() & 1023) / 20_000.0));
    }
}
