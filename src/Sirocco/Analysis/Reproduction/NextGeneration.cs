using Sirocco.Symbolic;

namespace Sirocco.Analysis;

/// <summary>R0: the spectral radius of the next-generation matrix (van den Driessche and Watmough).</summary>
/// <param name="Blocks">
/// The number of each set of infected compartments that feed each other; R0 is the largest.
/// </param>
internal sealed record NextGeneration(double R0, ImmutableArray<BlockNumber> Blocks)
{
    private const int MostNamed = 8;

    // Shares of the largest entry: what subtraction leaves of a zero, and what an inverse leaves of one.
    private const double Rounding = 1e-13;
    private const double RoundingOfInverse = 1e-10;

    /// <param name="chosen">The user's own new-infection terms.</param>
    /// <exception cref="ComputationException">The model has no R0.</exception>
    public static NextGeneration Of(ModelAnalysis analysis, InfectionSplit? chosen = null)
    {
        analysis.RequireDiseaseFreeDrift();
        analysis.RequireValidArrivals();
        var blocks = ImmutableArray.CreateBuilder<BlockNumber>();
        var largest = 0.0;
        foreach (var block in analysis.Structure.Rare.Blocks)
        {
            var splits = chosen is null ? analysis.Structure.InfectionSplits.Required : [chosen];
            blocks.Add(OfBlock(analysis, block, splits) ?? throw NoMatrix(block, chosen is not null));
            largest = Math.Max(largest, blocks[^1].Value);
        }

        return new(largest, blocks.DrainToImmutable());
    }

    /// <summary>
    /// The effective reproduction number among the uninfected as they are at the start; null if it has none.
    /// </summary>
    public double? AtStart(ModelAnalysis analysis)
    {
        var structure = analysis.Structure;
        var infected = structure.Compartments.Infected;
        double[] point =
            [.. analysis.Start.Initial.Select((value, i) => infected.Contains(i) ? Terms.Vanishing : value)];
        var numbers = Blocks.Where(each => each.HasNewInfections).Select(each =>
        {
            var counted = each.Split.Counted.ToLookup(term => term.State, term => term.Term);
            var infections = JacobianOf(each.Block, state => Sum.Of(counted[state]));
            var growth = JacobianOf(each.Block, state => structure.Dynamics.Drift[state]);
            return double.IsFinite(growth.Largest()) ? Radius(infections, growth) : null;
        }).ToList();
        return numbers.Contains(null) ? null : numbers.Max();

        double[,] JacobianOf(InfectedBlock block, Func<int, Expr> rate) =>
            structure.Record(block.States.Select(state => block.OverRegimes(rate(state)).WithoutDelays()))
                .Bind(analysis.Leaf).MoveTo(point).Jacobian(block.States);
    }

    private static BlockNumber? OfBlock(ModelAnalysis analysis, InfectedBlock block, InfectionSplit[] splits)
    {
        var linear = block.NoiseFree.Required;
        var background = block.Background.Required;
        if ((linear.Unsteady ?? background.Unsteady) is { } cause)
        {
            throw new ComputationException(
                $"{cause}, so there is no constant-rate R0. The sign of the invasion rate plays its part.");
        }

        var rest = analysis.RestOf(background).Required;
        if (!rest.Attracts)
        {
            throw new ComputationException(
                $"Even without disease, {block.Structure.NamesOf(block.Drivers)} move away from their equilibrium, "
                + "so R0 there would decide nothing.");
        }

        block.Smoothness.RequireOfDrift(analysis.Leaf, rest.Point);
        var growth = JacobianOf(linear);
        BlockNumber? withoutInfections = null;
        foreach (var split in splits)
        {
            if (Radius(JacobianOf(split.In(block)), growth) is not { } value)
            {
                continue;
            }

            var number = new BlockNumber(block, value, split, rest);
            if (number.HasNewInfections)
            {
                return number;
            }

            withoutInfections ??= number;
        }

        return withoutInfections;

        double[,] JacobianOf(Subsystem system)
        {
            var matrix = system.Tape.Bind(analysis.Leaf).MoveTo(rest.Point).Jacobian(block.States);
            return double.IsFinite(matrix.Largest())
                ? matrix
                : throw new ComputationException(
                    $"The drift of {Names(block)} has no finite derivative at the disease-free state.");
        }
    }

    private static string Names(InfectedBlock block) => block.Structure.NamesOf(block.States.Take(MostNamed));

    private static ComputationException NoMatrix(InfectedBlock block, bool wasChosen) => new(
        $"In {Names(block)}, the terms {(wasChosen ? "chosen" : "taken")} as new infections do not give a "
        + "next-generation matrix: they must not be negative, and without them the infected must only move on and in "
        + "the end leave. "
        + (wasChosen
            ? "Check the terms given to --new-infections."
            : "If the infected never leave, R0 is infinite; otherwise name the terms with 'sirocco analyze "
                + "--new-infections'."));

    // V is a nonsingular M-matrix exactly when its signs are right and V⁻¹ has no negative entry.
    private static double? Radius(double[,] infections, double[,] growth)
    {
        var transitions = infections.Plus(growth, -1);
        var rounding = Rounding * Math.Max(infections.Largest(), growth.Largest());
        for (var i = 0; i < growth.Rows(); i++)
        {
            for (var j = 0; j < growth.Rows(); j++)
            {
                transitions[i, j] = Math.Abs(transitions[i, j]) <= Rounding * Math.Abs(infections[i, j])
                    ? 0
                    : transitions[i, j];
                if (infections[i, j] < -rounding || (i != j && transitions[i, j] > rounding))
                {
                    return null;
                }
            }
        }

        if (transitions.Inverse() is not { } stays)
        {
            return null;
        }

        var allowed = -RoundingOfInverse * stays.Largest();
        foreach (var stay in stays)
        {
            if (stay < allowed)
            {
                return null;
            }
        }

        return infections.Times(stays).Radius();
    }
}

/// <summary>The reproduction number of one block, with what it was computed from.</summary>
internal sealed record BlockNumber(InfectedBlock Block, double Value, InfectionSplit Split, RestingState Rest)
{
    public bool HasNewInfections => Array.Exists(Split.In(Block).Drift, term => !term.IsZero);
}
