namespace Sirocco.Reporting;

/// <summary>The noise-free solution that figures draw beside an ensemble.</summary>
internal static class NoiseFree
{
    private const int FewestIntervals = 400;

    /// <summary>The solution over a run's horizon; null, with a warning that says why, if it cannot be computed.</summary>
    public static Ensemble? Solve(Ensemble run, Action<string> warn, CancellationToken cancellation) =>
        Solve(run, settings => Simulator.Run(run.Model, settings, cancellation), warn);

    /// <inheritdoc cref="Solve(Ensemble, Action{string}, CancellationToken)"/>
    public static Ensemble? Solve(Ensemble run, Func<RunSettings, Ensemble> simulate, Action<string> warn)
    {
        var horizon = run.Plan.Horizon;
        try
        {
            return simulate(new RunSettings { Method = Method.Ode, Time = horizon, Every = Math.Min(run.Times[1], horizon / FewestIntervals) });
        }
        catch (SiroccoException error)
        {
            warn($"The figure has no noise-free solution. {error.Message}");
            return null;
        }
    }
}
