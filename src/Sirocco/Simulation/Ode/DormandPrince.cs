namespace Sirocco.Simulation.Ode;

/// <summary>Steps by <see cref="DormandPrincePair"/>, for rates that are not stiff.</summary>
internal sealed class DormandPrince(OdeField field, Step step) : Stepper
{
    private const int MostPasses = 6;

    // The length times the fastest rate is about 0.1 when accuracy sets the step, and 3.3 at the edge of stability.
    private const double StiffProduct = 0.8;

    private readonly DormandPrincePair pair =
        new((time, state, slope) => field.Evaluate(time, state, slope), step.Slope, step.NextSlope);

    private readonly double[] errors = new double[step.Size];

    public override int ErrorOrder => DormandPrincePair.Order;

    // The last two stages are at one time, so their difference probes the Jacobian.
    public override bool IsIllSuited
    {
        get
        {
            var (rise, run) = (0.0, 0.0);
            for (var i = 0; i < step.Size; i++)
            {
                var tolerance = step.Tolerance(i);
                rise = Math.Max(rise, Math.Abs(step.NextSlope[i] - pair.StageSlope[i]) / tolerance);
                run = Math.Max(run, Math.Abs(step.NextState[i] - pair.Stage[i]) / tolerance);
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
            pair.Take(step.Start, step.End, step.State, step.NextState);
            var change = history is { SawTrial: true } ? ChangeFromGuess() : 0;
            FitPiece();
            if (!(change > 0.3))
            {
                for (var i = 0; i < step.Size; i++)
                {
                    errors[i] = pair.Error(i);
                }

                return step.Norm(errors);
            }
        }

        return 30;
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
            var (rise, first, last, bulge) = (pair.Rise(i), h * step.Slope[i], h * step.NextSlope[i], pair.Bulge(i));
            step.Piece.Set(i, step.State[i], first, (3 * rise) - (2 * first) - last + bulge, first + last - (2 * rise) - (2 * bulge), bulge);
        }
    }
}
