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
        var changes = model.Flows.Zip(DemographicNoise(model), (flow, noise) => flow.Changes.ToDictionary(change => change.State, change => change.Count * noise)).ToList();
        return model.With(
            states: model.States.Select((state, i) => state with { Noise = [.. state.Noise, .. changes.Select(change => change.GetValueOrDefault(i, Expr.Zero))] }),
            brownians: [.. model.Brownians, .. model.Flows.Select(flow => flow.Label)]);
    }

    /// <summary>
    /// Each flow's noise. It fades below one individual in a compartment that the flow fills and that drives others:
    /// holding such a compartment at zero against the full noise makes individuals, enough to keep a spent epidemic going.
    /// </summary>
    public static List<Expr> DemographicNoise(Dynamics model)
    {
        var drivers = model.Flows.SelectMany(flow => flow.Changes.Any(change => change.Count > 0) ? Enumerable.Range(0, model.States.Length).Where(i => VanishesWith(flow, i)) : []).ToHashSet();
        return [.. model.Flows.Select(flow => Power.Sqrt(Call.Of(Function.Abs, flow.Changes
            .Where(change => change.Count > 0 && drivers.Contains(change.State) && !VanishesWith(flow, change.State))
            .Aggregate(flow.Rate, (variance, change) => variance * Call.Min(Expr.One, model.States[change.State].Symbol)))))];

        bool VanishesWith(Flow flow, int state) => model.States[state].IsCompartment && LinearSplit.Of(flow.Rate, model.States[state]).Rest.IsZero;
    }
}
