namespace Sirocco.Symbolic;

/// <summary>
/// A 128-bit structural hash, wide enough to stand for equality. Comparing shared graphs node by node can take
/// exponential time, and a global intern table would make the order of terms depend on what was parsed before.
/// </summary>
internal readonly record struct Fingerprint(ulong Low, ulong High)
{
    public static Fingerprint Of(string kind, ulong payload = 0)
    {
        var result = new Fingerprint(Mix(payload + 0x9E3779B97F4A7C15), Mix(~payload));
        foreach (var letter in kind)
        {
            result = result.Then(new Fingerprint(letter, letter));
        }

        return result;
    }

    /// <summary>Appends an operand whose position matters.</summary>
    public Fingerprint Then(Fingerprint next) =>
        new(Mix((Low * 0xD1342543DE82EF95) + High + next.Low), Mix((High * 0xAF251AF3B0F025B5) + (Low ^ next.High) + 1));

    /// <summary>Adds an operand whose position does not matter.</summary>
    public Fingerprint Plus(Fingerprint next) => new(Low + next.Low, High + next.High);

    /// <summary>The SplitMix64 finaliser: a bijection in which every input bit moves every output bit.</summary>
    public static ulong Mix(ulong bits)
    {
        bits = (bits ^ (bits >> 30)) * 0xBF58476D1CE4E5B9;
        bits = (bits ^ (bits >> 27)) * 0x94D049BB133111EB;
        return bits ^ (bits >> 31);
    }
}
