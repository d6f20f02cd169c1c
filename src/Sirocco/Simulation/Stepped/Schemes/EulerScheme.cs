using Sirocco.Kernels.Vectors;
using Sirocco.Models;

namespace Sirocco.Simulation.Stepped;

/// <summary>Euler-Maruyama: X' = X + f dt + g dW.</summary>
internal sealed class EulerScheme : Scheme
{
    public override Order Order => new(Strong: 0.5, Weak: 1, NoiseFree: 1);

    public override StepResult Step(StepFrame frame)
    {
        ImmutableArray<Value> next = [.. frame.Dynamics.States.Select((state, i) =>
            frame.Noise(state.Noise, plus: frame.States[i] + (frame.Dt * frame.Start[frame.Dynamics.Drift[i]])))];
        return new StepResult(next, next) { Strain = Strain(frame) };
    }

    // The largest rate per head times the step. It costs a tenth of a step, so it is left to the pilot in a model
    // where nothing happens suddenly.
    private static Value? Strain(StepFrame frame)
    {
        var dynamics = frame.Dynamics;
        if (dynamics is { Events.IsEmpty: true, Jumps.IsEmpty: true, Switches.IsEmpty: true })
        {
            return null;
        }

        return frame.Dt * Value.Largest(dynamics.States.Select((state, i) =>
            ~frame.States[i].EqualTo(frame.Code.Zero)
            & frame.Start[LinearSplit.Of(dynamics.Drift[i], state).Rate].Apply(Op.Abs)));
    }
}
