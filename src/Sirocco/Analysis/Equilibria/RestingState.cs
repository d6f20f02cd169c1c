namespace Sirocco.Analysis;

/// <summary>Where some uninfected states come to rest without disease or noise.</summary>
/// <param name="Point">Every state and the time; only the subsystem's states, the infected and the empty ones are meaningful.</param>
/// <param name="Invariants">What the subsystem conserves.</param>
internal sealed record RestingState(double[] Point, List<Invariant> Invariants, Linearisation Linearisation)
{
    /// <summary>False when the states move away from here even without disease, as in a predator-prey cycle.</summary>
    public bool Attracts { get; } = Linearisation.Abscissa <= 1e-10 * Linearisation.Instant.Largest();

    /// <param name="from">The start; by default the initial state with everyone susceptible.</param>
    /// <exception cref="ComputationException">There is no such state.</exception>
    public static RestingState Find(ModelAnalysis analysis, Subsystem system, double[]? from = null)
    {
        if (system.Unsteady is { } cause)
        {
            throw new ComputationException($"{cause}, so there is no disease-free equilibrium.");
        }

        var field = new VectorField(system, analysis.Leaf, analysis.Start.Scales);
        var point = from ?? (field.Invariants.Count == 0 ? analysis.Start.WithoutDisease() : analysis.Start.WithoutDiseaseKeepingTotals());
        field.KeepTotalsOf(point);
        return system.States.Length == field.Invariants.Count || (system.IsAffine ? field.Solve(point) : field.Relax(point))
            ? new RestingState(point, field.Invariants, field.Linearise(point))
            : throw new ComputationException(
                $"Without disease, {system.Structure.NamesOf(system.States.Take(8))} did not settle at values of zero or more, so no disease-free equilibrium was found.");
    }
}
