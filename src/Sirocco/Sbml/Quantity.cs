using System.Xml.Linq;
using Sirocco.Symbolic;

namespace Sirocco.Sbml;

/// <summary>Something with a value in SBML: a compartment's size, a species' amount, a parameter, a stoichiometry or a reaction's rate.</summary>
/// <param name="symbol">Its name in the model file.</param>
internal sealed class Quantity(XElement element, Symbol symbol)
{
    public XElement Element => element;

    public Symbol Symbol => symbol;

    public bool IsSpecies => element.Name.LocalName == "species";

    /// <summary>For a species, where it is.</summary>
    public Quantity? Compartment { get; set; }

    /// <summary>True for a species whose id, in formulas and as their target, means its amount over its compartment's size.</summary>
    public bool IsConcentration { get; set; }

    /// <summary>What its id means in a formula.</summary>
    public Expr Meaning => IsConcentration ? Symbol / Compartment!.Symbol : Symbol;

    /// <summary>The value at time 0, as the file gives it.</summary>
    public Expr? Initial { get; set; }

    /// <summary>The value at all times.</summary>
    public Expr? Rule { get; set; }

    /// <summary>The rate of change of its <see cref="Meaning"/>.</summary>
    public Expr? RateRule { get; set; }

    public bool IsSetByEvent { get; set; }

    /// <summary>True once a formula has named it.</summary>
    public bool IsUsed { get; private set; }

    /// <summary>A species is a state even when nothing changes it, so that it is among the outputs.</summary>
    public bool IsState => Rule is null && (IsSpecies || RateRule is not null || IsSetByEvent);

    public Expr Use()
    {
        IsUsed = true;
        return Meaning;
    }

    /// <summary>The value of <see cref="Symbol"/> at which its id has this meaning.</summary>
    public Expr FromMeaning(Expr meaning) => IsConcentration ? meaning * Compartment!.Symbol : meaning;
}
