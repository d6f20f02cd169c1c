using Sirocco.Analysis;

namespace Sirocco.Workbench;

/// <summary>The long-run distribution, as <c>sirocco stationary</c> estimates it.</summary>
internal sealed class StationaryView : View
{
    private const int PreviewPaths = 256;

    public override Frame Compute(Question question, Watcher watcher)
    {
        var settings = question.Settings(StationaryRecord.DefaultPaths);
        if (settings.Paths >= 4 * PreviewPaths)
        {
            watcher.TryPreview(() => Estimate(settings with { Paths = PreviewPaths }, null));
        }

        return Estimate(settings, watcher.Progress);

        Frame Estimate(RunSettings run, Action<double>? progress)
        {
            var law = new StationarySearch(question.Model, run, progress, watcher.Cancellation)
            {
                MayUseFewerPaths = question.Options.Number("paths") is null,
            }.Run();
            var provenance = question.Provenance("stationary").With(law);
            return new Frame(provenance, law.Headline.TrimEnd('.'))
            {
                Figure = StationaryFigure.Of(law),
                Tables =
                [
                    [[.. StationaryRecord.MomentHeaders], .. law.States.Select(StationaryRecord.MomentRow)],
                    [[.. StationaryRecord.QuantileHeaders], .. law.States.Select(state => StationaryRecord.QuantileRow(state, law))],
                ],
                Remarks = [StationaryRecord.Sampling(law) + ".", StationaryRecord.Note(law)],
                Warnings = [.. law.Warnings, .. StationaryFigure.Omissions(law)],
                Record = () => StationaryRecord.ToJson(law, provenance),
            };
        }
    }
}
