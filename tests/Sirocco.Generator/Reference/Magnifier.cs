namespace Sirocco.Generator;

/// <summary>
/// Keeps a rare strain from underflowing. While it is rare its equations are linear and it affects nobody, so its
/// compartments can all be multiplied by one factor, which is remembered as a logarithm.
/// </summary>
/// <param name="staysRare">Whether a growing strain is scaled back without end, to measure its invasion.</param>
internal sealed class Magnifier(int[][] strains, bool staysRare)
{
    /// <summary>A share of the hosts at which any strain is rare.</summary>
    public const double Rare = 1e-70;

    private const double Factor = 1e20;

    private readonly int[] magnifications = new int[strains.Length];

    public double LogScale(int strain) => -magnifications[strain] * Math.Log(Factor);

    /// <summary>The logarithm of the strain's true total.</summary>
    public double LogSize(int strain, double[] state) => Math.Log(state.Total(strains[strain])) + LogScale(strain);

    public void Adjust(double[] state)
    {
        for (var strain = 0; strain < strains.Length; strain++)
        {
            var size = state.Total(strains[strain]);
            if (size is > 0 and < Rare / Factor)
            {
                Scale(state, strain, Factor);
                magnifications[strain]++;
            }
            else if (size > Rare * Factor && (staysRare || magnifications[strain] > 0))
            {
                Scale(state, strain, 1 / Factor);
                magnifications[strain]--;
            }
        }
    }

    private void Scale(double[] state, int strain, double factor)
    {
        foreach (var index in strains[strain])
        {
            state[index] *= factor;
        }
    }
}
