using Sirocco.Kernels.Vectors;

namespace Sirocco.Simulation.Stepped;

/// <summary>The latest samples of every signal, one for each step and lane.</summary>
internal sealed unsafe class SignalRing(int signals, int length)
{
    private readonly RowBuffer samples = new(signals * length);
    private int newest;

    /// <summary>Drops the oldest samples and gives their rows, one for each signal, to be filled as the newest.</summary>
    public double* Push()
    {
        newest = newest + 1 == length ? 0 : newest + 1;
        return samples.Address(newest * signals);
    }

    public double* Sample(int signal, int age) => samples.Address((Slot(age) * signals) + signal);

    /// <summary>Adds to a row each weight times the sample of the next greater age.</summary>
    public void AddWeighted(double* into, int signal, int firstAge, ReadOnlySpan<double> weights, int lanes)
    {
        var beforeWrap = Math.Min(weights.Length, Slot(firstAge) + 1);
        RowMath.AddWeighted(into, weights[..beforeWrap], Sample(signal, firstAge), signals * Row.Lanes, lanes);
        if (beforeWrap < weights.Length)
        {
            RowMath.AddWeighted(into, weights[beforeWrap..], Sample(signal, firstAge + beforeWrap), signals * Row.Lanes, lanes);
        }
    }

    public void Rescale(int signal, int lane, double factor)
    {
        for (var age = 0; age < length; age++)
        {
            Sample(signal, age)[lane] *= factor;
        }
    }

    private int Slot(int age) => newest >= age ? newest - age : newest - age + length;
}
