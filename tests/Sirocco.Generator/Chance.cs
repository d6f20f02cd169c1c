namespace Sirocco.Generator;

/// <summary>What a stream of random numbers is for. Each has its own, so that one use never shifts another.</summary>
internal enum Purpose
{
    Model,
    Spelling,
    Reference,
    Claims,
    Variants,
    Stationary,
}

/// <summary>Seeded random numbers (SplitMix64) that are the same on every platform and version of .NET.</summary>
internal sealed class Chance(long seed, Purpose purpose)
{
    private ulong state = Mix(Mix((ulong)seed) + (ulong)purpose);

    /// <summary>Strictly between 0 and 1.</summary>
    public double Uniform()
    {
        state += 0x9E3779B97F4A7C15;
        return ((Mix(state) >> 12) + 0.5) / (1UL << 52);
    }

    public double Uniform(double low, double high) => low + (high - low) * Uniform();

    public double LogUniform(double low, double high) => low * Math.Pow(high / low, Uniform());

    public double Normal() => Math.Sqrt(-2 * Math.Log(Uniform())) * double.CosPi(2 * Uniform());

    public double Wait(double rate) => -Math.Log(Uniform()) / rate;

    public bool Happens(double probability) => Uniform() < probability;

    public T OneOf<T>(params IReadOnlyList<T> choices) => choices[(int)(Uniform() * choices.Count)];

    /// <summary>The enum's first member with the given probability, and otherwise any of the others.</summary>
    public T FirstOrOther<T>(double probability) where T : struct, Enum =>
        Happens(probability) ? Enum.GetValues<T>()[0] : OneOf(Enum.GetValues<T>()[1..]);

    public List<T> Shuffled<T>(IEnumerable<T> items) => [.. items.OrderBy(_ => Uniform())];

    private static ulong Mix(ulong bits)
    {
        bits = (bits ^ (bits >> 30)) * 0xBF58476D1CE4E5B9;
        bits = (bits ^ (bits >> 27)) * 0x94D049BB133111EB;
        return bits ^ (bits >> 31);
    }
}
