using System.Globalization;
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
        for (var dt = RoundDown(Math.Max(longest, horizon / MostSteps)); ; dt = RoundDown(0.99 * dt))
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
            ?? MissedForcing(dt, ForcingScale.Shortest(model, horizon) / StepsPerSwing);
        return new StepReport(dt, WasChosen: false, isWhole ? [.. comparison.FinalBias] : [], warning);
    }

    // A very long run is judged by its beginning, so that the pilot stays short.
    private static (StepComparison Comparison, bool IsWhole) Compare(Model model, Engine engine, double dt, double horizon, CancellationToken cancellation)
    {
        var affordable = Math.Clamp(20_000_000 / (model.Dynamics.Expressions.Nodes().Count() + 1), 2000, 100_000);
        var steps = Math.Max(1, (long)((horizon / dt) + 1e-6));
        return (new StepComparison(model, engine, dt, Math.Min(steps, affordable), cancellation), steps <= affordable);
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
