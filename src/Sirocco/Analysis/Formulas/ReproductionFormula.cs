using Sirocco.Symbolic;

namespace Sirocco.Analysis;

/// <summary>
/// R0 in the model's parameters, where the next-generation matrix has rank one or two, or is one cycle.
/// </summary>
internal static class ReproductionFormula
{
    private const int MostBlocks = 6;

    public static Expr? Of(FormulaWriter writer, NextGeneration result)
    {
        var infectious = result.Blocks.Where(each => each.HasNewInfections).ToList();
        if (infectious.Count is 0 or > MostBlocks)
        {
            return null;
        }

        var formulas = infectious.ConvertAll(each => OfBlock(writer, each));
        return formulas.Contains(null) ? null : writer.Finish(formulas.OfType<Expr>().Aggregate(Call.Max), result.R0);
    }

    private static Expr? OfBlock(FormulaWriter writer, BlockNumber number)
    {
        if (number.Block.States.Length > FormulaWriter.MostUnknowns)
        {
            return null;
        }

        if (NextGenerationMatrix(writer, number) is not { } generation)
        {
            return null;
        }

        return Candidates(generation).FirstOrDefault(candidate => IsRadius(candidate, generation, writer));
    }

    // F V⁻¹, on the compartments that new infections enter.
    private static Expr[][]? NextGenerationMatrix(FormulaWriter writer, BlockNumber number)
    {
        var block = number.Block;
        var atRest = writer.AtRest(block, number.Rest);
        var infections = number.Split.In(block).Drift;
        int[] entered = [.. Enumerable.Range(0, block.States.Length).Where(i => !infections[i].IsZero)];

        // Only the columns of V⁻¹ for those compartments are needed.
        var transitions = block.NoiseFree.Required.Drift.Select(Expr[] (drift, i) =>
            [.. Slopes(infections[i] - drift), .. entered.Select(Expr (j) => i == j ? 1 : 0)]);
        if (writer.Solve([.. transitions]) is not { } stays)
        {
            return null;
        }

        return Array.ConvertAll(entered, i => Offspring(Slopes(infections[i])));

        Expr[] Slopes(Expr linear) => Array.ConvertAll(block.States, state =>
            writer.Tidy(atRest(linear.WithoutDelays().Derivative(block.Structure.Symbols[state]))));

        Expr[] Offspring(Expr[] rates) =>
            [.. entered.Select((_, column) => writer.Tidy(Sum.Of(rates.Select((rate, j) => rate * stays[j][column]))))];
    }

    // The spectral radius if the matrix has rank one, two types that infect only each other, rank two, or one cycle.
    private static IEnumerable<Expr> Candidates(Expr[][] k)
    {
        var pairs = k.SelectMany((_, i) => Enumerable.Range(0, i).Select(j => (I: i, J: j))).ToList();
        var trace = Sum.Of(k.Select((row, i) => row[i]));
        var crossing = Sum.Of(pairs.Select(pair => k[pair.I][pair.J] * k[pair.J][pair.I]));
        yield return trace;
        yield return Power.Sqrt(crossing);

        var staying = Sum.Of(pairs.Select(pair => k[pair.I][pair.I] * k[pair.J][pair.J]));
        var discriminant = k.Length == 2
            ? Power.Of(k[0][0] - k[1][1], 2) + (4 * crossing)
            : Power.Of(trace, 2) + (4 * (crossing - staying));
        yield return 0.5 * (trace + Power.Sqrt(discriminant));
        yield return Power.Of(Product.Of(k.SelectMany(row => row).Where(entry => !entry.IsZero)), 1.0 / k.Length);
    }

    // Tried with every parameter moved a little, so that values which happen to be equal cannot pass off a special case
    // as general.
    private static bool IsRadius(Expr candidate, Expr[][] generation, FormulaWriter writer)
    {
        // The relative error of a computed eigenvalue, with room to spare.
        const double Agreement = 1e-11;

        // Each parameter is lowered by its own number of these steps: by 5% at most.
        const int MostSteps = 1023;
        const double StepsInWhole = 20_000;

        if (generation.Length == 1)
        {
            return true;
        }

        var matrix = Dense.Build(generation.Length, generation.Length, (i, j) => generation[i][j].Evaluate(Moved));
        if (!double.IsFinite(matrix.Largest()))
        {
            return false;
        }

        var radius = matrix.Radius();
        return Math.Abs(candidate.Evaluate(Moved) - radius) <= Agreement * radius;

        double Moved(Expr leaf) => writer.Usual(leaf) * (1 - ((leaf.GetHashCode() & MostSteps) / StepsInWhole));
    }
}
