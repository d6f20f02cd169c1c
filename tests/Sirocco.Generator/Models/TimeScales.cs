namespace Sirocco.Generator;

/// <summary>The times, in days, that each part of a model declares, and that size the reference's runs.</summary>
/// <param name="Infection">The mean time that a host stays infectious.</param>
internal sealed record TimeScales(double Infection)
{
    public double Fastest { get; private init; } = Infection;

    public double Slowest { get; private init; } = Infection;

    /// <summary>A common period of all that repeats, or null if nothing does.</summary>
    public int? Cycle { get; private init; }

    /// <summary>The time of the last change that does not repeat.</summary>
    public double LastChange { get; private init; }

    public TimeScales WithProcess(double days) =>
        this with { Fastest = Math.Min(Fastest, days), Slowest = Math.Max(Slowest, days) };

    public TimeScales WithChange(double day) => this with { LastChange = Math.Max(LastChange, day) };

    public TimeScales WithCycle(int days)
    {
        var earlier = Cycle ?? days;
        var divisor = (int)System.Numerics.BigInteger.GreatestCommonDivisor(earlier, days);
        return this with { Cycle = earlier / divisor * days };
    }
}
