namespace Sirocco.Simulation.Counts;

/// <summary>
/// Shortens leaps as counts come near a level of a <c>when</c> condition, so that single transitions reach it.
/// </summary>
internal sealed class LevelReach(CountSystem system)
{
    // A leap may cover half the gap by its mean, and the other half by four standard deviations.
    private const double ShareByMean = 0.5;
    private const double ShareBySpread = 0.125;

    private readonly double[] moved = new double[system.Inputs.Length];
    private readonly double[] gaps = new double[system.Gaps.OutputCount];
    private readonly double[] movedGaps = new double[system.Gaps.OutputCount];
    private readonly double[] drifts = new double[system.Gaps.OutputCount];
    private readonly double[] variances = new double[system.Gaps.OutputCount];

    public double LongestLeap(Population population, ReadOnlySpan<double> rates)
    {
        if (gaps.Length == 0)
        {
            return double.PositiveInfinity;
        }

        system.Gaps.Evaluate(population.Point, population.Values.Gaps, gaps);
        Array.Clear(drifts);
        Array.Clear(variances);
        for (var j = 0; j < rates.Length; j++)
        {
            if (rates[j] > 0)
            {
                Add(system.Channels[j], rates[j], population);
            }
        }

        var length = double.PositiveInfinity;
        for (var i = 0; i < gaps.Length; i++)
        {
            var byMean = ShareByMean * Math.Abs(gaps[i] / drifts[i]);
            var bySpread = ShareBySpread * ShareBySpread * gaps[i] * gaps[i] / variances[i];
            length = byMean < length ? byMean : length;
            length = bySpread < length ? bySpread : length;
        }

        return length;
    }

    private void Add(Channel channel, double rate, Population population)
    {
        population.Point.CopyTo(moved, 0);
        foreach (var (state, count) in channel.Changes)
        {
            moved[state] += count;
        }

        system.Gaps.Evaluate(moved, population.Values.Gaps, movedGaps);
        for (var i = 0; i < gaps.Length; i++)
        {
            var change = movedGaps[i] - gaps[i];
            drifts[i] += rate * change;
            variances[i] += rate * change * change;
        }
    }
}
