using Sirocco.Kernels.Vectors;
using Sirocco.Models;
using Sirocco.Symbolic;

namespace Sirocco.Simulation.Stepped;

/// <summary>Follows each lane's <see cref="Outbreak"/> under the Langevin method.</summary>
internal sealed class OutbreakWatch(StateRows layout, Dynamics dynamics)
{
    private readonly Row extinctionTime = layout.Code.NewRow();
    private readonly Row peak = layout.Code.NewRow();
    private readonly Row peakTime = layout.Code.NewRow();
    private readonly Row finalSize = layout.Code.NewRow();

    private VectorCode Code => layout.Code;

    public Store[] Start()
    {
        var infected = Infected(layout.Values);
        return [new(extinctionTime, IsExtinct(infected).Select(Code.Zero, Code.Number(double.NaN))), new(peak, infected), new(peakTime, Code.Zero), new(finalSize, infected)];
    }

    public Store[] Step(StepFrame frame, ImmutableArray<Value> next)
    {
        var (infected, time) = (Infected(next), Code.Time + frame.Dt);
        var isHigher = Code.Load(peak).LessThan(infected);
        var ended = Code.Load(extinctionTime);
        var gains = dynamics.Flows.Select(flow => Math.Max(0, flow.Changes.Where(change => dynamics.States[change.State].IsInfected).Sum(change => change.Count))).ToList();
        var noise = Enumerable.Repeat(Expr.Zero, dynamics.Brownians.Length - dynamics.Flows.Length).Concat(ItoForm.DemographicNoise(dynamics).Select((each, i) => gains[i] * each));
        var drift = Sum.Of(dynamics.Flows.Select((flow, i) => gains[i] * flow.Rate));
        var meanDrift = 0.5 * (frame.Start[drift] + frame.End(next)[drift]);
        return
        [
            new(extinctionTime, (~ended.EqualTo(ended) & IsExtinct(infected)).Select(time, ended)),
            new(peak, isHigher.Select(infected, Code.Load(peak))),
            new(peakTime, isHigher.Select(time, Code.Load(peakTime))),
            new(finalSize, frame.Noise(noise, plus: Code.Load(finalSize) + (frame.Dt * meanDrift))),
        ];
    }

    public Outbreak Read(RowBuffer rows, int lane) => new(rows[extinctionTime][lane], rows[peak][lane], rows[peakTime][lane], rows[finalSize][lane]);

    // One compartment reaches zero itself, and a higher level would count paths that grow back. Several only fade away.
    private Value IsExtinct(Value infected) => infected.LessThan(infected.Like(dynamics.States.Count(state => state.IsInfected) == 1 ? LinearSplit.Tiny : 0.5));

    private Value Infected(ImmutableArray<Value> states) => Code.Sum(states.Where((_, i) => dynamics.States[i].IsInfected));
}
