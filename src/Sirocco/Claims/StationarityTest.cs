using Sirocco.Analysis;

namespace Sirocco.Claims;

/// <summary>Tests that the disease stays and the law settles, by the test that <c>stationary</c> uses.</summary>
internal static class StationarityTest
{
    private const int Paths = 256;

    public static Finding Run(Experiment experiment)
    {
        var analysis = experiment.Analysis;
        if (analysis.NamesInfected && FateTest.UnlessAllStay(experiment) is { } finding)
        {
            return finding;
        }

        if (!analysis.Timeline.EndsSteady)
        {
            return new Finding(ClaimVerdict.Inconclusive, new NeverSteady());
        }

        var settings = new RunSettings { Paths = Paths, Seed = experiment.Settings.Seed, Threads = 1 };
        var law = new LawSampler(
            experiment.Outlook, settings, mayUseFewerPaths: true, null, experiment.Settings.Cancellation).Run();
        ImmutableArray<string> unsettled =
            [.. experiment.Model.StateNames.Where((_, i) => !HasSettled(law, i, experiment.IsRandom))];
        var reach = new Reach(law.Plan.Paths, law.Plan.Horizon, law.Plan.Dt);
        return new Finding(unsettled.IsEmpty
            ? ClaimVerdict.Supported
            : ClaimVerdict.Inconclusive, new ByLaw(experiment.Outlook.Fate, reach, unsettled));
    }

    // Without noise, the law of a cycle repeats but never settles.
    private static bool HasSettled(SampledLaw law, int state, bool isRandom) => law.Outcomes[state] switch
    {
        LongRun.Settled => !law.IsBrief && (isRandom || Settling.Of(law.Samples.States[state]).IsAtRest),
        LongRun.DiesOut => !isRandom,
        _ => false,
    };
}
