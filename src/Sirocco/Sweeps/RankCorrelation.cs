using MathNet.Numerics.Distributions;
using MathNet.Numerics.LinearAlgebra;

namespace Sirocco.Sweeps;

/// <summary>A partial rank correlation with its 95% interval.</summary>
internal sealed record Correlation(string Parameter, double Value, double Low, double High);

/// <summary>How strongly one measure follows each varied name.</summary>
/// <param name="Points">The points at which the measure has a value; only they are used.</param>
/// <param name="Correlations">The strongest first; none if there is a <paramref name="Problem"/>.</param>
internal sealed record Sensitivity(string Measure, int Points, ImmutableArray<Correlation> Correlations, string? Problem = null);

/// <summary>The correlation of the ranks of an input and an output, once the other inputs' ranks are regressed out of both.</summary>
internal static class RankCorrelation
{
    private const int Groups = 20;
    private const int SparePoints = 8;

    // Rounding leaves this much of a correlation that is really 0 or 1.
    private const double Rounding = 1e-12;

    public static Sensitivity Of(Sweep sweep, string measure) => Of(
        measure,
        [.. sweep.Axes.Where(axis => axis.From != axis.To).Select(axis => (axis.Name, sweep.Values(axis.Name)))],
        [.. sweep.Estimates(measure).Select(estimate => estimate.Value)]);

    /// <summary>
    /// The interval is a delete-a-group jackknife on Fisher's scale. The textbook variance 1/(n - 3) assumes even
    /// scatter about a line, which a model's response seldom has.
    /// </summary>
    public static Sensitivity Of(string measure, IReadOnlyList<(string Name, IReadOnlyList<double> Values)> inputs, IReadOnlyList<double> output)
    {
        // Shuffled, so that no group is a row of a grid.
        int[] points = [.. Enumerable.Range(0, output.Count).Where(point => !double.IsNaN(output[point])).OrderBy(point => Symbolic.Fingerprint.Mix((ulong)point))];
        var (n, needed) = (points.Length, (2 * inputs.Count) + SparePoints);
        if (n < needed)
        {
            return new Sensitivity(measure, n, [], $"Rank correlations of {measure} need at least {needed} points with a value, and there are {n}.");
        }

        Column[] columns = [.. inputs.Select(input => input.Values).Append(output).Select(values => new Column([.. points.Select(point => values[point])]))];
        if (columns.Index().FirstOrDefault(column => column.Item.IsConstant) is { Item: not null } constant)
        {
            return new Sensitivity(measure, n, [], $"There are no rank correlations of {measure}: {(constant.Index < inputs.Count ? inputs[constant.Index].Name : "it")} is the same at every point with a value.");
        }

        var groups = Math.Min(n, Groups);
        var whole = Partial(columns, _ => true);
        var partial = Enumerable.Range(0, groups).Select(group => Partial(columns, point => point % groups != group)).ToList();
        var reach = StudentT.InvCDF(0, 1, groups - 1, 0.975);
        var correlations = inputs.Select((input, i) =>
        {
            var mean = partial.Average(each => Fisher(each[i]));
            var se = Math.Sqrt((groups - 1) * partial.Average(each => Math.Pow(Fisher(each[i]) - mean, 2)));
            return se == 0 ? new Correlation(input.Name, whole[i], whole[i], whole[i])
                : double.IsNaN(se) ? new Correlation(input.Name, whole[i], -1, 1)
                : new Correlation(input.Name, whole[i], Math.Tanh(Fisher(whole[i]) - (reach * se)), Math.Tanh(Fisher(whole[i]) + (reach * se)));
        });
        return new Sensitivity(measure, n, [.. correlations.OrderByDescending(each => Math.Abs(each.Value))]);

        static double Fisher(double correlation) => Math.Atanh(Math.Clamp(correlation, Rounding - 1, 1 - Rounding));
    }

    // From the regression of the last column on the others, which stays defined when the fit is perfect.
    private static double[] Partial(Column[] columns, Func<int, bool> isKept)
    {
        var ranks = Array.ConvertAll(columns, column => column.UnitRanks(isKept));
        var inputs = columns.Length - 1;
        var inverse = Matrix<double>.Build.Dense(inputs, inputs, (i, j) => ranks[i].DotProduct(ranks[j])).Inverse();
        var plain = Vector<double>.Build.Dense(inputs, i => ranks[i].DotProduct(ranks[^1]));
        var slopes = inverse * plain;
        var unexplained = 1 - slopes.DotProduct(plain) is var rest && rest < Rounding ? 0 : rest;
        return [.. slopes.Select((slope, i) => Math.Abs(slope) < Rounding ? 0 : slope / Math.Sqrt((slope * slope) + (unexplained * inverse[i, i])))];
    }

    /// <summary>Values that are sorted once and ranked many times.</summary>
    private sealed class Column(double[] values)
    {
        private readonly int[] order = [.. Enumerable.Range(0, values.Length).OrderBy(point => values[point])];

        public bool IsConstant => values[order[0]] == values[order[^1]];

        /// <summary>The kept points' ranks, centred and scaled to length 1. Ties share their mean rank, and other points get 0.</summary>
        public Vector<double> UnitRanks(Func<int, bool> isKept)
        {
            int[] kept = [.. order.Where(isKept)];
            var ranks = new double[values.Length];
            for (int from = 0, to; from < kept.Length; from = to)
            {
                for (to = from; to < kept.Length && values[kept[to]] == values[kept[from]]; to++)
                {
                }

                for (var i = from; i < to; i++)
                {
                    ranks[kept[i]] = (from + to - kept.Length) / 2.0;
                }
            }

            var vector = Vector<double>.Build.Dense(ranks);
            return vector / Math.Sqrt(vector.DotProduct(vector));
        }
    }
}
