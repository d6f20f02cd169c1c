using MathNet.Numerics.Statistics;
using Sirocco.Statistics;

namespace Sirocco.Tests.Statistics;

public class SummaryTests
{
    private static readonly Dictionary<string, Func<Random, double>> Laws = new()
    {
        ["uniform"] = random => random.NextDouble() - 0.5,
        ["over 250 decades"] = random => Math.Exp(-575 * random.NextDouble()),
        ["Cauchy"] = random => Math.Tan(Math.PI * (random.NextDouble() - 0.5)),
        ["extinct or endemic"] = random => random.NextDouble() < 0.3 ? 0 : 10 + random.NextDouble(),
        ["whole numbers"] = random => random.Next(7),
        ["narrow"] = random => 1e6 + (1e-6 * random.NextDouble()),
    };

    public static TheoryData<string> LawNames => [.. Laws.Keys];

    [Theory]
    [MemberData(nameof(LawNames))]
    public void Quantiles_of_a_long_stream_are_within_half_their_sampling_error(string law)
    {
        var (values, summary) = Summarise(law, 300_000);
        Array.Sort(values);
        foreach (var (level, estimate) in new[] { (0.05, summary.Q05), (0.5, summary.Median), (0.95, summary.Q95) })
        {
            var slack = 0.5 * Math.Sqrt(values.Length * level * (1 - level));
            Assert.InRange(estimate, values[(int)((level * values.Length) - slack)], values[(int)((level * values.Length) + slack)]);
        }
    }

    [Theory]
    [MemberData(nameof(LawNames))]
    public void A_short_stream_is_summarised_exactly(string law)
    {
        foreach (var count in new[] { 2, 3, 21, 1000 })
        {
            var (values, summary) = Summarise(law, count);
            double[] expected = [values.Mean(), values.Min(), values.Max(), .. new[] { 0.05, 0.5, 0.95 }.Select(level => values.QuantileCustom(level, QuantileDefinition.R7))];
            Assert.Equal(expected, [summary.Mean, summary.Min, summary.Max, summary.Q05, summary.Median, summary.Q95], (a, b) => Math.Abs(a - b) <= 1e-10 * Math.Abs(a));
        }
    }

    [Fact]
    public void The_spread_of_tiny_values_does_not_underflow() =>
        Assert.Equal(Math.Sqrt(5.0 / 3), Moments.Of([1e-200, 2e-200]).Merge(Moments.Of([3e-200, double.NaN, 4e-200])).Sd * 1e200, 1e-12);

    private static (double[] Values, Summary Summary) Summarise(string law, int count)
    {
        var (random, summary) = (new Random(6), new RunningSummary());
        var values = Enumerable.Range(0, count).Select(_ => Laws[law](random)).ToArray();
        Array.ForEach(values, summary.Add);
        return (values, summary.Summary);
    }
}
