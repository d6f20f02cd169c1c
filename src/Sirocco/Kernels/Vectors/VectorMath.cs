namespace Sirocco.Kernels.Vectors;

/// <summary>
/// Elementary functions as branch-free instructions, good to a few units in the last place. The runtime's own choose
/// a formula by looking at all the lanes, which would let a path's last bits depend on its neighbours.
/// </summary>
internal static class VectorMath
{
    // Adding this rounds to a whole number and leaves it in the low bits.
    private const double Rounder = 1.5 * (1L << 52);
    private const int ExponentBias = 1023;
    private const int MantissaBits = 52;
    private const double Ln2 = 0.6931471805599453;
    private const double Ln2Rest = 2.3190468138462996e-17;
    private const double PiRest = 1.2246467991473532e-16;

    /// <summary>Horner's rule; the constant term comes first.</summary>
    public static Value Polynomial(Value x, params IReadOnlyList<double> coefficients) =>
        coefficients.SkipLast(1).Reverse().Aggregate(x.Like(coefficients[^1]), (total, next) => Value.Fma(total, x, x.Like(next)));

    public static Value Exp(Value x)
    {
        var (scale, excess) = ReduceExp(x.AtLeast(-1000).AtMost(1000), 13);
        return (excess + 1) * scale;
    }

    /// <summary>
    /// e^z and (e^z - 1)/z for one step of a scheme, for |z| below 1e15. The error is 1e-9 of e^z - 1 at worst, and
    /// rounding alone for |z| below 0.05.
    /// </summary>
    public static (Value Exp, Value Phi) ExpAndPhi(Value z)
    {
        // The nudge is lost in any z but zero, which it spares a division by zero.
        z = z.Apply(Op.Add, z.Like(1e-200));
        var (scale, excess) = ReduceExp(z, 8);
        return (Value.Fma(excess, scale, scale), Value.Fma(excess, scale, scale - 1) / z);
    }

    public static Value Tanh(Value x)
    {
        var (scale, excess) = ReduceExp(2 * x.AtLeast(-25).AtMost(25), 13);
        var expMinusOne = Value.Fma(excess, scale, scale - 1);
        return expMinusOne / (expMinusOne + 2);
    }

    public static Value Log(Value x)
    {
        const double Lift = 1L << 54;
        var isSubnormal = x.LessThan(x.Like(1e-300));
        var normal = isSubnormal.Select(Lift * x, x);
        var mantissa = (normal & x.Code.Bits(Element.Double, (1L << MantissaBits) - 1)) | x.Like(1);
        var isHigh = x.Like(Math.Sqrt(2)).LessThan(mantissa);
        mantissa = isHigh.Select(0.5 * mantissa, mantissa);
        var exponent = ((normal >>> MantissaBits) | x.Like(Rounder)) - (Rounder + ExponentBias) + (isHigh & x.Like(1)) - (isSubnormal & x.Like(54));

        // ln m = 2 atanh((m - 1)/(m + 1))
        var ratio = (mantissa - 1) / (mantissa + 1);
        var result = (ratio * Polynomial(ratio * ratio, [.. Enumerable.Range(0, 11).Select(k => 2.0 / ((2 * k) + 1))])) + (Ln2 * exponent);

        // The square root is NaN below zero and passes infinity and NaN on, as the logarithm must.
        var isOrdinary = x.Like(0).LessThan(x) & x.LessThan(x.Like(double.PositiveInfinity));
        return isOrdinary.Select(result, x.EqualTo(x.Like(0)).Select(x.Like(double.NegativeInfinity), x.Apply(Op.Sqrt)));
    }

    public static Value Pow(Value radix, Value exponent)
    {
        var magnitude = Exp(exponent * Log(radix.Apply(Op.Abs)));
        var isWhole = exponent.Apply(Op.Floor).EqualTo(exponent);
        var isEven = (0.5 * exponent).Apply(Op.Floor).EqualTo(0.5 * exponent);
        var signIfNegative = isWhole.Select(isEven.Select(radix.Like(1), radix.Like(-1)), radix.Like(double.NaN));
        var signed = radix.LessThan(radix.Like(0)).Select(signIfNegative * magnitude, magnitude);
        return exponent.EqualTo(radix.Like(0)).Select(radix.Like(1), signed);
    }

    public static Value WholePower(Value radix, int exponent) =>
        exponent == 1 ? radix : exponent % 2 == 0 ? WholePower(radix * radix, exponent / 2) : WholePower(radix, exponent - 1) * radix;

    public static Value Sin(Value x) => ShiftedSin(x, 0);

    public static Value Cos(Value x) => ShiftedSin(x, 0.5);

    // sin(x + shift*pi) = ±sin(r), with r = x - (n - shift)*pi in [-pi/2, pi/2] and the sign from n's parity.
    private static Value ShiftedSin(Value x, double shift)
    {
        var rounded = (((1 / Math.PI) * x) + shift).Apply(Op.Add, x.Like(Rounder));
        var turns = rounded - Rounder - shift;
        var r = Value.Fma(turns, x.Like(-PiRest), Value.Fma(turns, x.Like(-Math.PI), x));
        var sine = r * Polynomial(r * r, [.. Enumerable.Range(0, 11).Select(k => (k % 2 == 0 ? 1 : -1) / Factorial((2 * k) + 1))]);

        // The series can round to just beyond 1, and 1 + cos(x) must never be negative.
        return sine.AtLeast(-1).AtMost(1) ^ (rounded << 63);
    }

    // e^x = scale*(1 + excess), with scale a power of two that saturates at zero and infinity.
    private static (Value Scale, Value Excess) ReduceExp(Value x, int terms)
    {
        const double Biased = Rounder + ExponentBias;
        var rounded = Value.Fma(x, x.Like(1 / Ln2), x.Like(Biased));
        var doublings = rounded - Biased;
        var r = Value.Fma(doublings, x.Like(-Ln2), x);
        r = terms > 8 ? Value.Fma(doublings, x.Like(-Ln2Rest), r) : r;
        var scale = rounded.AtLeast(Rounder).AtMost(Biased + ExponentBias + 1) << MantissaBits;
        return (scale, r * Polynomial(r, [.. Enumerable.Range(1, terms).Select(k => 1 / Factorial(k))]));
    }

    private static double Factorial(int n) => n <= 1 ? 1 : n * Factorial(n - 1);
}
