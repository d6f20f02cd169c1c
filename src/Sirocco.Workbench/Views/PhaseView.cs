namespace Sirocco.Workbench;

/// <summary>One state against another.</summary>
internal sealed class PhaseView : EnsembleView
{
    private const int ColumnsBesideFigure = 3;

    protected override RunSettings Adjust(Question question, RunSettings settings) => question.Model.StateNames.Count < 2
        ? throw new InputException("A phase plane needs two states, and this model has one.")
        : PhaseFigure.Suit(question.Model, settings);

    protected override Frame Draw(Question question, Ensemble ensemble, Ensemble? noiseFree, Frame frame, CancellationToken cancellation)
    {
        var states = ensemble.Model.StateNames;
        var y = Chosen("y") ?? ensemble.Model.Dynamics.States.Skip(1).LastOrDefault(state => state.IsInfected)?.Name ?? states[1];
        var x = Chosen("x") is { } chosen && chosen != y ? chosen : states.First(name => name != y);
        var isLog = question.Options.Flag("log");
        return frame with
        {
            Provenance = frame.Provenance.With("phase", $"{x},{y}").With("log", isLog),
            Figure = PhaseFigure.Of(ensemble, noiseFree, x, y, isLog, cancellation),
            Tables = [[.. frame.Tables[0].Select(row => row.Take(ColumnsBesideFigure).ToArray())]],
            Details = new JsonObject { ["x"] = x, ["y"] = y },
        };

        string? Chosen(string axis) => question.Options.Text(axis) is { } name && states.Contains(name) ? name : null;
    }
}
