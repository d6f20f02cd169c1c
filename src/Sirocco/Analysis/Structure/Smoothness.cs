using Sirocco.Symbolic;

namespace Sirocco.Analysis;

/// <summary>Checks that a block's terms are linear while infection is rare, as R0 and the invasion rate assume.</summary>
internal sealed class Smoothness
{
    private readonly InfectedBlock block;
    private readonly Suspect[] drifts;
    private readonly Suspect[] noises;
    private readonly string? countedJump;

    public Smoothness(InfectedBlock block)
    {
        this.block = block;
        var (dynamics, zeroed) = (block.Structure.Dynamics, block.Rare.WithoutInfection);
        drifts = [.. block.States.Select((state, i) => new Suspect($"The drift of {dynamics.States[state].Name}", dynamics.Drift[state], block.AsWritten[i])).Where(IsDoubtful)];
        noises = [.. block.States.SelectMany((state, i) => dynamics.States[state].Noise
            .Select((term, k) => new Suspect($"The noise d{dynamics.Brownians[k]} on {dynamics.States[state].Name}", term, block.Noise[i][k]))).Where(IsDoubtful)];
        countedJump = dynamics.Jumps.FirstOrDefault(jump =>
            zeroed(jump.Rate).IsZero && !block.Rare.Linear(jump.Rate).IsZero && block.States.Any(i => !zeroed(jump.Sizes[i]).IsZero))?.Name;
    }

    /// <exception cref="ComputationException">A drift is not linear near zero infection at this disease-free point.</exception>
    public void RequireOfDrift(Func<Expr, double> leaf, double[] point) => Require(drifts, leaf, point, "");

    /// <exception cref="ComputationException">The drift, a noise or a jump is not.</exception>
    public void RequireOfAll(Func<Expr, double> leaf, double[] point)
    {
        RequireOfDrift(leaf, point);
        Require(noises, leaf, point, " Noise that outweighs the drift there, as demographic noise does, can end a small outbreak whatever R0 is; simulate to see how often.");
        if (countedJump is not null)
        {
            throw new ComputationException($"The jumps of {countedJump} keep their size as infection becomes rare, so it has no steady growth rate. Simulate to see how often it dies out.");
        }
    }

    private static bool IsDoubtful(Suspect suspect) => suspect.Full.Nodes().Concat(suspect.Linear.Nodes()).Any(node =>
        node is Call { Function: Function.If or Function.Min or Function.Max or Function.Abs or Function.Floor or >= Function.Less } && node.Uses(Dependence.State | Dependence.Past)
        || node is Power { Base.IsZero: true } || !double.IsFinite(Product.CoefficientOf(node)));

    private void Require(Suspect[] suspects, Func<Expr, double> leaf, double[] point, string advice)
    {
        foreach (var suspect in suspects)
        {
            var regimes = suspect.Full.Uses(Dependence.Regime) ? block.Structure.Dynamics.Regimes.Length : 1;
            if (Enumerable.Range(0, 2 * regimes).Any(trial => !IsLinear(suspect, leaf, point, trial / 2, trial % 2 == 0 ? 1.9 : 0.53)))
            {
                throw new ComputationException($"{suspect.Name} has no finite derivative at zero infection, so the model cannot be linearised there.{advice}");
            }
        }
    }

    // A small amount shows a jump at zero, and a tiny one shows that a power such as I^1.1 is negligible.
    private bool IsLinear(Suspect suspect, Func<Expr, double> leaf, double[] point, int regime, double tilt)
    {
        var slope = At(suspect.Linear, 1);
        var size = Sum.TermsOf(suspect.Linear.Expand()).Sum(term => Math.Abs(At(term, 1)));
        return double.IsFinite(slope) && ((double[])[1e-8, 1e-150]).Any(amount => Math.Abs((At(suspect.Full, amount) / amount) - slope) <= (1e-4 * size) + 1e-12);

        double At(Expr expr, double amount) => expr.Evaluate(node =>
            node == Symbol.Regime ? regime
            : node == Symbol.Time ? 0.37
            : node.IsFixed ? leaf(node)
            : block.Structure.Symbols.IndexOf(node is Past past ? past.State : (Symbol)node) is var state && Array.IndexOf(block.States, state) is >= 0 and var position
                ? amount * Math.Pow(tilt, position % 4)
                : point[state]);
    }

    private sealed record Suspect(string Name, Expr Full, Expr Linear);
}
