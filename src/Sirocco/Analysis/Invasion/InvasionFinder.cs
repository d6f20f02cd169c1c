using Sirocco.Models;
using Sirocco.Symbolic;

namespace Sirocco.Analysis;

/// <summary>The top Lyapunov exponent of the infected compartments, linearised at zero and driven by the disease-free process.</summary>
internal static class InvasionFinder
{
    /// <exception cref="ComputationException">The model has no invasion rate.</exception>
    public static Invasion Find(ModelAnalysis analysis, InvasionSettings settings)
    {
        analysis.RequireInfected();
        if (analysis.Structure.Late is not [var latest, var earlier])
        {
            return AsItStands(analysis, settings);
        }

        var late = new ModelAnalysis(analysis.Model, latest);
        RequireForgetful(analysis, late);
        var result = AsItStands(late, settings);
        var (rate, before) = (result.Rate, AsItStands(new ModelAnalysis(analysis.Model, earlier), settings).Rate);
        return rate.Value == before.Value || Math.Abs(rate.Value - before.Value) <= (1e-7 * Math.Abs(rate.Value)) + 1e-11 + (0.1 * rate.Se)
            ? result
            : throw new ComputationException("The rates keep changing with time and neither settle nor repeat, so there is no long-run growth rate.");
    }

    private static Invasion AsItStands(ModelAnalysis analysis, InvasionSettings settings)
    {
        var rare = analysis.Structure.Rare;
        if (rare.Imports.Anywhere(analysis.Leaf) is { } import)
        {
            throw new ComputationException(import);
        }

        analysis.RequireValidArrivals();
        var blocks = ImmutableArray.CreateBuilder<BlockInvasion>(rare.Blocks.Length);
        BlockInvasion? fastest = null;
        foreach (var block in rare.Blocks)
        {
            blocks.Add((settings.MustSimulate ? null : new ExactInvasion(analysis, block).Find()) ?? (settings.MaySimulate
                ? SimulatedInvasion.Find(analysis, block, settings)
                : throw new ComputationException("The invasion rate has no exact form here, and would have to be simulated.")));
            fastest = fastest is null || blocks[^1].Rate.Value > fastest.Rate.Value ? blocks[^1] : fastest;
        }

        return new Invasion(fastest!, blocks.MoveToImmutable());
    }

    // A vaccination campaign in a closed population leaves a mark that the late equations alone do not show.
    private static void RequireForgetful(ModelAnalysis analysis, ModelAnalysis late)
    {
        foreach (var background in late.Structure.Rare.Blocks.Select(block => block.Background.Value).OfType<Subsystem>())
        {
            var changes = Array.ConvertAll(background.States, state => analysis.Structure.Rare.WithoutInfection(analysis.Structure.Dynamics.Drift[state]));
            if (Invariant.Find(background, late.Leaf, late.Start.Scales)
                .Exists(total => ConservedTotals.Total(changes, total.Weights).Expand().Uses(Dependence.Time)))
            {
                throw new ComputationException(
                    $"Where {late.Structure.NamesOf(background.States)} end up without disease depends on rates that change with time, so the invasion rate was not computed.");
            }
        }
    }
}
