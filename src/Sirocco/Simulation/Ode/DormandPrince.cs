namespace Sirocco.Simulation.Ode;

/// <summary>The explicit pair of Dormand and Prince, of order 5, with Shampine's dense output of order 4.</summary>
internal sealed class DormandPrince(OdeField field, Step step) : Stepper
{
    public const int Order = 5;

    private const int Stages = 7;
    private const int MostPasses = 6;

    // The length times the fastest rate is about 0.1 when accuracy sets the step, and 3.3 at the edge of stability.
    private const double StiffProduct = 0.8;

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

    private static readonly double[] ErrorWeights = [71.0 / 57600, 0, -71.0 / 16695, 71.0 / 1920, -17253.0 / 339200, 22.0 / 525, -1.0 / 40];

    private static readonly double[] DenseWeights =
    [
        -12715105075.0 / 11282082432, 0, 87487479700.0 / 32700410799, -10690763975.0 / 1880347072,
        701980252875.0 / 199316789632, -1453857185.0 / 822651844, 69997945.0 / 29380423,
    ];

    private readonly double[][] slopes =
        [step.Slope, new double[step.Size], new double[step.Size], new double[step.Size], new double[step.Size], new double[step.Size], step.NextSlope];

    private readonly double[] stage = new double[step.Size];
    private readonly double[] errors = new double[step.Size];

    public override int ErrorOrder => Order;

    // The last two stages are at one time, so their difference probes the Jacobian.
    public override bool IsIllSuited
    {
        get
        {
            var (rise, run) = (0.0, 0.0);
            for (var i = 0; i < step.Size; i++)
            {
                var tolerance = step.Tolerance(i);
                rise = Math.Max(rise, Math.Abs(step.NextSlope[i] - slopes[Stages - 2][i]) / tolerance);
                run = Math.Max(run, Math.Abs(step.NextState[i] - stage[i]) / tolerance);
            }

            return step.Length * rise > StiffProduct * run;
        }
    }

    public override double Attempt()
    {
        for (var i = 0; i < step.Size; i++)
        {
            step.Noise[i] = 4 * Step.Epsilon * step.Length * field.Magnitudes[i];
        }

        // A lag shorter than the step reads the step's own dense output, so the step is repeated until that settles.
        var history = field.Delays?.History;
        for (var pass = 0; pass < MostPasses; pass++)
        {
            history?.SawTrial = false;
            RunStages();
            var change = history is { SawTrial: true } ? ChangeFromGuess() : 0;
            FitPiece();
            if (!(change > 0.3))
            {
                for (var i = 0; i < step.Size; i++)
                {
                    errors[i] = Combine(ErrorWeights, i);
                }

                return step.Norm(errors);
            }
        }

        return 30;
    }

    private void RunStages()
    {
        for (var s = 1; s < Stages; s++)
        {
            var state = s == Stages - 1 ? step.NextState : stage;
            for (var i = 0; i < state.Length; i++)
            {
                state[i] = step.State[i] + Combine(Tableau[s], i);
            }

            field.Evaluate(Nodes[s] == 1 ? step.End : step.Start + (Nodes[s] * step.Length), state, slopes[s]);
        }
    }

    private double ChangeFromGuess()
    {
        for (var i = 0; i < step.Size; i++)
        {
            errors[i] = step.NextState[i] - step.Piece.At(i, step.End);
        }

        return step.Norm(errors);
    }

    private void FitPiece()
    {
        var h = step.Length;
        (step.Piece.Start, step.Piece.Length) = (step.Start, h);
        for (var i = 0; i < step.Size; i++)
        {
            // The cubic through both ends and slopes, plus a bulge that changes neither.
            var (rise, first, last, bulge) = (Combine(Tableau[^1], i), h * step.Slope[i], h * step.NextSlope[i], Combine(DenseWeights, i));
            step.Piece.Set(i, step.State[i], first, (3 * rise) - (2 * first) - last + bulge, first + last - (2 * rise) - (2 * bulge), bulge);
        }
    }

    private double Combine(double[] weights, int i)
    {
        var total = 0.0;
        for (var s = 0; s < weights.Length; s++)
        {
            total += weights[s] * slopes[s][i];
        }

        return step.Length * total;
    }
}
