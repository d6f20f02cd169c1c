namespace Sirocco.Generator;

/// <summary>A generated claim, with what is known of its truth. Null stands for unknown.</summary>
/// <param name="Template">The conclusion, with LEVEL where its number goes.</param>
internal sealed record Claim(string Name, string Template)
{
    public double Level { get; init; }

    public Dimension Dimension { get; init; } = Dimension.Count;

    /// <summary>Its truth in any model whose infection dies out.</summary>
    public bool? IfDiesOut { get; init; }

    /// <summary>Its truth in any model whose infection persists.</summary>
    public bool? IfPersists { get; init; }

    /// <summary>Its truth in this model, where the reference has measured more than the fate.</summary>
    public bool? Measured { get; init; }

    public bool? TruthGiven(Fate? fate) => fate switch
    {
        Fate.DiesOut => IfDiesOut,
        Fate.Persists => IfPersists,
        _ => null,
    };

    public string Statement(Units units) =>
        $"claim \"{Name}\": {Template.Replace("LEVEL", FormulaWriter.Digits(units.ToFile(Level, Dimension)))}";
}
