using Sirocco.Kernels.Vectors;
using Sirocco.Models;
using Sirocco.Symbolic;

namespace Sirocco.Simulation.Stepped;

/// <summary>Follows each lane's <see cref="Outbreak"/> under the Langevin method.</summary>
/// <param name="peak">Where the peak of the infected total is kept.</param>
internal sealed class OutbreakWatch(StateRows layout, Dynamics dynamics, (Row Height, Row Time) peak)
{
    private readonly Row infected = layout.NewCarriedRow();
    private readonly Row lastInfectedTime = layout.NewCarriedRow();
    private readonly Row finalSize = layout.NewCarriedRow();

    // One compartment reaches zero itself, and a higher level would count paths that grow back. Several only fade away.
    private readonly double extinctBelow = dynamics.States.Count(state => state.IsInfected) == 1 ? LinearSplit.Tiny : 0.5;

    private VectorCode Code => layout.Code;

    /// <summary>Counts those whom the start, an event or a jump has brought in.</summary>
    public Store[] AfterChange()
    {
        var now = layout.Now[dynamics.InfectedTotal];
        var brought = (now - Code.Load(infected)).AtLeast(0);
        return [.. Note(now, layout.Time), new(finalSize, Code.Load(finalSize) + brought)];
    }

    public Store[] Step(StepFrame frame, ImmutableArray<Value> next)
    {
        var gains = dynamics.Flows.Select(flow => Math.Max(0, dynamics.InfectedBy(flow))).ToList();
        var noise = Enumerable.Repeat(Expr.Zero, dynamics.Brownians.Length - dynamics.Flows.Length)
            .Concat(ItoForm.DemographicNoise(dynamics).Select((each, i) => gains[i] * each));
        var drift = Sum.Of(dynamics.Flows.Select((flow, i) => gains[i] * flow.Rate));
        var meanDrift = 0.5 * (frame.Start[drift] + frame.End(next)[drift]);
        return
        [
            .. Note(frame.After(next)[dynamics.InfectedTotal], layout.Time + frame.Dt),
            new(finalSize, frame.Noise(noise, plus: Code.Load(finalSize) + (frame.Dt * meanDrift))),
        ];
    }

    public Outbreak Read(RowBuffer rows, int lane)
    {
        var height = rows[peak.Height, lane];
        var isExtinct = rows[infected, lane] < extinctBelow && height >= extinctBelow;
        return new Outbreak(
            isExtinct ? rows[lastInfectedTime, lane] : double.NaN, height, rows[peak.Time, lane], rows[finalSize, lane]);
    }

    private Store[] Note(Value now, Value time)
    {
        var wasExtinct = Code.Load(infected).LessThan(Code.Number(extinctBelow));
        return [new(infected, now), new(lastInfectedTime, wasExtinct.Select(Code.Load(lastInfectedTime), time))];
    }
}
