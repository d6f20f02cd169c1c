namespace Sirocco.Generator;

/// <summary>The compartments of one group of hosts.</summary>
/// <param name="Suffix">What tells its names from those of another group.</param>
/// <param name="Share">Its share of all hosts at the start, which may be 0.</param>
/// <param name="Latent">One for each strain, or none.</param>
/// <param name="Infectious">One for each strain.</param>
internal sealed record HostGroup(
    string Suffix,
    double Share,
    Variable Susceptible,
    IReadOnlyList<Variable> Latent,
    IReadOnlyList<Variable> Infectious,
    Variable? Recovered,
    Variable? Vaccinated)
{
    public IEnumerable<Variable> Compartments =>
        new[] { Susceptible }.Concat(Latent).Concat(Infectious).Append(Recovered).Append(Vaccinated).OfType<Variable>();

    public Let Size => new("N" + Suffix, Formula.Sum(Compartments));

    /// <summary>Where the newly infected go.</summary>
    public Variable Entry(int strain) => Latent.Count > 0 ? Latent[strain] : Infectious[strain];
}
