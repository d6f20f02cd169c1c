namespace Sirocco.Generator;

/// <summary>The judgements of <c>check</c> agree with the reference, with <c>analyze</c> and with each other.</summary>
internal sealed class ClaimCheck : ICheck
{
    public IEnumerable<Finding> Examine(Trial trial)
    {
        var judgements = trial.File.Judgements;
        var judged = trial.Claims.Where(claim => judgements.ContainsKey(claim.Name)).ToList();
        foreach (var claim in judged)
        {
            if ((claim.Measured ?? claim.TruthGiven(trial.Reference.Fate)) is { } truth
                && truth != judgements[claim.Name])
            {
                var kind = truth ? "true-claim-refuted" : "false-claim-supported";
                yield return Finding.Contradiction(kind, $"{Judgement(claim)}");
            }
        }

        if (trial.File.Analysis is { Fate: { } fate } analysis && RulingOut(fate) is { } dissent)
        {
            yield return Finding.Contradiction("check-against-analyze", $"{analysis}, but {Judgement(dissent)}");
        }

        if (RulingOut(Fate.DiesOut) is { } one && RulingOut(Fate.Persists) is { } other)
        {
            yield return Finding.Contradiction("check-against-itself", $"{Judgement(one)}, but {Judgement(other)}");
        }

        Claim? RulingOut(Fate outcome) => judged.Find(claim => claim.TruthGiven(outcome) == !judgements[claim.Name]);

        string Judgement(Claim claim) =>
            $"{claim.Statement(trial.File.Units)} is {(judgements[claim.Name] ? "supported" : "refuted")}";
    }
}
