namespace Sirocco.Statistics;

/// <summary>A <see cref="Summary"/> of independent values that one thread adds in a fixed order.</summary>
internal sealed class RunningSummary
{
    private readonly QuantileSketch sketch = new(QuantileSketch.ExactUpTo);
    private Moments moments;

    public Summary Summary => sketch.Summarise(moments);

    /// <summary>Adds a value, unless it is not finite.</summary>
    public void Add(double value)
    {
        if (!double.IsFinite(value))
        {
            return;
        }

        if (moments.Count == QuantileSketch.ExactUpTo)
        {
            sketch.Freeze();
        }

        if (moments.Count < QuantileSketch.ExactUpTo)
        {
            sketch.Keep([value]);
        }
        else
        {
            sketch.Count([value]);
        }

        moments = moments.Merge(new Moments(1, value, 0, value, value));
    }
}
