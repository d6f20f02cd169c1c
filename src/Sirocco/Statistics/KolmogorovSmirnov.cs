namespace Sirocco.Statistics;

internal static class KolmogorovSmirnov
{
    /// <summary>The largest gap between the distribution functions of two ascending samples of one size.</summary>
    public static double Distance(double[] first, double[] second)
    {
        var (i, j, widest) = (0, 0, 0);
        while (i < first.Length && j < second.Length)
        {
            var value = Math.Min(first[i], second[j]);
            (i, j) = (Beyond(first, i, value), Beyond(second, j, value));
            widest = Math.Max(widest, Math.Abs(i - j));
        }

        return (double)widest / first.Length;

        static int Beyond(double[] values, int start, double tie) => values.AsSpan(start).IndexOfAnyExcept(tie) is >= 0 and var offset ? start + offset : values.Length;
    }
}
