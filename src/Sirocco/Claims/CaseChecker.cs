using Sirocco.Analysis;
using Sirocco.Models;
using Sirocco.Simulation;
using Sirocco.Symbolic;

namespace Sirocco.Claims;

/// <summary>Checks claims at one set of values. What two claims have in common is computed once. It belongs to one thread.</summary>
internal sealed class CaseChecker(Model model, bool isWithoutNoise, long seed, CancellationToken cancellation)
{
    private readonly Experiment experiment = new(isWithoutNoise ? Experiment.WithoutNoise(model) : model, Simulator.HorizonOf(model, new RunSettings()), seed, cancellation);
    private readonly Dictionary<(ConclusionKind, Expr?, Comparison?), Finding> findings = [];

    public ClaimCase Check(Claim claim)
    {
        RunLimits.CheckSettings(new RunSettings(), experiment.Horizon);
        _ = model.InitialState();
        var hypotheses = claim.Hypotheses.Select(Evaluate).ToImmutableArray();
        return new ClaimCase(model, hypotheses, hypotheses.All(each => each.Holds == true) ? [.. claim.Conclusions.Select(Test)] : []);
    }

    private HypothesisValue Evaluate(Condition hypothesis)
    {
        var values = experiment.Model;
        try
        {
            var margin = Margins.Relative(hypothesis.Value, values);
            var sides = hypothesis.Comparison is { } comparison ? (values.Evaluate(comparison.Left), values.Evaluate(comparison.Right)) : ((double, double)?)null;
            return double.IsNaN(margin)
                ? new HypothesisValue(hypothesis, null, sides, "A side of it is not a number.")
                : new HypothesisValue(hypothesis, margin > 0, sides) { Parts = [.. hypothesis.Parts.Select(Evaluate)] };
        }
        catch (ComputationException noValue)
        {
            // A statement about the endemic equilibrium assumes that there is one.
            var lacksEndemic = hypothesis.Value.Nodes().Any(node => node is Query { Kind: QueryKind.Endemic }) && ModelAnalysis.Of(values).Endemic(cancellation).Value is [];
            return new HypothesisValue(hypothesis, lacksEndemic ? false : null, null, noValue.Message);
        }
    }

    private Finding Test(Conclusion conclusion)
    {
        var key = (conclusion.Kind, conclusion.Condition?.Value, conclusion.Condition?.Comparison);
        if (!findings.TryGetValue(key, out var finding))
        {
            var outcome = Outcome.Of(() => Run(conclusion));
            findings[key] = finding = outcome.Value ?? new Finding(ClaimVerdict.Inconclusive, outcome.Reason!);
        }

        return finding with { Text = conclusion.Text };
    }

    private Finding Run(Conclusion conclusion) => conclusion.Kind switch
    {
        ConclusionKind.Extinct or ConclusionKind.Persistent => experiment.Fate.Judge(claimedToDieOut: conclusion.Kind == ConclusionKind.Extinct),
        ConclusionKind.Stationary => SettlingTest.Stationary(experiment),
        ConclusionKind.Permanent => SettlingTest.Permanent(experiment),
        ConclusionKind.Converges => ConvergenceTest.Run(experiment),
        ConclusionKind.Always => AlwaysTest.Run(experiment, conclusion.Condition!),
        ConclusionKind.InMean => MeanTest.Run(experiment, conclusion.Condition!.Comparison!),
        _ => new BoundTest(experiment, conclusion.Condition!.Comparison!).Run(),
    };
}
