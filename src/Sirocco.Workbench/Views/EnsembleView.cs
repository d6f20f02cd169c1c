using Sirocco.Models;
using Sirocco.Simulation;

namespace Sirocco.Workbench;

/// <summary>A view of <c>sirocco run</c>. It shows a few paths first and then ever more, each run beginning with the paths of the last.</summary>
internal abstract class EnsembleView : View
{
    // The previews together then add about a sixth to the work.
    private const int Growth = 8;

    public sealed override Frame Compute(Question question, Watcher watcher)
    {
        var settings = Adjust(question, SettingsOf(question));
        PageLimits.CheckWork(Simulator.HorizonOf(question.Model, settings), settings.Dt is > 0 and var dt ? dt : double.PositiveInfinity, settings.Paths);
        var plan = Simulator.Plan(question.Model, settings, watcher.Cancellation);
        PageLimits.CheckWork(plan.Horizon, plan.Dt, plan.Paths);

        var provenance = question.Provenance("run").With(plan, settings.Every);
        var warnings = new List<string>();
        Ensemble? noiseFree = null;
        var isSolved = plan.Method == Method.Ode;
        for (long paths = PathBlock.Lanes; watcher.Preview is { } preview && paths * Growth / 2 <= plan.Paths; paths *= Growth)
        {
            try
            {
                preview(Show(Simulator.Run(plan with { Paths = paths }, null, watcher.Cancellation)));
            }
            catch (ComputationException)
            {
                // The first paths may all fail where later ones do not.
            }
        }

        return Show(Simulator.Run(plan, new RunHooks { Progress = watcher.Progress }, watcher.Cancellation));

        Frame Show(Ensemble ensemble)
        {
            (noiseFree, isSolved) = (isSolved ? noiseFree : NoiseFree.Solve(ensemble, warnings.Add, watcher.Cancellation), true);
            var frame = Draw(question, ensemble, noiseFree, new Frame(provenance, Status(ensemble)));
            return frame with
            {
                Table = Finals(ensemble),
                Remarks = [.. Outbreaks(ensemble.Totals.Outbreaks)],
                Warnings = [.. ensemble.Warnings, .. warnings, .. frame.Warnings],
                Record = () => RunRecord.ToJson(ensemble, provenance),
            };
        }
    }

    /// <summary>Adds what this view needs of a run.</summary>
    protected abstract RunSettings Adjust(Question question, RunSettings settings);

    /// <summary>Adds the figure, and the options that make the command draw it.</summary>
    protected abstract Frame Draw(Question question, Ensemble ensemble, Ensemble? noiseFree, Frame frame);

    private static RunSettings SettingsOf(Question question) => new()
    {
        Time = question.Options.Number("time"),
        Dt = question.Options.Number("dt"),
        Paths = question.Paths ?? new RunSettings().Paths,
        Method = question.Options.Text("method") is { } name ? MethodNamed(name) : null,
        Seed = question.Seed,
        Threads = question.Threads,
    };

    private static Method MethodNamed(string name) => Enum.GetValues<Method>().Cast<Method?>().FirstOrDefault(each => each!.Value.Name() == name)
        ?? throw new InputException($"There is no method '{name}'. {Spelling.Hint(name, [.. Enum.GetValues<Method>().Select(each => each.Name())])}");

    private static string Status(Ensemble ensemble) => RunWords.Method(ensemble) + (ensemble.Dt is { } dt ? $", step {Numbers.Short(dt, 6)}" : "");

    private static string[][] Finals(Ensemble ensemble)
    {
        var corner = $"t = {Numbers.Short(ensemble.Plan.Horizon, 10)}";
        return ensemble.Paths == 1
            ? [[corner, "value"], .. ensemble.Names.Select(name => new[] { name, Numbers.Significant(ensemble.Final(name).Mean, 7) })]
            : [[corner, "mean ± se", "sd", "5%", "median", "95%"], .. ensemble.Names.Select(name => Row(name, ensemble.Final(name)))];

        static string[] Row(string name, Summary final) =>
            [name, Numbers.WithError(new Estimate(final.Mean, final.Se)), .. new[] { final.Sd, final.Q05, final.Median, final.Q95 }.Select(value => Numbers.Significant(value))];
    }

    private static IEnumerable<string> Outbreaks(OutbreakSummary? outbreaks) => outbreaks is null ? [] :
    [
        $"Probability of extinction by the horizon: {Numbers.WithError(outbreaks.Extinction)}",
        $"Probability of early extinction, with at most {Numbers.Short(outbreaks.EarlySize)} cases: {Numbers.WithError(outbreaks.EarlyExtinction)}",
    ];
}
