using Sirocco.Symbolic;

namespace Sirocco.Reporting;

/// <summary>A numbered part of a report.</summary>
/// <param name="Highlights">What it adds to the summary at the top.</param>
internal sealed record Section(string Title, Html Body, params ImmutableArray<Highlight> Highlights);

/// <summary>A finding in a few words.</summary>
internal sealed record Highlight(Html Label, Html Value, string Remark);

/// <summary>The small pieces that sections are made of.</summary>
internal static class Parts
{
    public static Html Name(string name) => new(MathMl.Formula(MathMl.Name(name)));

    public static Html Formula(Expr expr) => new(Equations.Breakable(expr));

    public static Html Code(string text) => Html.Of($"<code>{text}</code>");

    public static Html Number(double value, int digits = 6) => Number(Numbers.Short(value, digits));

    public static Html Number(Estimate estimate) => Number(Numbers.WithError(estimate));

    /// <summary>A number's text with true minus signs and raised powers of ten.</summary>
    public static Html Number(string text) => text.Replace('-', '−').Split('e') is [var mantissa, [.., >= '0' and <= '9'] exponent] && !exponent.Contains(' ')
        ? Html.Of($"<span class=\"value\">{mantissa}×10<sup>{exponent}</sup></span>")
        : Html.Of($"<span class=\"value\">{text.Replace('-', '−')}</span>");

    /// <summary>Names and values side by side: β = 0.5, I = 2.</summary>
    public static Html Values(IEnumerable<(string Name, Expr Value)> values) =>
        Html.Join(values.Select(each => new Html(MathMl.Formula(MathMl.Name(each.Name), MathMl.Operator("="), MathMl.Print(each.Value)))), ", ");

    public static Html Warnings(IEnumerable<string> warnings) => Html.Join(warnings.Distinct().Select(warning => Html.Of($"<p class=\"warning\">{warning}</p>")));

    /// <param name="tone"><c>good</c>, <c>bad</c>, <c>unsure</c> or <c>idle</c>.</param>
    public static Html Badge(string text, string tone) => Html.Of($"<span class=\"badge {tone}\">{text}</span>");

    /// <summary>A number that may not exist, such as a parameter made of an equilibrium that is not there.</summary>
    public static (double Value, string? Reason) Attempt(Func<double> compute)
    {
        try
        {
            return (compute(), null);
        }
        catch (SiroccoException error)
        {
            return (double.NaN, error.Message);
        }
    }
}
