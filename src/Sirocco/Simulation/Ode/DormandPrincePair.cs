namespace Sirocco.Simulation.Ode;

/// <summary>
/// The stages of the explicit pair of Dormand and Prince, of order 5, with Shampine's dense output of order 4.
/// </summary>
/// <param name="firstSlope">Holds the slope at the start of each step.</param>
/// <param name="lastSlope">Takes the slope at its end.</param>
internal sealed class DormandPrincePair(DormandPrincePair.Field field, double[] firstSlope, double[] lastSlope)
{
    public const int Order = 5;

    private const int Stages = 7;

    private static readonly double[] Nodes = [0, 1.0 / 5, 3.0 / 10, 4.0 / 5, 8.0 / 9, 1, 1];

    private static readonly double[][] Tableau =
    [
        [],
        [1.0 / 5],
        [3.0 / 40, 9.0 / 40],
        [44.0 / 45, -56.0 / 15, 32.0 / 9],
        [19372.0 / 6561, -25360.0 / 2187, 64448.0 / 6561, -212.0 / 729],
        [9017.0 / 3168, -355.0 / 33, 46732.0 / 5247, 49.0 / 176, -5103.0 / 18656],
        [35.0 / 384, 0, 500.0 / 1113, 125.0 / 192, -2187.0 / 6784, 11.0 / 84],
    ];

    private static readonly double[] ErrorWeights =
        [71.0 / 57600, 0, -71.0 / 16695, 71.0 / 1920, -17253.0 / 339200, 22.0 / 525, -1.0 / 40];

    private static readonly double[] DenseWeights =
    [
        -12715105075.0 / 11282082432, 0, 87487479700.0 / 32700410799, -10690763975.0 / 1880347072,
        701980252875.0 / 199316789632, -1453857185.0 / 822651844, 69997945.0 / 29380423,
    ];

    private readonly double[][] slopes =
        [firstSlope, .. Enumerable.Range(0, Stages - 2).Select(_ => new double[firstSlope.Length]), lastSlope];

    private double length;

    public delegate void Field(double time, double[] state, double[] slope);

    /// <summary>The state of the last stage but one, which is at the end of the step too.</summary>
    public double[] Stage { get; } = new double[firstSlope.Length];

    public double[] StageSlope => slopes[Stages - 2];

    public void Take(double start, double end, double[] state, double[] next)
    {
        length = end - start;
        for (var s = 1; s < Stages; s++)
        {
            var point = s == Stages - 1 ? next : Stage;
            for (var i = 0; i < point.Length; i++)
            {
                point[i] = state[i] + Combine(Tableau[s], i);
            }

            field(Nodes[s] == 1 ? end : start + (Nodes[s] * length), point, slopes[s]);
        }
    }

    /// <summary>The estimated error of one component.</summary>
    public double Error(int i) => Combine(ErrorWeights, i);

    /// <summary>Its change over the step.</summary>
    public double Rise(int i) => Combine(Tableau[^1], i);

    /// <summary>What the dense output adds to the cubic through both ends and slopes.</summary>
    public double Bulge(int i) => Combine(DenseWeights, i);

    private double Combine(double[] weights, int i)
    {
        var total = 0.0;
        for (var s = 0; s < weights.Length; s++)
        {
            total += weights[s] * slopes[s][i];
        }

        return length * total;
    }
}
