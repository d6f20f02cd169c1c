namespace Sirocco.Reporting;

/// <summary>Puts a report's sections into one page that needs no other file and runs no script.</summary>
internal static class ReportPage
{
    public static string Of(Provenance provenance, IReadOnlyList<Section> given)
    {
        var model = provenance.Model;
        var sections = given.Append(Record(provenance)).Select((section, i) => (Section: section, Number: $"{i + 1}")).ToList();
        var changes = string.Join(", ", RunWords.Changes(model));
        var highlights = given.SelectMany(section => section.Highlights)
            .Select(each => Html.Of($"<div><dt>{each.Label}</dt><dd><strong>{each.Value}</strong> {each.Remark}</dd></div>"));
        return Html.Of($"""
            <!DOCTYPE html>
            <html lang="en">
            <head>
            <meta charset="utf-8">
            <meta name="viewport" content="width=device-width, initial-scale=1">
            <meta http-equiv="Content-Security-Policy" content="default-src 'none'; style-src 'unsafe-inline'; img-src data:; font-src data:">
            <title>{model.Title}</title>
            <style>
            {new Html(Styles.Sheet("report.css"))}
            {new Html(Styles.Mathematics)}
            </style>
            </head>
            <body>
            <header>
            <p class="eyebrow">Sirocco report</p>
            <h1>{model.Title}</h1>
            <p class="citation">{model.Definition.Citation}</p>
            {(changes == "" ? Html.Empty : Html.Of($"<p>With {changes}.</p>"))}
            <dl class="highlights">{highlights}</dl>
            <nav>{sections.Select(each => Html.Of($"<a href=\"#section-{each.Number}\">{each.Section.Title}</a>"))}</nav>
            {Parts.Warnings(model.Definition.Warnings)}
            </header>
            <main>
            {sections.Select(each => Html.Of($"<section id=\"section-{each.Number}\">\n<h2><span>{each.Number}</span>{each.Section.Title}</h2>\n{each.Section.Body}\n</section>\n"))}
            </main>
            </body>
            </html>

            """).Text;
    }

    private static Section Record(Provenance provenance) => new("How this was made", Html.Of($"""
        <p>Sirocco {Provenance.Version} made this page and the figures’ files with</p>
        <pre>{provenance.CommandLine}</pre>
        <p>from the model whose text has the SHA-256 hash {Parts.Code(provenance.SourceHash)}.</p>
        <details><summary>The model’s text</summary><pre>{provenance.Model.Definition.Source}</pre></details>
        """));
}
