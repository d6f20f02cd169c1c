namespace Sirocco.Reporting;

/// <summary>The figures, each with its caption and how it was made.</summary>
internal static class FiguresSection
{
    /// <param name="stemOf">The start of the names of a plate's files, or null if there are none to link to.</param>
    public static Section Of(IReadOnlyList<Plate> plates, Func<Plate, string?> stemOf)
    {
        // A warning that many figures share is given once, above them.
        var common = Plate.ByWarning(plates).Where(warning => warning.Count() > 2).ToList();
        return new Section("Figures", Html.Of($"""
            {Parts.Warnings(common.Select(warning => $"In {string.Join(", ", warning)}: {warning.Key}"))}
            {plates.Select(plate => Figure(plate with { Warnings = [.. plate.Warnings.Except(common.Select(warning => warning.Key))] }, stemOf(plate)))}
            """));
    }

    private static Html Figure(Plate plate, string? stem) => Html.Of($"""
        <figure>
        {new Html(plate.Drawing?.Svg() ?? "")}
        <figcaption>{(plate.Drawing is null || stem is null ? Html.Empty : Links(stem))}{plate.Declared.Caption}
        {plate.Details.Select(detail => Html.Of($"<span class=\"details\">{detail}</span>"))}
        {plate.Table}
        {Parts.Warnings(plate.Warnings)}
        {(plate.Sources.IsEmpty ? Html.Empty : Html.Of($"<details><summary>Commands</summary><pre>{string.Join('\n', plate.Sources.Select(source => source.CommandLine))}</pre></details>"))}
        </figcaption>
        </figure>

        """);

    private static Html Links(string stem)
    {
        var links = Report.Extensions.Select(extension => Html.Of($"<a href=\"{Uri.EscapeDataString(stem + extension)}\">{extension[1..].ToUpperInvariant()}</a>"));
        return Html.Of($"<span class=\"files\">{Html.Join(links, " ")}</span>");
    }
}
