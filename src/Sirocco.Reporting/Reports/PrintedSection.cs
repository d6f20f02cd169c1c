using Sirocco.Claims;

namespace Sirocco.Reporting;

/// <summary>The numbers that a paper prints, against their formulas.</summary>
internal static class PrintedSection
{
    public static Section? Of(IReadOnlyList<Recomputation> numbers) => numbers.Count == 0 ? null : new Section(
        "Printed numbers",
        Html.Of($"""
            <p>Each number is recomputed from its formula with the values in the model file. It agrees if the result rounds to the printed digits.</p>
            {Html.Table(["Number", "Formula", ">Printed", ">Recomputed", ""], numbers.Select(Row))}
            """),
        new Highlight("Printed numbers", $"{numbers.Count(number => number.Agrees == true)} of {numbers.Count} agree", "with their formulas, recomputed"));

    private static Html[] Row(Recomputation number) =>
    [
        Html.Of($"{number.Printed.Label}{(number.Remark is { } note ? Html.Of($"<span class=\"note\">{note}</span>") : Html.Empty)}"),
        Parts.Code(number.Printed.FormulaText),
        Parts.Number(number.Printed.Digits.ToLowerInvariant()),
        Parts.Number(number.Value ?? double.NaN, Math.Clamp(number.Printed.Digits.Count(char.IsAsciiDigit) + 1, 7, 17)),
        number.Agrees switch { true => Parts.Badge("agrees", "good"), false => Parts.Badge("differs", "bad"), null => Parts.Badge("no value", "unsure") },
    ];
}
