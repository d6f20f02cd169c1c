using Sirocco.Models;

namespace Sirocco.Analysis;

/// <summary>
/// Asks the linearised equations about the place where surveyed paths have ended, which checks a verdict by simulation:
/// an infection that is gone must not be able to come back there, and one that stays under noise must be able to.
/// </summary>
internal sealed class EndState(ModelAnalysis analysis, double[] end, InvasionSettings settings)
{
    private readonly ModelStructure late = analysis.Late.Structure;

    /// <summary>
    /// The highest invasion rate there among the blocks that are still present; null if there is none.
    /// </summary>
    public Estimate? Rate => RateAt(end);

    /// <summary>
    /// A triggered event after which the infection would be gone, or unable to grow when rare; or null.
    /// </summary>
    public string? FatalEvent() => late.Dynamics.Events.OfType<TriggeredEvent>().FirstOrDefault(happening =>
    {
        var after = (double[])end.Clone();
        foreach (var change in happening.Assignments)
        {
            after[change.State] = analysis.Evaluate(change.Value.InRegime(0), [.. end, 0]);
        }

        return RateAt(after) is not var (rate, se) || rate <= se;
    })?.Label;

    private Estimate? RateAt(double[] point)
    {
        var lasting = late.Dynamics.Events.Where(each => each is not TimedEvent { Period: null });
        var restarted = late.Symbols.Zip(point).Where(each => double.IsFinite(each.Second))
            .Aggregate(analysis.Model, (model, state) => model.With(state.First.Name, state.Second));
        try
        {
            var invasion = new ModelAnalysis(restarted, late.With(late.Dynamics.With(events: lasting)))
                .InvasionWith(settings);
            return invasion.Value?.Blocks.Where(each => each.Block.States.Any(state => point[state] > 0))
                .MaxBy(each => each.Rate.Value)?.Rate;
        }
        catch (InputException)
        {
            // The event would take a compartment below zero there.
            return null;
        }
    }
}
