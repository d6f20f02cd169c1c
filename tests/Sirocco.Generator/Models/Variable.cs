namespace Sirocco.Generator;

internal enum Role
{
    /// <summary>A compartment of the host population.</summary>
    Host,

    /// <summary>A compartment of vectors, or pathogen in the environment.</summary>
    Carrier,

    /// <summary>A number without a unit, which may be negative.</summary>
    Real,

    /// <summary>A real that measures time.</summary>
    Clock,

    /// <summary>1 in the second of two regimes, and 0 in the first.</summary>
    Regime,
}

/// <summary>A part of a model's state.</summary>
/// <param name="Index">Its place among the model's variables.</param>
/// <param name="Strain">The strain that it holds, from 0, or null if it is not infected.</param>
internal sealed record Variable(string Name, int Index, Role Role, double Initial, int? Strain) : Formula
{
    public bool IsCompartment => Role is Role.Host or Role.Carrier;

    public Dimension Dimension => Role switch
    {
        Role.Host or Role.Carrier => Dimension.Count,
        Role.Clock => Dimension.Duration,
        _ => Dimension.None,
    };
}
