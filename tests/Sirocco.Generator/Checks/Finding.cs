namespace Sirocco.Generator;

/// <summary>Something that a check noticed in one model.</summary>
/// <param name="IsContradiction">True for a wrong answer; false for a gap, where an answer was withheld.</param>
internal sealed record Finding(bool IsContradiction, string Kind, string Detail)
{
    public string Label => $"{(IsContradiction ? "contradiction" : "gap")} {Kind}";

    public static Finding Contradiction(string kind, FormattableString detail) =>
        new(true, kind, FormattableString.Invariant(detail));

    public static Finding Gap(string kind, FormattableString detail) =>
        new(false, kind, FormattableString.Invariant(detail));

    public override string ToString() => $"{Label}: {Detail}";
}
