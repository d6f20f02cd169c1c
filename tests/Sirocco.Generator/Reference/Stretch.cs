namespace Sirocco.Generator;

/// <summary>What one path did over an interval of time.</summary>
internal sealed class Stretch(Dynamics dynamics, double days)
{
    /// <summary>The time average of each variable.</summary>
    public double[] Means { get; } = new double[dynamics.Model.Variables.Count];

    /// <summary>For each strain, the change in the logarithm of its size.</summary>
    public double[] LogChanges { get; } = new double[dynamics.Strains.Length];

    public double Days => days;

    public double HighestPrevalence { get; private set; }

    /// <summary>In a trough so deep that the strain is magnified, only an upper bound.</summary>
    public double LowestPrevalence { get; private set; } = double.PositiveInfinity;

    public void Add(double step, double[] before, double[] after)
    {
        var weight = step / days / 2;
        for (var index = 0; index < Means.Length; index++)
        {
            Means[index] += weight * (before[index] + after[index]);
        }

        var prevalence = after.Total(dynamics.Infectious);
        HighestPrevalence = Math.Max(HighestPrevalence, prevalence);
        LowestPrevalence = Math.Min(LowestPrevalence, prevalence);
    }
}
