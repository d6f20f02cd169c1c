using Sirocco.Kernels.Scalar;

namespace Sirocco.Simulation.Ode;

/// <summary>The solution over one step: for each state, a quartic in the share of the step that has passed.</summary>
internal sealed class Piece(int states)
{
    private const int Terms = 5;

    private readonly double[] coefficients = new double[states * Terms];

    public double Start { get; set; }

    public double Length { get; set; } = 1;

    public void Set(int state, double constant, double linear = 0, double square = 0, double cube = 0, double fourth = 0)
    {
        var c = coefficients.AsSpan(state * Terms, Terms);
        (c[0], c[1], c[2], c[3], c[4]) = (constant, linear, square, cube, fourth);
    }

    public double At(int state, double time)
    {
        var x = (time - Start) / Length;
        var c = coefficients.AsSpan(state * Terms, Terms);
        return c[0] + (x * (c[1] + (x * (c[2] + (x * (c[3] + (x * c[4])))))));
    }

    public void At(double time, Span<double> values)
    {
        for (var i = 0; i < values.Length; i++)
        {
            values[i] = At(i, time);
        }
    }

    public double Slope(int state, double time)
    {
        var x = (time - Start) / Length;
        var c = coefficients.AsSpan(state * Terms, Terms);
        return (c[1] + (x * ((2 * c[2]) + (x * ((3 * c[3]) + (x * 4 * c[4])))))) / Length;
    }

    /// <summary>Bounds between two times of the step: the chord, widened by the most that the curve can sag.</summary>
    public Interval Range(int state, double from, double to)
    {
        var share = (to - from) / Length;
        var c = coefficients.AsSpan(state * Terms, Terms);
        var sag = share * share * ((2 * Math.Abs(c[2])) + (6 * Math.Abs(c[3])) + (12 * Math.Abs(c[4]))) / 8;
        return Interval.Between(At(state, from), At(state, to)) + new Interval(-sag, sag);
    }

    /// <summary>A copy that holds only these states, numbered in this order.</summary>
    public Piece Keep(int[] kept)
    {
        var copy = new Piece(kept.Length) { Start = Start, Length = Length };
        for (var i = 0; i < kept.Length; i++)
        {
            Array.Copy(coefficients, kept[i] * Terms, copy.coefficients, i * Terms, Terms);
        }

        return copy;
    }
}
