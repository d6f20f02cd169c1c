using System.Globalization;
using Sirocco.Models;
using Sirocco.Symbolic;

namespace Sirocco.Simulation;

/// <summary>
/// Chooses or checks a step by halving it on the same Brownian paths. The answer depends on the model, the method and
/// the horizon, and on nothing else.
/// </summary>
internal static class StepPilot
{
    // As shares of a quantity's scale: its standard deviation plus a tenth of its size.
    private const double AcceptedBias = 0.01;
    private const double AcceptedPathError = 0.05;
    private const double WarnedBias = 0.1;

    private const double ErrorsToRefine = 2;
    private const double ErrorsToWarn = 4;
    private const int FewestSteps = 200;
    private const int MostSteps = 2_000_000;
    private const int MostStepsForInstants = 20_000;
    private const int StepsPerSwing = 4;

    // Chaotic paths part at any step. After this many shorter steps without bias or progress, that is accepted.
    private const int MostStalls = 3;

    public static StepReport Choose(Model model, Method method, double horizon, CancellationToken cancellation) =>
        Choose(model, Engines.Compile(model, new EngineOptions(method, [.. model.Dynamics.States.Select(state => state.Symbol)])), horizon, cancellation);

    /// <param name="engine">Its first outputs are the model's states.</param>
    public static StepReport Choose(Model model, Engine engine, double horizon, CancellationToken cancellation)
    {
        var longest = Math.Min(horizon / FewestSteps, ForcingScale.Shortest(model, horizon) / StepsPerSwing);
        var (stalls, lastPathError) = (0, double.PositiveInfinity);
        var first = RoundDown(Math.Max(Math.Min(longest, Math.Max(ShortestEventGap(model, horizon), horizon / MostStepsForInstants)), horizon / MostSteps));
        for (var dt = ShortenForRareArrivals(model, engine, first, horizon, cancellation); ; dt = RoundDown(0.99 * dt))
        {
            var (comparison, isWhole) = Compare(model, engine, dt, horizon, cancellation);
            var isUnbiased = comparison.Worst(ErrorsToRefine).Beyond(ErrorsToRefine) <= AcceptedBias;
            stalls = isUnbiased && comparison.PathError > 0.85 * lastPathError ? stalls + 1 : 0;
            lastPathError = comparison.PathError;
            var isAccepted = isUnbiased && (comparison.PathError <= AcceptedPathError || stalls == MostStalls);
            if (isAccepted || horizon / dt >= MostSteps / 2.0)
            {
                var warning = isAccepted ? null : Describe(comparison, dt, "Sirocco chooses no shorter step by itself; give one with --dt.");
                return new StepReport(dt, WasChosen: true, isWhole ? [.. comparison.FinalBias] : [], warning ?? MissedForcing(dt, longest));
            }
        }
    }

    /// <param name="engine">Its first outputs are the model's states.</param>
    public static StepReport Check(Model model, Engine engine, double dt, double horizon, CancellationToken cancellation)
    {
        var (comparison, isWhole) = Compare(model, engine, Math.Min(dt, horizon), horizon, cancellation);
        var warning = Describe(comparison, dt, "Use a shorter one, or leave out --dt and let Sirocco choose.")
            ?? MissedRareArrivals(model, engine, dt, horizon, cancellation)
            ?? MissedForcing(dt, ForcingScale.Shortest(model, horizon) / StepsPerSwing);
        return new StepReport(dt, WasChosen: false, isWhole ? [.. comparison.FinalBias] : [], warning);
    }

    // Events cut a longer step and its half into the same pieces, which would hide the bias between them.
    private static double ShortestEventGap(Model model, double horizon)
    {
        var clocks = model.Dynamics.Events.OfType<TimedEvent>().Select(timed => EventClock.Start(timed, model, horizon)).ToList();
        var times = clocks.SelectMany(clock => new[] { clock.Next, clock.Ticked().Next }).Where(time => time <= horizon).Order().ToList();
        return times.Zip(times.Skip(1), (earlier, later) => later - earlier).Where(gap => gap > 1e-9 * horizon).Append(horizon).Min() * (1 + 1e-6);
    }

    private static double ShortenForRareArrivals(Model model, Engine engine, double dt, double horizon, CancellationToken cancellation)
    {
        while (horizon / dt < MostStepsForInstants && CompareHastened(model, engine, dt, horizon, cancellation) is { } comparison
            && (comparison.Worst(ErrorsToRefine).Beyond(ErrorsToRefine) > AcceptedBias || comparison.PathError > AcceptedPathError))
        {
            dt = RoundDown(0.99 * dt);
        }

        return dt;
    }

    private static string? MissedRareArrivals(Model model, Engine engine, double dt, double horizon, CancellationToken cancellation) =>
        CompareHastened(model, engine, Math.Min(dt, horizon), horizon, cancellation)?.Worst(ErrorsToWarn).Beyond(ErrorsToWarn) > WarnedBias
            ? $"The step {TextPrinter.Number(dt)} is too coarse for what follows a rare jump or switch. Use a shorter one, or leave out --dt and let Sirocco choose."
            : null;

    private static StepComparison? CompareHastened(Model model, Engine engine, double dt, double horizon, CancellationToken cancellation)
    {
        try
        {
            return RareArrivals.AreIn(model, horizon) ? Compare(model, engine, dt, horizon, cancellation, hastensRareArrivals: true).Comparison : null;
        }
        catch (ComputationException)
        {
            // Jumps in quick succession overdrew a compartment, which the model at its own rates may never do.
            return null;
        }
    }

    // A very long run is judged by its beginning, so that the pilot stays short.
    private static (StepComparison Comparison, bool IsWhole) Compare(
        Model model, Engine engine, double dt, double horizon, CancellationToken cancellation, bool hastensRareArrivals = false)
    {
        var affordable = Math.Clamp(20_000_000 / (model.Dynamics.Expressions.Nodes().Count() + 1), 2000, 100_000);
        var steps = Math.Max(1, (long)((horizon / dt) + 1e-6));
        return (new StepComparison(model, engine, dt, Math.Min(steps, affordable), hastensRareArrivals, cancellation), steps <= affordable);
    }

    private static string? Describe(StepComparison comparison, double dt, string advice)
    {
        var worst = comparison.Worst(ErrorsToWarn);
        var finding = worst.Beyond(ErrorsToWarn) > WarnedBias
            ? $"halving it shows a bias of {TextPrinter.Rounded(worst.Bias.Value, 2)} ± {TextPrinter.Rounded(worst.Bias.Se, 2)} in {worst.What().TrimEnd(',')}"
            : comparison.PathError > 10 * AcceptedPathError ? "halving it changes single paths by as much as they differ from each other, which could hide a large bias"
            : null;
        return finding is null ? null : $"The step {TextPrinter.Number(dt)} is too coarse: {finding}. {advice}";
    }

    private static string? MissedForcing(double dt, double longest) => dt <= 2 * longest
        ? null
        : $"The step {TextPrinter.Number(dt)} is too coarse for a term that changes with t within {TextPrinter.Rounded(longest * StepsPerSwing, 2)}. Use --dt {TextPrinter.Number(RoundDown(longest))} or less.";

    // The largest of 1, 2 or 5 times a power of ten that is no larger.
    private static double RoundDown(double value)
    {
        var exponent = (int)Math.Floor(Math.Log10(value) + 1e-12);
        var leading = value / Math.Pow(10, exponent) * (1 + 1e-12);
        return double.Parse(FormattableString.Invariant($"{(leading >= 5 ? 5 : leading >= 2 ? 2 : 1)}e{exponent}"), CultureInfo.InvariantCulture);
    }
}
