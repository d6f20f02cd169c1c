using System.Numerics;
using Sirocco.Models;
using Sirocco.Symbolic;

namespace Sirocco.Analysis;

/// <summary>Turns points at which the active states rest into equilibria of the whole model.</summary>
internal static class Equilibria
{
    private const double JustAboveZero = 1e-200;

    /// <exception cref="ComputationException">There is no disease-free equilibrium.</exception>
    public static Equilibrium DiseaseFree(ModelAnalysis analysis)
    {
        analysis.RequireDiseaseFreeDrift();
        var structure = analysis.Structure;
        var rest = analysis.RestOf(structure.Uninfected.Required).Required;
        var whole = structure.Whole.Required;
        if (!rest.Attracts && IsDeserted(structure, rest))
        {
            throw new ComputationException(
                $"Without disease the population grows without bound{(structure.Uninfected.Required.IsAffine ? "" : " or keeps cycling")}, so there is no disease-free equilibrium.");
        }

        if (whole.Unsteady is { } cause)
        {
            return new Equilibrium(structure, WithCounters(analysis, rest.Point, isDiseaseFree: true), () => throw new ComputationException($"{cause}, so there are no eigenvalues."));
        }

        return new Equilibrium(structure, WithCounters(analysis, rest.Point, isDiseaseFree: true), Roots, Math.Max(0, rest.Invariants.Count - analysis.WholeField().Invariants.Count));

        // Derivatives are taken on the side where compartments are positive.
        List<Complex> Roots()
        {
            var point = whole.Drift.All(drift => !double.IsNaN(analysis.Evaluate(drift, rest.Point))) ? (double[])rest.Point.Clone()
                : throw new ComputationException("The equations have no value at the disease-free equilibrium, so it has no eigenvalues.");
            foreach (var block in structure.Rare.Blocks)
            {
                block.Smoothness.RequireOfDrift(analysis.Leaf, rest.Point);
                Array.ForEach(block.States, state => point[state] = JustAboveZero);
            }

            var near = analysis.WholeField().Linearise(point);
            return (near with { Instant = Dense.Build(near.Size, near.Size, (i, j) => Math.Abs(near.Instant[i, j]) < 1e-100 ? 0 : near.Instant[i, j]) }).Roots();
        }
    }

    /// <summary>The equilibria with infection, or all of them if no compartment is declared infected; the most infected last.</summary>
    public static ImmutableArray<Equilibrium> Endemic(ModelAnalysis analysis, CancellationToken cancellation)
    {
        var whole = analysis.Structure.Whole.Required;
        if (whole.Unsteady is { } cause)
        {
            throw new ComputationException($"{cause}, so there are no endemic equilibria.");
        }

        var field = analysis.WholeField();
        analysis.Start.RequireKnown(whole.States.Where((_, i) => field.Invariants.Exists(total => total.Weights[i] != 0)));
        if (whole.Delays.Length > 0 && field.Invariants.Count > 0)
        {
            _ = field.Linearise(analysis.Start.Scales);
        }

        return [.. new EquilibriumSearch(analysis, field, cancellation).Run()
            .Select(point => new Equilibrium(analysis.Structure, WithCounters(analysis, point, isDiseaseFree: false), () => analysis.WholeField().Linearise(point).Roots()))];
    }

    /// <summary>True when the model has uninfected compartments that infection does not fill, and all are empty at this disease-free state.</summary>
    public static bool IsDeserted(ModelStructure structure, RestingState rest) =>
        structure.Uninfected.Required.States.Except(structure.Compartments.Empty).Where(state => structure.Dynamics.States[state].IsCompartment).ToList() is [_, ..] hosts
        && hosts.TrueForAll(state => rest.Point[state] == 0);

    private static double[] WithCounters(ModelAnalysis analysis, double[] active, bool isDiseaseFree)
    {
        var (structure, point) = (analysis.Structure, (double[])active.Clone());
        var counters = structure.Compartments.Counters;
        if (counters.Length == 0)
        {
            return point;
        }

        var start = isDiseaseFree ? analysis.Start.WithoutDisease() : analysis.Start.Initial;
        Array.ForEach(counters, counter => point[counter] = double.NaN);
        foreach (var counter in counters)
        {
            var drift = isDiseaseFree ? structure.Rare.WithoutInfection(structure.Dynamics.Drift[counter]) : structure.Dynamics.Drift[counter];
            var rate = Sum.TermsOf(drift).Select(term => term.Uses(Dependence.Time) ? double.NaN : analysis.Evaluate(term, point)).ToList();
            point[counter] = structure.Dynamics.Events.Any(each => each is TimedEvent { Period: not null } && each.Assignments.Any(change => change.State == counter)) ? double.NaN
                : drift.IsZero ? start[counter]
                : double.IsNaN(rate.Sum()) ? double.NaN
                : Math.Abs(rate.Sum()) > 1e-9 * rate.Sum(Math.Abs) ? rate.Sum() * double.PositiveInfinity
                : FromTotal(structure, counter, start, point);
        }

        return point;
    }

    private static double FromTotal(ModelStructure structure, int counter, double[] start, double[] point) => structure.Totals
        .Where(weights => weights[counter] != 0)
        .Select(weights => start[counter] + (weights.Select((weight, i) => weight == 0 || i == counter ? 0 : weight * (start[i] - point[i])).Sum() / weights[counter]))
        .FirstOrDefault(double.IsFinite, double.NaN);
}
