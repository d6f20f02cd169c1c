using Sirocco.Kernels.Vectors;
using Sirocco.Models;
using Sirocco.Symbolic;

namespace Sirocco.Simulation.Stepped;

/// <summary>Euler-Maruyama plus the sum of L_j g_k (dW_j dW_k - [j = k] dt)/2. Lévy areas are left out, as in the papers.</summary>
internal sealed class MilsteinScheme : Scheme
{
    public override Order Order => new(Strong: 1, Weak: 1, NoiseFree: 1);

    public override StepResult Step(StepFrame frame)
    {
        var euler = new EulerScheme().Step(frame);
        var guard = EmptyPopulation.Guard(frame.Dynamics);
        ImmutableArray<Value> next =
            [.. frame.Dynamics.States.Zip(euler.Next, (state, x) => Slopes(frame.Dynamics, state).Aggregate(x, Add))];
        return euler with { Next = next, Unclipped = next };

        Value Add(Value total, (int Along, int Of, Expr Slope) term)
        {
            var scale = 0.5 * frame.Dt * frame.Start[guard(term.Slope)];
            var product = frame.Normals[term.Along] * frame.Normals[term.Of];
            return total + (scale * (product - (term.Along == term.Of ? 1 : 0)));
        }
    }

    public override IEnumerable<string> Warnings(Dynamics dynamics)
    {
        var clash = dynamics.States
            .SelectMany(state => Slopes(dynamics, state).Where(term => !(term.Slope - dynamics.AlongNoise(state.Noise[term.Along], term.Of)).Expand().IsZero))
            .Select(term => $"{dynamics.Brownians[Math.Min(term.Along, term.Of)]} and {dynamics.Brownians[Math.Max(term.Along, term.Of)]}")
            .FirstOrDefault();
        if (clash is not null)
        {
            yield return $"The noises {clash} do not commute, so Milstein's scheme has strong order 1/2 here, like Euler's. Means still converge at order 1.";
        }

        if (dynamics.States.SelectMany(state => state.Noise).Any(term => term.Uses(Dependence.Past)))
        {
            yield return "The noise depends on past values, whose own noise Milstein's scheme leaves out: with this delay its strong order can be as low as 1/2. Means still converge at order 1.";
        }
    }

    private static IEnumerable<(int Along, int Of, Expr Slope)> Slopes(Dynamics dynamics, StateVariable state) =>
        state.Noise.Index().Where(noise => !noise.Item.IsFixed)
            .SelectMany(noise => dynamics.Brownians.Select((_, along) => (Along: along, Of: noise.Index, Slope: dynamics.AlongNoise(noise.Item, along))))
            .Where(term => !term.Slope.IsZero);
}
