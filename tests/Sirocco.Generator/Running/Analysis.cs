using System.Text.Json.Nodes;

namespace Sirocco.Generator;

/// <summary>What <c>analyze</c> said, with rates converted to days.</summary>
/// <param name="Basis">Null also for a build that does not name its basis.</param>
internal sealed record Analysis(string Verdict, string? Basis, double? Rate, double RateError, double? R0)
{
    public bool IsUndecided => Verdict == "undecided";

    /// <summary>The fate that the verdict asserts, if it asserts one.</summary>
    public Fate? Fate => Verdict switch
    {
        "extinct" => Generator.Fate.DiesOut,
        "persistent" => Generator.Fate.Persists,
        _ => null,
    };

    public static Analysis Read(JsonNode json, Units units)
    {
        var perDay = units.FromFile(1, Dimension.Rate);
        return new Analysis(
            (string?)json["verdict"] ?? "undecided",
            (string?)json["basis"],
            (double?)json["invasion"]?["rate"] * perDay,
            ((double?)json["invasion"]?["se"] ?? 0) * perDay,
            (double?)json["r0"]?["value"]);
    }

    public override string ToString() => Basis is null ? Verdict : $"{Verdict} (by {Basis})";
}
