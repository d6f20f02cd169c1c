namespace Sirocco.Symbolic;

/// <summary>A product of powers of numbered variables, ordered lexicographically. The default is 1.</summary>
internal readonly struct Monomial : IEquatable<Monomial>
{
    private readonly int[]? exponents;

    private Monomial(int[] exponents) => this.exponents = exponents[..(Array.FindLastIndex(exponents, exponent => exponent != 0) + 1)];

    /// <summary>One more than the number of the last variable that occurs.</summary>
    public int Length => exponents?.Length ?? 0;

    public int this[int variable] => variable < Length ? exponents![variable] : 0;

    public static Monomial Of(int variable, int exponent)
    {
        var exponents = new int[variable + 1];
        exponents[variable] = exponent;
        return new(exponents);
    }

    public static int Compare(Monomial a, Monomial b) => a.exponents.AsSpan().SequenceCompareTo(b.exponents);

    /// <summary>The product with a power of another monomial, which may leave negative exponents.</summary>
    public Monomial Times(Monomial other, int power = 1)
    {
        var sum = new int[Math.Max(Length, other.Length)];
        for (var i = 0; i < sum.Length; i++)
        {
            sum[i] = this[i] + (power * other[i]);
        }

        return new(sum);
    }

    public bool IsMultipleOf(Monomial other) => !Times(other, -1).exponents.AsSpan().ContainsAnyInRange(int.MinValue, -1);

    public bool Equals(Monomial other) => Compare(this, other) == 0;

    public override bool Equals(object? obj) => obj is Monomial other && Equals(other);

    public override int GetHashCode() => (exponents ?? []).Aggregate(0, (hash, exponent) => (hash * 31) + exponent);
}
