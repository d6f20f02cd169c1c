using Sirocco.Sweeps;

namespace Sirocco;

/// <summary>Measures a model across its parameters.</summary>
public static class Sweeper
{
    /// <summary>Measures every point of a grid or a sample. A point that fails keeps its reason, and the others go on.</summary>
    /// <param name="model">Gives the values that are not varied.</param>
    /// <param name="settings">The points and the measures.</param>
    /// <param name="cancellation">Stops the sweep.</param>
    /// <exception cref="InputException">A name, a measure or a setting is wrong, or past a limit.</exception>
    public static Sweep Run(Model model, SweepSettings settings, CancellationToken cancellation = default)
    {
        ArgumentNullException.ThrowIfNull(model);
        ArgumentNullException.ThrowIfNull(settings);
        return new SweepRunner(SweepPlan.Of(model, settings, cancellation)).Run(null, cancellation);
    }
}
