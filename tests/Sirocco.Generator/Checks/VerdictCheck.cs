namespace Sirocco.Generator;

/// <summary>The verdict of <c>analyze</c> is the fate of the reference's paths.</summary>
internal sealed class VerdictCheck : ICheck
{
    public const string Undecided = "undecided";

    public IEnumerable<Finding> Examine(Trial trial)
    {
        if (trial.File.Analysis is not { } analysis)
        {
            yield break;
        }

        if (analysis.Verdict == "imported" && !trial.Model.HasImports)
        {
            yield return Finding.Contradiction("verdict", $"analyze says imported, but the model has no imports");
        }

        var reference = trial.Reference;
        if (reference.IsSure && analysis.IsUndecided)
        {
            yield return Finding.Gap(Undecided, $"the reference says {reference.Fate}");
        }

        if (reference.IsSure && analysis.Fate is { } fate && fate != reference.Fate)
        {
            yield return Finding.Contradiction("verdict", $"analyze says {analysis}, the reference {reference.Fate}");
        }
    }
}
