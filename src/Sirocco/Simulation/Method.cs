namespace Sirocco;

/// <summary>How paths are computed.</summary>
public enum Method
{
    /// <summary>An exponential scheme that keeps compartments non-negative and totals conserved. The default with noise.</summary>
    Positive,

    /// <summary>Euler-Maruyama, as most papers use it. Paths may go negative, and are counted when they do.</summary>
    Euler,

    /// <summary>Milstein's scheme without Lévy areas. Paths may go negative, and are counted when they do.</summary>
    Milstein,

    /// <summary>The noise-free solution, with error control. The default without noise.</summary>
    Ode,

    /// <summary>Whole individuals, one transition of a flow at a time (Gillespie's process).</summary>
    Exact,

    /// <summary>Whole individuals, many transitions a step, never more than a compartment holds.</summary>
    Tau,

    /// <summary>The diffusion approximation of <see cref="Exact"/>.</summary>
    Langevin,
}
