namespace Sirocco.Simulation.Ode;

/// <summary>The step being tried: where it starts, where a method has put its end, and how far each state may be off.</summary>
internal sealed class Step(int size, double relativeTolerance)
{
    public const double Epsilon = 2.220446049250313e-16;

    /// <summary>A decaying state below this is set to zero, well before its arithmetic turns slow and coarse.</summary>
    public const double Tiny = 1e-290;

    public int Size => size;

    public double Start { get; set; }

    public double End { get; set; }

    public double Length => End - Start;

    public double[] State { get; } = new double[size];

    public double[] Slope { get; } = new double[size];

    public double[] NextState { get; } = new double[size];

    public double[] NextSlope { get; } = new double[size];

    /// <summary>The size below which a state's error is not taken relative to itself; 0 for most.</summary>
    public double[] Floor { get; } = new double[size];

    /// <summary>The error that rounding in the slopes causes over this step, which no shorter step would remove.</summary>
    public double[] Noise { get; } = new double[size];

    public Piece Piece { get; } = new(size);

    /// <summary>The error allowed in one state. It is relative, except for what the rounding of time and slopes forces.</summary>
    public double Tolerance(int i) =>
        (relativeTolerance * Math.Max(Math.Max(Math.Abs(State[i]), Math.Abs(NextState[i])), Floor[i]))
        + (16 * Epsilon * Math.Abs(Start) * Math.Max(Math.Abs(Slope[i]), Math.Abs(NextSlope[i])))
        + Noise[i]
        + (1e-5 * Tiny);

    /// <summary>The largest of these errors as a multiple of its tolerance; NaN if anything is not finite.</summary>
    public double Norm(ReadOnlySpan<double> errors)
    {
        var worst = 0.0;
        for (var i = 0; i < size; i++)
        {
            var tolerance = Tolerance(i);
            worst = Math.Max(worst, (Math.Abs(errors[i]) / tolerance) + (0 * tolerance));
        }

        return worst;
    }
}

/// <summary>A one-step method with an error estimate and dense output.</summary>
internal abstract class Stepper
{
    /// <summary>The power of the step's length with which the error estimate grows.</summary>
    public abstract int ErrorOrder { get; }

    /// <summary>True when the step just accepted would have suited the other kind of method better.</summary>
    public abstract bool IsIllSuited { get; }

    /// <summary>Fills in the end of the step and its piece, leaving the field at that end.</summary>
    /// <returns>The error as a multiple of the tolerance, or NaN.</returns>
    public abstract double Attempt();

    /// <summary>The length of the next step after an accepted one, given what the error asks for.</summary>
    public virtual double Accept(double wanted) => wanted;

    /// <summary>Drops whatever was carried over from earlier steps.</summary>
    public virtual void Forget()
    {
    }
}
