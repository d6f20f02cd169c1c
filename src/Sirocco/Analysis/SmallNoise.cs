using System.Numerics;
using Sirocco.Models;
using Sirocco.Symbolic;

namespace Sirocco.Analysis;

/// <summary>
/// The Gaussian law that the states have near a stable equilibrium when the noise is weak: the equations are linearised
/// there, and the noise is frozen at its value there.
/// </summary>
/// <param name="Linearisation">The Jacobian on the space that conserved totals leave free.</param>
/// <param name="Covariance">By the states' indices; NaN for one that only accumulates.</param>
internal sealed record SmallNoise(Equilibrium Equilibrium, Linearisation Linearisation, double[,] Covariance)
{
    /// <summary>By the states' indices: the equilibrium.</summary>
    public IReadOnlyList<double> Mean => Equilibrium.Point[..^1];

    public static Outcome<SmallNoise> Of(Model model) => Outcome.Of(() => Compute(ModelAnalysis.Of(model)));

    /// <summary>The one stable endemic equilibrium or, if there is none, the disease-free one if that is stable.</summary>
    /// <exception cref="ComputationException">There is no such equilibrium.</exception>
    public static Equilibrium StableEquilibrium(ModelAnalysis analysis) => analysis.Endemic().Required.Where(each => each.IsStable == true).ToList() switch
    {
        [var only] => only,
        [] when analysis.DiseaseFree.Value is { IsStable: true, NeutralDirections: 0 } free => free,
        [] => throw new ComputationException("The noise-free model has no stable equilibrium to expand about."),
        _ => throw new ComputationException("The noise-free model has several stable equilibria, so one Gaussian law cannot describe it."),
    };

    public double Sd(int state) => Math.Sqrt(Math.Max(Covariance[state, state], 0));

    private static SmallNoise Compute(ModelAnalysis analysis)
    {
        var dynamics = analysis.Structure.Dynamics;
        if (dynamics.Expressions.Any(expr => expr.Uses(Dependence.Regime)) || dynamics.Jumps.Any(jump => !jump.IsCompensated && !jump.Rate.IsZero) || dynamics.Events.Any(each => each is TriggeredEvent)
            || dynamics.Expressions.Any(expr => expr.Uses(Dependence.Time)))
        {
            throw new ComputationException("The small-noise approximation covers Brownian noise and compensated jumps at constant rates, not regimes, plain jumps, triggered events or seasons.");
        }

        var (equilibrium, field) = (StableEquilibrium(analysis), analysis.WholeField());
        var (states, linear) = (field.States, field.Linearise(equilibrium.Point));
        var noise = Array.ConvertAll(states, state => dynamics.States[state].Noise.Select(term => analysis.Evaluate(term, equilibrium.Point)).ToArray());
        var forcing = Dense.Build(states.Length, states.Length, (i, j) => noise[i].Zip(noise[j], (a, b) => a * b).Sum()
            + dynamics.Jumps.Sum(jump => analysis.Evaluate(jump.Rate * jump.Mean(jump.Sizes[states[i]] * jump.Sizes[states[j]]), equilibrium.Point)));
        if (!double.IsFinite(forcing.Largest())
            || field.Invariants.Exists(total => total.Weights.SelectMany((a, i) => total.Weights.Select((b, j) => a * b * forcing[i, j])).Sum() > 1e-10 * forcing.Largest()))
        {
            throw new ComputationException("The noise changes a total that nothing restores, so the states wander instead of staying near an equilibrium.");
        }

        forcing = forcing.Part([.. Enumerable.Range(0, states.Length).Except(field.Invariants.Select(total => total.Pivot))]);
        var free = forcing.Largest() == 0 ? forcing : linear.Memories.Length == 0 ? Lyapunov(linear.Instant, forcing) : Spectral(linear, forcing);
        var active = linear.Embedding?.Times(free).Times(linear.Embedding.Transposed()) ?? free;
        return new(equilibrium, linear, Dense.Build(dynamics.States.Length, dynamics.States.Length, (i, j) =>
            Array.IndexOf(states, i) is >= 0 and var row && Array.IndexOf(states, j) is >= 0 and var column ? active[row, column] : double.NaN));
    }

    // Solves J C + C Jᵀ + Q = 0. A Cayley transform makes it C = U C Uᵀ + W, whose series doubles in length at each pass (Smith).
    private static double[,] Lyapunov(double[,] jacobian, double[,] forcing)
    {
        var (size, rates) = (jacobian.Rows(), jacobian.Eigenvalues().ConvertAll(rate => rate.Magnitude));
        var shift = Math.Sqrt(rates.Min() * rates.Max());
        var resolvent = jacobian.Plus(Dense.Identity(size), -shift).Inverse() ?? throw new ComputationException("The equilibrium is not stable.");
        var (map, total) = (resolvent.Times(jacobian.Plus(Dense.Identity(size), shift)), new double[size, size].Plus(resolvent.Times(forcing).Times(resolvent.Transposed()), 2 * shift));
        for (var pass = 0; pass < 64 && map.Largest() > 1e-30; pass++)
        {
            (total, map) = (total.Plus(map.Times(total).Times(map.Transposed())), map.Times(map));
        }

        return total;
    }

    // With delays, C is the integral over frequency of H Q H*/(2 pi), where H is the inverse of the characteristic matrix.
    private static double[,] Spectral(Linearisation linear, double[,] forcing)
    {
        var (size, fastest) = (linear.Size, linear.Instant.Radius() + linear.At(0).Radius() + (1 / linear.LongestLag));
        var doubled = Dense.Build(2 * size, 2 * size, (i, j) => i / size == j / size ? forcing[i % size, j % size] : 0);
        var (cutoff, total) = (60 * fastest, new double[size * size]);
        var floor = 1e4 * forcing.Largest() / fastest;
        if (size > 12 || !new Integrator(Spectrum, [.. total.Select(_ => floor)]).Advance(total, 0, cutoff))
        {
            throw new ComputationException("The small-noise covariance of this delay model could not be integrated.");
        }

        // Beyond the cutoff H is nearly 1/(i omega).
        return Dense.Build(size, size, (i, j) => (total[(i * size) + j] + (forcing[i, j] / cutoff)) / Math.PI);

        void Spectrum(double frequency, double[] state, double[] slope)
        {
            var response = linear.Characteristic(new Complex(0, frequency)).Inverse() ?? throw new ComputationException("The equilibrium is not stable.");
            var power = response.Times(doubled).Times(response.Transposed());
            for (var i = 0; i < state.Length; i++)
            {
                slope[i] = power[i / size, i % size];
            }
        }
    }
}
