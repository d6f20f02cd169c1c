namespace Sirocco.Workbench;

/// <summary>The states over time.</summary>
internal sealed class PathsView : EnsembleView
{
    protected override RunSettings Adjust(Question question, RunSettings settings) => settings with { KeepPaths = EnsembleFigure.SamplePaths };

    protected override Frame Draw(Question question, Ensemble ensemble, Ensemble? noiseFree, Frame frame, CancellationToken cancellation)
    {
        var (isLog, states) = (question.Options.Flag("log"), ensemble.Model.StateNames);
        var only = question.Options.Text("show") is { } name && states.Contains(name) ? name : null;
        return frame with
        {
            Provenance = frame.Provenance.With("show", only).With("log", isLog),
            Figure = EnsembleFigure.Of(ensemble, noiseFree, only is null ? null : [only], isLog),
            Warnings = only is null && states.Count > EnsembleFigure.MostPanels
                ? [.. frame.Warnings, $"The figure has room for the first {EnsembleFigure.MostPanels} of {states.Count} states."]
                : frame.Warnings,
        };
    }
}
