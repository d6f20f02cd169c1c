using Sirocco.Models;
using Sirocco.Symbolic;

namespace Sirocco.Simulation;

/// <summary>When a timed event next fires. Times are multiples of the period, so rounding does not add up.</summary>
internal readonly record struct EventClock(double First, double Period, long Fired)
{
    private const double MostFirings = 1e8;

    public double Next => Fired == 0 ? First : First + (Fired * Period);

    public static EventClock Never => new(double.PositiveInfinity, 0, 0);

    public static EventClock Start(TimedEvent timed, Model model, double horizon) =>
        Start(timed, model.ValueOf, horizon);

    /// <param name="leaf">The value of each parameter.</param>
    public static EventClock Start(TimedEvent timed, Func<Expr, double> leaf, double horizon)
    {
        var first = timed.First.Evaluate(leaf);
        var period = timed.Period?.Evaluate(leaf) ?? double.PositiveInfinity;
        return !(period > 0) ? throw new InputException(
            $"The event '{timed.Label}' has a period of {TextPrinter.Rounded(period)}. It must be above 0.")
            : !(first >= 0) ? throw new InputException(
                $"The event '{timed.Label}' falls at t = {TextPrinter.Rounded(first)}. Its time must be 0 or later.")
            : horizon / period > MostFirings ? throw new InputException(
                $"The event '{timed.Label}' would fire {TextPrinter.Rounded(horizon / period)} times; the limit is "
                    + $"{TextPrinter.Number(MostFirings)}.")
            : new EventClock(first, period, 0);
    }

    public EventClock Ticked() => this with { Fired = Fired + 1 };

    /// <summary>The clock once every firing up to and at this time is past.</summary>
    public EventClock After(double time) =>
        Next > time ? this
        : double.IsInfinity(Period) ? Never
        : this with { Fired = (long)Math.Floor((time - First) / Period) + 1 };
}
