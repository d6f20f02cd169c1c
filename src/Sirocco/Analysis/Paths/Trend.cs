namespace Sirocco.Analysis;

/// <summary>Tells a slow, steady drift from the end of a transient, by its changes over windows that double.</summary>
internal static class Trend
{
    // A steady drift doubles its change with each window, and a transient's change shrinks.
    private const double Lasting = 1.5;
    private const double Errors = 3;

    // Of a logarithm: what the deterministic solver's own error could explain.
    private const double Rounding = 1e-7;

    /// <param name="change">That of a logarithm over the last window.</param>
    /// <param name="before">That over the window before.</param>
    public static bool KeepsFalling(Estimate change, Estimate before) =>
        change.Value < -((Errors * change.Se) + Rounding) && !(change.Value > Lasting * Math.Min(before.Value, 0));
}
