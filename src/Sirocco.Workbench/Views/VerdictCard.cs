using Sirocco.Analysis;

namespace Sirocco.Workbench;

/// <summary>R0, the invasion rate and the verdict, as <c>sirocco analyze</c> gives them.</summary>
internal static class VerdictCard
{
    private const double PreviewEffort = 0.05;

    /// <param name="preview">Given a rough answer first, if the rate has to be simulated.</param>
    public static JsonObject Of(Question question, Action<JsonObject> preview, CancellationToken cancellation)
    {
        var analysis = ModelAnalysis.Of(question.Model);
        var settings = new InvasionSettings { Seed = question.Seed, Threads = question.Threads, Cancellation = cancellation };
        var invasion = analysis.InvasionWith(settings with { Effort = PreviewEffort });
        if (invasion.Value?.Blocks.Any(block => block.Method == InvasionMethod.Simulation) != false)
        {
            if (invasion.Exists)
            {
                preview(Describe(isFinal: false));
            }

            invasion = analysis.InvasionWith(settings);
        }

        return Describe(isFinal: true);

        JsonObject Describe(bool isFinal)
        {
            var verdict = FateFinder.Find(analysis, invasion, isFinal ? settings : settings with { Effort = PreviewEffort });
            return new JsonObject
            {
                ["isFinal"] = isFinal,
                ["verdict"] = verdict.Word,
                ["basis"] = verdict.BasisWord,
                ["headline"] = verdict.Headline,
                ["reason"] = verdict.Reason,
                ["r0"] = Numbers.Significant(analysis.Reproduction.Value?.R0 ?? double.NaN),
                ["whyNoR0"] = analysis.Reproduction.Reason,
                ["invasion"] = invasion.Value?.Rate is { Se: > 0 } rate ? Numbers.WithError(rate) : Numbers.Significant(invasion.Value?.Rate.Value ?? double.NaN),
                ["command"] = question.Provenance("analyze").With("seed", question.Seed == RunSettings.DefaultSeed ? null : (long?)question.Seed).CommandLine,
                ["location"] = question.Location,
            };
        }
    }
}
