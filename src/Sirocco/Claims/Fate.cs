namespace Sirocco.Claims;

/// <summary>What becomes of the disease, from the model's own initial state.</summary>
/// <param name="DiesOut">Null when the evidence does not decide it.</param>
/// <param name="IsFirm">False when the evidence may support a claim, but is too weak to refute one.</param>
internal sealed record Fate(bool? DiesOut, string Evidence, bool IsFirm = true)
{
    /// <summary>The slope of the logarithm of the infection as it dies out, where that is the invasion rate.</summary>
    public Estimate? Decay { get; init; }

    /// <summary>The finding on a claim that the disease dies out, or that it does not.</summary>
    public Finding Judge(bool claimedToDieOut) => new(
        DiesOut == claimedToDieOut ? ClaimVerdict.Supported : DiesOut is not null && IsFirm ? ClaimVerdict.Refuted : ClaimVerdict.Inconclusive,
        Evidence);
}
