using Sirocco.Analysis;

namespace Sirocco.Wording;

/// <summary>The pieces from which sentences are made.</summary>
internal static class Phrases
{
    public static string Number(double value, int digits = 4) => value switch
    {
        double.PositiveInfinity => "infinity",
        double.NegativeInfinity => "minus infinity",
        double.NaN => "undefined",
        _ => Numbers.Short(value, digits),
    };

    public static string Number(Estimate estimate) =>
        estimate.Se > 0 ? Numbers.WithError(estimate) : Number(estimate.Value, 6);

    /// <summary>Paths, their length and their step.</summary>
    public static string Of(Reach reach) => reach.IsRandom
        ? $"{reach.Paths} paths to t = {Number(reach.Time)} at step {Number(reach.Dt)}"
        : $"the deterministic solution to t = {Number(reach.Time)}";

    public static string All(Reach reach) => reach.IsRandom ? $"all {Of(reach)}" : Of(reach);

    public static string Some(int count, Reach reach) => reach.IsRandom ? $"{count} of {Of(reach)}" : Of(reach);

    /// <summary>A, B and C; null for none.</summary>
    public static string? Listed(IEnumerable<string> items) => items.ToList() switch
    {
        [] => null,
        [var only] => only,
        var all => $"{string.Join(", ", all[..^1])} and {all[^1]}",
    };

    public static string Sentences(params IEnumerable<string?> sentences) =>
        string.Join(' ', sentences.Where(sentence => !string.IsNullOrEmpty(sentence)));
}
