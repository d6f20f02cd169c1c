using Sirocco.Reporting.Figures;

namespace Sirocco.Workbench;

/// <summary>What a view shows.</summary>
/// <param name="Provenance">The command that computes it.</param>
/// <param name="Status">A few words on how it was made.</param>
internal sealed record Frame(Provenance Provenance, string Status)
{
    public Figure? Figure { get; init; }

    /// <summary>Each has its headings as the first row.</summary>
    public IReadOnlyList<string[][]> Tables { get; init; } = [];

    public IReadOnlyList<string> Remarks { get; init; } = [];

    public IReadOnlyList<string> Warnings { get; init; } = [];

    /// <summary>What only this view has to say, such as the options that it chose by itself.</summary>
    public JsonObject Details { get; init; } = [];

    /// <summary>The command's JSON document.</summary>
    public Func<JsonObject>? Record { get; init; }

    /// <summary>The name of a download, without its extension.</summary>
    public string FileName(string view) => $"{Provenance.Model.Name}-{view}";

    /// <param name="room">The width and height that the page has for the figure, in pixels.</param>
    public JsonObject ToJson(string view, Fields room, bool isFinal)
    {
        var drawing = Figure is null ? null : ScreenFit.Of(Figure, room.Number("width"), room.Number("height"));
        return new JsonObject
        {
            ["isFinal"] = isFinal,
            ["status"] = Status,
            ["command"] = Drawn(view, ".png").CommandLine,
            ["location"] = Provenance.Location,
            ["figure"] = drawing is null ? null : Describe(drawing),
            ["hasRecord"] = Record is not null,
            ["tables"] = Json.Array(Tables, table => Json.Array(table, Json.Array)),
            ["remarks"] = Json.Array(Remarks),
            ["warnings"] = Json.Array(Warnings.Concat(Figure?.Omissions ?? []).Distinct()),
            ["details"] = Details.DeepClone(),
        };
    }

    /// <summary>The figure at its size for print, as the command draws it; or its data; or the command's JSON.</summary>
    public byte[] ToFile(string view, string extension) =>
        extension == ".json" && Record is not null ? System.Text.Encoding.UTF8.GetBytes(Json.Text(Record()) + "\n")
        : Figure is not null && (extension == ".csv" || Drawing.Extensions.Contains(extension)) ? new Drawing(Figure).Bytes(extension, Drawn(view, extension))
        : throw new InputException("This view has nothing to save in that format.");

    private static JsonObject Describe(Drawing drawing)
    {
        var (box, x, y) = drawing.Areas[0];
        return new JsonObject
        {
            ["svg"] = drawing.Svg(),
            ["width"] = drawing.Width * ScreenFit.PixelsPerPoint,
            ["x"] = Axis(x, box.Left / drawing.Width, box.Width / drawing.Width),
            ["y"] = Axis(y, box.Top / drawing.Height, box.Height / drawing.Height),
        };

        static JsonObject Axis(Scale scale, double start, double length) =>
            new() { ["min"] = scale.Min, ["max"] = scale.Max, ["isLog"] = scale.IsLog, ["start"] = start, ["length"] = length };
    }

    private Provenance Drawn(string view, string extension) => Figure is null ? Provenance : Provenance.With("plot", FileName(view).TrimStart('-') + extension);
}
