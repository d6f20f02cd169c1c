using Sirocco.Kernels.Vectors;

namespace Sirocco.Simulation.Stepped;

/// <summary>Euler-Maruyama: X' = X + f dt + g dW.</summary>
internal sealed class EulerScheme : Scheme
{
    public override Order Order => new(Strong: 0.5, Weak: 1, NoiseFree: 1);

    public override StepResult Step(StepFrame frame)
    {
        ImmutableArray<Value> next = [.. frame.Dynamics.States.Select((state, i) =>
            frame.Noise(state.Noise, plus: frame.States[i] + (frame.Dt * frame.Start[frame.Dynamics.Drift[i]])))];
        return new StepResult(next, next);
    }
}
