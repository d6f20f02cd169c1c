namespace Sirocco.Simulation.Ode;

/// <summary>Chooses the length of each step, and the explicit or the implicit method for it.</summary>
internal sealed class StepControl(OdeField field, Step step, Stepping stepping)
{
    private const int StepsToChangeMethod = 15;

    private readonly DormandPrince nonStiff = new(field, step);
    private Radau? stiff;
    private bool isStiff, hasGuess;
    private int illSuited;
    private double wanted = 1e-4 * stepping.Horizon;

    private Stepper Stepper => isStiff ? stiff ??= new Radau(@field, step) : nonStiff;

    /// <summary>Notes that the solution does not go on smoothly from the last step.</summary>
    public void Restart()
    {
        hasGuess = false;
        stiff?.Forget();
    }

    /// <summary>Finds an acceptable step from <see cref="Step.Start"/> that does not pass the limit.</summary>
    /// <returns>False when even the shortest step fails.</returns>
    public bool TryStep(double limit)
    {
        var shortest = (4 * Step.Epsilon * Math.Abs(step.Start)) + 1e-300;
        for (var attempt = 0; ; attempt++)
        {
            var length = Math.Max(Math.Min(wanted, stepping.Dt), shortest);
            var isCut = step.Start + (1.001 * length) >= limit;
            step.End = isCut ? limit : step.Start + length;
            while (step.Length > 1e-9 * stepping.Horizon && field.HidesPulse(step.Start, step.End))
            {
                (step.End, isCut) = (step.Start + (step.Length / 2), true);
            }

            field.Delays?.Pivot = step.Start + (step.Length / 2);
            Guess();
            var error = Stepper.Attempt();
            var factor = double.IsNaN(error) ? 0.25 : Math.Clamp(0.9 * Math.Pow(error, -1.0 / Stepper.ErrorOrder), 0.1, attempt == 0 ? 5 : 1);
            hasGuess = error <= 1;
            if (hasGuess)
            {
                var next = Stepper.Accept(factor * step.Length);
                wanted = isCut && factor >= 1 ? Math.Max(wanted, next) : next;
                ReviewMethod();
                return true;
            }

            if (length <= shortest)
            {
                return false;
            }

            wanted = factor * step.Length;
        }
    }

    // The piece is the first guess of an implicit step, and of one that is longer than a lag.
    private void Guess()
    {
        if ((hasGuess && step.Length <= 6 * step.Piece.Length) || !(isStiff || field.Delays is not null))
        {
            return;
        }

        (step.Piece.Start, step.Piece.Length) = (step.Start, step.Length);
        for (var i = 0; i < step.Size; i++)
        {
            step.Piece.Set(i, step.State[i], isStiff ? 0 : step.Length * step.Slope[i]);
        }
    }

    private void ReviewMethod()
    {
        illSuited = Stepper.IsIllSuited ? illSuited + 1 : Math.Max(0, illSuited - 1);

        // The implicit method costs a compilation and dense linear algebra, which a few more explicit steps do not repay.
        if (illSuited >= StepsToChangeMethod && (isStiff || stepping.Horizon - step.End > (1000 + (0.1 * step.Size * step.Size)) * step.Length))
        {
            (isStiff, illSuited) = (!isStiff, 0);
            Restart();
        }
    }
}
