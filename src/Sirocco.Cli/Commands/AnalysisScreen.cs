using Sirocco.Analysis;
using Sirocco.Reporting;
using Sirocco.Symbolic;

namespace Sirocco.Cli;

/// <summary>An analysis on one screen, verdict first.</summary>
internal static class AnalysisScreen
{
    private const int LabelWidth = 18;
    private const int MostStatesAcross = 6;
    private const int MostTermsShown = 8;
    private const int LongestTerm = 240;

    public static void Print(Screen screen, AnalysisReport report)
    {
        screen.Heading(report.Model);
        screen.Paragraph($"{report.Fate.Word.ToUpperInvariant()}. {report.Fate.Headline}", 2, report.Fate.Fate switch { Fate.Extinct => Style.Green, Fate.Undecided => Style.Yellow, _ => Style.Red });
        screen.Paragraph(report.Fate.Reason, 2);
        screen.Line();
        if (report.Fate.Checks is { } checks)
        {
            Row(screen, "Basis", checks);
        }

        PrintThresholds(screen, report);
        Row(screen, "Conserved", AnalysisWords.Totals(report));
        Row(screen, "Positivity", AnalysisWords.Positivity(report));
        if (report.Critical is { } critical)
        {
            Row(screen, "Critical", AnalysisWords.Critical(critical));
        }

        PrintEquilibria(screen, report);
        PrintElasticities(screen, report);
        PrintDifferential(screen, report);
        if (!report.Notes.IsEmpty)
        {
            screen.Line();
            screen.Paragraph(string.Join('\n', report.Notes), 2, Style.Dim);
        }
    }

    private static void Row(Screen screen, string label, string text) => screen.Labelled("  " + label, text, LabelWidth);

    // A formula that is too long for one line is broken between its terms.
    private static string Formula(Screen screen, string lead, Expr formula)
    {
        var lines = new List<string> { lead };
        foreach (var (i, term) in (formula is Sum sum ? TextPrinter.ReadingOrder(sum) : [formula]).Index())
        {
            var text = i == 0 ? term.ToString() : Product.CoefficientOf(term) < 0 ? $" - {-term}" : $" + {term}";
            if (i > 0 && lines[^1].Length + text.Length > screen.Width - LabelWidth)
            {
                lines.Add(" ");
            }

            lines[^1] += text;
        }

        return string.Join('\n', lines);
    }

    private static void PrintThresholds(Screen screen, AnalysisReport report)
    {
        Row(screen, "R0", report.Reproduction.Value is { } reproduction ? Valued(Numbers.Short(reproduction.R0, 6), " = ", report.R0Formula) : "none");
        if (!report.NewInfections.IsEmpty)
        {
            var terms = report.NewInfections.Take(MostTermsShown).Select(each => $"{Shortened(each.Value.ToString())} into {each.Name}");
            Row(screen, "New infections", string.Join('\n', report.NewInfections.Length > MostTermsShown ? terms.Take(2).Append($"and {report.NewInfections.Length - 2} more; --json has them all") : terms));
        }

        Row(screen, "Invasion rate", report.Invasion.Value is not { } invasion ? "none"
            : Valued(Numbers.WithError(invasion.Rate), report.InvasionFormula is null ? $", the root of {report.Root} = " : " = ", report.InvasionFormula ?? report.Characteristic)
                + $"\n({AnalysisWords.Method(invasion)})");
        if (AnalysisWords.Definitions(report.LetsIn([report.R0Formula, report.InvasionFormula, report.Characteristic, .. report.NewInfections.Select(each => each.Value)])) is { Length: > 0 } lets)
        {
            Row(screen, "where", lets);
        }

        string Valued(string value, string link, Expr? formula) => formula is null ? value : Formula(screen, value + link, formula);

        static string Shortened(string term) => term.Length > LongestTerm ? term[..(LongestTerm / 3)] + " ..." : term;
    }

    private static void PrintEquilibria(Screen screen, AnalysisReport report)
    {
        var (equilibria, names) = (AnalysisWords.Equilibria(report), report.Model.StateNames);
        var roots = report.Model.Dynamics.HasDelays ? "Rightmost roots" : "Eigenvalues";
        if (report.Endemic.Value is [])
        {
            Row(screen, report.NamesInfected ? "Endemic" : "Equilibria", report.NamesInfected ? "no endemic equilibrium was found" : "none was found");
        }

        if (equilibria.Count == 0)
        {
            return;
        }

        // Many states go down the page, and the roots get a table of their own.
        var across = names.Count <= MostStatesAcross ? names : [];
        var table = new TextTable(["Without noise", .. across, "Stability", roots]);
        equilibria.ForEach(each => table.Add(
            [each.Name, .. across.Select((_, i) => AnalysisWords.Level(each.Equilibrium.Point[i])), AnalysisWords.Stability(each.Equilibrium), AnalysisWords.Roots(each.Equilibrium, across.Count > 4 ? 2 : 3)]));
        screen.Line();
        table.Print(screen);
        foreach (var columns in across.Count > 0 ? [] : equilibria.Chunk(MostStatesAcross))
        {
            var states = new TextTable(["State", .. columns.Select(each => each.Name)]);
            foreach (var (i, name) in names.Index())
            {
                states.Add([name, .. columns.Select(each => AnalysisWords.Level(each.Equilibrium.Point[i]))]);
            }

            screen.Line();
            states.Print(screen);
        }
    }

    private static void PrintElasticities(Screen screen, AnalysisReport report)
    {
        if (AnalysisWords.Influential(report) is not [_, ..] rows)
        {
            return;
        }

        var (hasR0, hasRate) = (report.Reproduction.Exists, rows.Exists(each => each.Slope is not null));
        var table = new TextTable([.. Cells("Parameter", "Value", "Elasticity of R0", "of the rate", "d rate/d parameter")]);
        rows.ForEach(each => table.Add(Cells(
            each.Parameter, Numbers.Short(each.Value, 6), each.R0 is { } r0 ? Numbers.Short(r0) : Numbers.Missing, AnalysisWords.Sensitivity(each.Invasion), AnalysisWords.Sensitivity(each.Slope))));
        screen.Line();
        table.Print(screen);
        if (report.Elasticities.Except(rows).Select(each => each.Parameter).ToList() is [_, ..] idle)
        {
            screen.Paragraph($"No measurable effect: {string.Join(", ", idle)}", 2, Style.Dim);
        }

        IEnumerable<string> Cells(params string[] cells) =>
            cells.Select(cell => !hasR0 && cell == "of the rate" ? "Elasticity of the rate" : cell).Where((_, i) => i < 2 || (i == 2 ? hasR0 : hasRate));
    }

    private static void PrintDifferential(Screen screen, AnalysisReport report)
    {
        if (report.Differential is not { } differential)
        {
            return;
        }

        screen.Line();
        Row(screen, "V", differential.Function.ToString());
        Row(screen, "LV", Formula(screen, "", differential.Generator));
        foreach (var term in differential.Noise)
        {
            Row(screen, $"times d{term.Name}", Formula(screen, "", term.Value));
        }

        foreach (var term in differential.Jumps)
        {
            Row(screen, $"jump of {term.Name}", $"{term.Value} (its mean effect is in LV)");
        }

        if (AnalysisWords.Definitions(report.LetsIn([differential.Generator, .. differential.Noise.Concat(differential.Jumps).Select(term => term.Value)])) is { Length: > 0 } lets)
        {
            Row(screen, "where", lets);
        }
    }
}
