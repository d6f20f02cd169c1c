using Sirocco.Models;
using Sirocco.Symbolic;

namespace Sirocco.Simulation.Stepped;

/// <summary>Rewrites a model into the plain form that schemes step.</summary>
internal static class ItoForm
{
    /// <summary>Itô noise, uncompensated jumps, and no Brownian motion that moves nothing.</summary>
    public static Dynamics Of(Dynamics model)
    {
        var used = Enumerable.Range(0, model.Brownians.Length).Where(j => model.States.Any(state => !state.Noise[j].IsZero)).ToList();
        var states = model.States.Select((state, i) => state with
        {
            OwnDrift = state.OwnDrift + (model.ItoDrift[i] - model.Drift[i]),
            Noise = [.. used.Select(j => state.Noise[j])],
        });
        return new Dynamics([.. states], [.. used.Select(j => model.Brownians[j])])
        {
            Flows = model.Flows,
            Jumps = [.. model.Jumps.Select(jump => jump with { IsCompensated = false })],
            Regimes = model.Regimes,
            Switches = model.Switches,
            Events = model.Events,
        };
    }

    /// <summary>Gives each flow a Brownian motion of its own, after the model's, with the variance of a Poisson count.</summary>
    public static Dynamics WithDemographicNoise(Dynamics model)
    {
        var changes = model.Flows.Select(flow => flow.Changes.ToDictionary(change => change.State, change => change.Count * DemographicNoise(flow))).ToList();
        return model.With(
            states: model.States.Select((state, i) => state with { Noise = [.. state.Noise, .. changes.Select(change => change.GetValueOrDefault(i, Expr.Zero))] }),
            brownians: [.. model.Brownians, .. model.Flows.Select(flow => flow.Label)]);
    }

    public static Expr DemographicNoise(Flow flow) => Power.Sqrt(Call.Of(Function.Abs, flow.Rate));
}
