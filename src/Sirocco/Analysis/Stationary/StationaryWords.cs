using Sirocco.Simulation;
using Sirocco.Symbolic;

namespace Sirocco.Analysis;

/// <summary>Says what was found about the long run, and why a number is withheld.</summary>
internal sealed class StationaryWords(SamplingPlan plan, PathSamples samples, ImmutableArray<StationaryState> states)
{
    public string Headline =>
        HasDiedOut ? "The disease dies out: there is no endemic distribution."
        : Names(LongRun.Drifting, LongRun.Unmixed) is { } moving ? plan.IsSeasonal ? "The distribution follows the seasons: it has no single long-run form." : $"The run has not converged for {moving}."
        : Names(LongRun.HeavyTailed) is not null ? "The tails are too heavy for means and standard deviations; the quantiles have settled."
        : Names(LongRun.DiesOut) is { } gone ? $"The distribution settles without {gone}."
        : "The distribution has settled.";

    public bool HasDiedOut => plan.Model.Dynamics.States.Zip(states).Where(each => each.First.IsInfected).Select(each => each.Second.Outcome).Distinct().ToList() is [LongRun.DiesOut];

    /// <summary>True when the step clearly moves the mean by more than its standard error.</summary>
    public static bool IsBiased(StationaryState state) =>
        state is { Mean: { } mean, StepBias: { } bias } && Math.Abs(bias.Value) - (2 * bias.Se) > Math.Max(mean.Se, 1e-9 * Math.Abs(mean.Value));

    public IEnumerable<string> Warnings()
    {
        if (Names(LongRun.DiesOut) is { } gone)
        {
            yield return $"{(HasDiedOut ? "The disease dies out" : "Part of the model dies out")}: the long-run value of {gone} is 0, so there is no distribution to estimate.";
        }

        if (Names(LongRun.Drifting) is { } drifting)
        {
            var advice = plan.IsSeasonal ? "The model changes with t, so its distribution depends on the season; 'sirocco run' shows how."
                : HasDiedOut ? "It follows the last of the disease." : "Try a longer --time; a total that only grows never settles.";
            yield return $"The run has not converged: the distribution of {drifting} was still changing in the second half of a run to t = {TextPrinter.Number(plan.Horizon)}, so no numbers are given for it. {advice}";
        }

        if (Names(LongRun.Unmixed) is { } unmixed)
        {
            yield return $"The run has not converged: each path keeps {unmixed} near a level of its own up to t = {TextPrinter.Number(plan.Horizon)}, so no numbers are given for it. There may be several long-run states, or a longer --time may be needed.";
        }

        if (Names(LongRun.HeavyTailed) is { } heavy)
        {
            var heaviest = states.MinBy(state => state.TailIndex)!;
            yield return $"The tails are too heavy: that of {heaviest.Name} falls like x^-{TextPrinter.Rounded(heaviest.TailIndex, 2)}, and below a power of about 2 the variance is infinite. "
                + $"Averages of it and of what it drives converge too slowly to trust, so only quantiles are given for {heavy}.";
        }

        foreach (var state in states.Where(state => state.Outcome == LongRun.Settled))
        {
            if (state.TailIndex < StateEstimator.LightTail)
            {
                yield return $"{state.Name} has a long tail (a power of about {TextPrinter.Rounded(state.TailIndex, 2)}), so its standard deviation is less certain than its standard error says.";
            }

            if (IsBiased(state))
            {
                yield return $"The step {TextPrinter.Number(plan.Dt)} moves the mean of {state.Name} by about {TextPrinter.Rounded(state.StepBias!.Value.Value, 2)}, which is more than its standard error. Use a shorter --dt to make full use of the paths.";
            }
        }

        foreach (var (flag, what) in new[] { (PathFlags.Negative, "went negative"), (PathFlags.Boundary, "reached zero in a compartment and were held there"), (PathFlags.Underflow, "had a state underflow to 0") })
        {
            if (samples.Count(flag) is > 0 and var count)
            {
                yield return $"{count} of {plan.Paths} paths {what}.";
            }
        }
    }

    private string? Names(params LongRun[] outcomes) => states.Where(state => outcomes.Contains(state.Outcome)).Select(state => state.Name).ToList() switch
    {
        [] => null,
        [var only] => only,
        var names => $"{string.Join(", ", names[..^1])} and {names[^1]}",
    };
}
