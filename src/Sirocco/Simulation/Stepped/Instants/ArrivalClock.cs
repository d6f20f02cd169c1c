using Sirocco.Kernels.Vectors;
using Sirocco.Models;
using Sirocco.Symbolic;

namespace Sirocco.Simulation.Stepped;

/// <summary>The wait for a jump or a switch: an exponential number that runs down at the process's rate.</summary>
/// <param name="regime">The only regime in which it runs.</param>
internal sealed class ArrivalClock(StateRows layout, Expr rate, int? regime)
{
    // The trapezoid rule is good to 0.1% over a step in which a rate grows or decays by this share.
    private const double MostChange = 0.1;

    // A change within this many standard deviations of the rate's own noise is no sign of a bend.
    private const double NoiseAllowed = 4;

    // A rate is followed closely down to this share of the highest that it has been.
    private const double FadedShare = 1e-3;

    // How far a function of time may leave its chord, as a share of that highest rate.
    private const double MostBend = 0.01;

    public Expr Rate => rate;

    /// <summary>What is left of the wait; NaN once the rate has been negative or undefined.</summary>
    public Row Left { get; } = layout.NewCarriedRow();

    /// <summary>Runs the clock down over one step.</summary>
    public void Step(StepFrame frame, ImmutableArray<Value> next, StepOutput output)
    {
        var code = frame.Code;
        var start = frame.Start[rate];
        var isNegative = start.LessThan(frame.Start[NegativeRates.Threshold(rate)]);
        var mean = rate.Uses(Dependence.State | Dependence.Time | Dependence.Mark)
            ? MeanRate(frame, next, output)
            : start.AtLeast(0);
        var used = WhileRunning(frame, isNegative.Select(code.Number(double.NaN), frame.Dt * mean));
        var left = code.Load(Left) - used;
        output.Stores.Add(new Store(Left, left));
        output.Instants.Add(left.LessThan(code.Zero));
    }

    private Value WhileRunning(StepFrame frame, Value value) =>
        regime is { } only ? frame.Start.Mask(Call.Equal(Symbol.Regime, only)) & value : value;

    private Value MeanRate(StepFrame frame, ImmutableArray<Value> next, StepOutput output)
    {
        var start = frame.Start[rate].AtLeast(0);
        var end = frame.End(next)[rate].AtLeast(0);
        var larger = start.Apply(Op.MaxNative, end);
        var highestRow = layout.NewCarriedRow();
        var highest = WhileRunning(frame, larger).Apply(Op.MaxNative, frame.Code.Load(highestRow));
        output.Stores.Add(new Store(highestRow, highest));

        var mean = 0.5 * start.Apply(Op.Add, end);
        if (rate.Uses(Dependence.State))
        {
            var noise = frame.Variance(rate, frame.Start).Apply(Op.Sqrt);
            var allowed = (MostChange * larger.Apply(Op.MaxNative, FadedShare * highest)) + (NoiseAllowed * noise);
            output.Bends.Add(WhileRunning(frame, allowed.LessThan((end - start).Apply(Op.Abs))));
        }

        if (!rate.Uses(Dependence.Time))
        {
            return mean;
        }

        var bend = StepFrame.Bend(start, frame.Inside(next)[rate].AtLeast(0), end);
        output.Bends.Add(WhileRunning(frame, (MostBend * highest).LessThan(bend.Apply(Op.Abs))));

        // The area between a parabola and its chord is two thirds of its height.
        return (mean + (2.0 / 3 * bend)).AtLeast(0);
    }
}
