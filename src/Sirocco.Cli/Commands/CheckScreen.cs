using Sirocco.Claims;
using Sirocco.Reporting;

namespace Sirocco.Cli;

/// <summary>Prints the results of <c>check</c> for a person to read.</summary>
/// <param name="location">The model as the user named it.</param>
internal sealed class CheckScreen(Screen screen, string location, long seed)
{
    // The columns at which a case's lines and their text begin.
    private const int Inset = 4;
    private const int TextColumn = 18;

    public void Print(Model model, IReadOnlyList<ClaimResult> results, IReadOnlyList<Recomputation> numbers)
    {
        screen.Heading(model);
        foreach (var result in results)
        {
            Print(result);
            screen.Line();
        }

        if (numbers.Count > 0)
        {
            Print(numbers);
            screen.Line();
        }

        if (results.Count > 0)
        {
            screen.Paragraph($"{Numbers.Count(results.Count, "claim")}: {ClaimWords.Tally(results)}.", style: Style.Bold);
        }

        if (results.Any(result => result.Verdict == ClaimVerdict.Supported))
        {
            screen.Paragraph(ClaimWords.NotProof, style: Style.Dim);
        }
    }

    private static Style StyleOf(ClaimVerdict verdict) => verdict switch
    {
        ClaimVerdict.Supported => Style.Green,
        ClaimVerdict.Refuted => Style.Red,
        ClaimVerdict.Inconclusive => Style.Yellow,
        _ => Style.Dim,
    };

    private void Print(ClaimResult result)
    {
        screen.Write($"{result.Name}{(result.Claim.IsWithoutNoise ? " (without noise)" : "")}: ", Style.Bold);
        screen.Line(ClaimWords.Of(result.Verdict), StyleOf(result.Verdict));
        foreach (var each in result.Cases)
        {
            if (each.Model.Scenario is { } scenario && each.Model.Overrides.IsEmpty && !result.Claim.Scenarios.IsEmpty)
            {
                screen.Write($"  in {scenario}: ");
                screen.Line(ClaimWords.Of(each.Verdict), StyleOf(each.Verdict));
            }

            Print(each);
        }

        if (result.Search is { } search)
        {
            screen.Labelled("  search:", search.Account, 10, Style.Plain);
            if (search.Find is { } find && !result.Cases.Any(each => each.Model == find.Model))
            {
                Print(find);
            }
        }

        if (result.Verdict == ClaimVerdict.Refuted)
        {
            screen.Write("  to see it again: ", Style.Dim);
            screen.Line(ClaimWords.Command(result, result.Decisive, location, seed));
        }
    }

    private void Print(ClaimCase values)
    {
        foreach (var hypothesis in values.Hypotheses)
        {
            var sides = ClaimWords.Sides(hypothesis);
            Row(hypothesis.Holds switch { true => "holds", false => "fails", null => "no value" }, $"{hypothesis.Condition.Text}{(sides == "" ? "" : $"   [{sides}]")}", Style.Dim);
        }

        foreach (var finding in values.Findings)
        {
            Row(ClaimWords.Of(finding.Verdict), finding.Text, StyleOf(finding.Verdict));
            screen.Paragraph(finding.Evidence, TextColumn, Style.Dim);
        }
    }

    private void Row(string label, string text, Style style) => screen.Labelled(new string(' ', Inset) + label, text, TextColumn, style);

    private void Print(IReadOnlyList<Recomputation> numbers)
    {
        screen.Line($"Printed numbers: {numbers.Count(each => each.Agrees == true)} of {numbers.Count} agree with their formulas", Style.Bold);
        var table = new TextTable("", "printed", "recomputed", "agrees");
        foreach (var number in numbers)
        {
            table.Add(ClaimWords.Row(number));
        }

        table.Print(screen);
        foreach (var number in numbers.Where(each => each.Remark is not null))
        {
            screen.Paragraph($"{number.Printed.Label}: {number.Remark}", 2, Style.Dim);
        }
    }
}
