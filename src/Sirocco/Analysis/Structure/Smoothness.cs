using Sirocco.Models;
using Sirocco.Symbolic;

namespace Sirocco.Analysis;

/// <summary>
/// Checks that a block's terms are linear while infection is rare, as R0 and the invasion rate assume.
/// </summary>
internal sealed class Smoothness
{
    // Shares of the population. A small amount of infection keeps its digits in 1 - exp(-I), and a tiny one shows that
    // a power such as I^1.1 is negligible. A jump at zero shows at both.
    private const double SmallShare = 1e-8;
    private const double TinyShare = 1e-150;

    // How far a difference quotient may be from the slope, as a share of the slope's terms.
    private const double Tolerance = 1e-4;

    // In units of the block's own time. It is not round, so that no season is at a zero.
    private const double TrialTime = 0.37;

    // The compartments get amounts in these ratios, so that each is tried both above and below its neighbour.
    private const double RisingTilt = 1.9;
    private const double FallingTilt = 0.53;
    private const int TiltCycle = 4;

    private const string NoiseAdvice =
        " Noise that outweighs the drift there, as demographic noise does, can end a small outbreak whatever R0 is; "
        + "simulate to see how often.";

    // A guess serves if it is right to within four decades.
    private static readonly double[] PopulationGuesses = [1, 1e-6, 1e6, 1e-12, 1e12];

    private readonly InfectedBlock block;
    private readonly Term[] drifts;
    private readonly Term[] noises;
    private readonly string? countedJump;

    public Smoothness(InfectedBlock block)
    {
        this.block = block;
        drifts = [.. block.States.Select(DriftOf).Where(IsDoubtful)];
        noises = [.. block.States.SelectMany(NoisesOf).Where(IsDoubtful)];
        countedJump = Dynamics.Jumps.FirstOrDefault(KeepsItsSize)?.Name;
    }

    private Dynamics Dynamics => block.Structure.Dynamics;

    /// <exception cref="ComputationException">A drift is not linear near zero infection at this point.</exception>
    public void RequireOfDrift(Func<Expr, double> leaf, double[] point) => Require(drifts, leaf, point, "");

    /// <exception cref="ComputationException">The drift, a noise or a jump is not.</exception>
    public void RequireOfAll(Func<Expr, double> leaf, double[] point)
    {
        RequireOfDrift(leaf, point);
        Require(noises, leaf, point, NoiseAdvice);
        if (countedJump is not null)
        {
            throw new ComputationException(
                $"The jumps of {countedJump} keep their size as infection becomes rare, "
                + "so it has no steady growth rate. Simulate to see how often it dies out.");
        }
    }

    private static bool IsDoubtful(Term term) =>
        term.Full.Nodes().Concat(term.Linear.Nodes()).Any(node => IsKinkOrStep(node) || IsSingular(node));

    private static bool IsKinkOrStep(Expr node) =>
        node is Call call
        && call.Function is Function.If or Function.Min or Function.Max or Function.Abs or Function.Floor
            or >= Function.Less
        && node.Uses(Dependence.State | Dependence.Past);

    private static bool IsSingular(Expr node) =>
        node is Power { Base.IsZero: true } || !double.IsFinite(Product.CoefficientOf(node));

    private Term DriftOf(int state, int position) =>
        new($"The drift of {Dynamics.States[state].Name}", Dynamics.Drift[state], block.AsWritten[position]);

    private IEnumerable<Term> NoisesOf(int state, int position) => Dynamics.States[state].Noise.Select((noise, k) =>
        new Term(
            $"The noise d{Dynamics.Brownians[k]} on {Dynamics.States[state].Name}", noise, block.Noise[position][k]));

    // Such a jump arrives in proportion to the infection, and moves whole individuals.
    private bool KeepsItsSize(JumpProcess jump) =>
        block.Rare.WithoutInfection(jump.Rate).IsZero
        && !block.Rare.Linear(jump.Rate).IsZero
        && block.States.Any(state => !block.Rare.WithoutInfection(jump.Sizes[state]).IsZero);

    private void Require(Term[] terms, Func<Expr, double> leaf, double[] point, string advice)
    {
        foreach (var term in terms)
        {
            var regimes = term.Full.Uses(Dependence.Regime) ? Dynamics.Regimes.Length : 1;
            var time = term.Full.Uses(Dependence.Time) ? TrialTime * TimeScale(leaf, point) : 0;
            for (var regime = 0; regime < regimes; regime++)
            {
                var trial = new Trial(leaf, point, time, regime, RisingTilt);
                if (!IsLinear(term, trial) || !IsLinear(term, trial with { Tilt = FallingTilt }))
                {
                    throw new ComputationException(
                        $"{term.Name} has no finite derivative at zero infection, "
                        + $"so the model cannot be linearised there.{advice}");
                }
            }
        }
    }

    private double TimeScale(Func<Expr, double> leaf, double[] point)
    {
        var rate = Turnover.Of(block, leaf, point);
        return rate > 0 ? 1 / rate : 1;
    }

    private double UninfectedPopulation(double[] point)
    {
        var total = 0.0;
        for (var state = 0; state < Dynamics.States.Length; state++)
        {
            if (Dynamics.States[state].IsCompartment && !block.States.Contains(state))
            {
                total += point[state];
            }
        }

        return total;
    }

    private bool IsLinear(Term term, Trial trial)
    {
        var slope = ValueOf(term.Linear, trial, 1);
        if (!double.IsFinite(slope))
        {
            return false;
        }

        var size = Sum.TermsOf(term.Linear.Expand()).Sum(each => Math.Abs(ValueOf(each, trial, 1)));
        var population = UninfectedPopulation(trial.Point);
        if (population > 0)
        {
            return IsLinearIn(population);
        }

        // Nothing gives a size, so many are tried. A jump would pass beside a large one, and is ruled out first:
        // rounding can lose the slope's terms, but cannot add to them.
        if (size > 0 && QuotientError(TinyShare) > 2 * size)
        {
            return false;
        }

        foreach (var guess in PopulationGuesses)
        {
            if (IsLinearIn(guess))
            {
                return true;
            }
        }

        return false;

        bool IsLinearIn(double people)
        {
            var smallError = QuotientError(SmallShare * people);
            if (smallError <= Tolerance * size)
            {
                return true;
            }

            // Where the slope has no terms to compare with, it is enough that the error shrinks with the amount.
            var yardstick = double.IsFinite(smallError) ? size + smallError : size;
            return QuotientError(TinyShare * people) <= Tolerance * yardstick;
        }

        double QuotientError(double amount) => Math.Abs((ValueOf(term.Full, trial, amount) / amount) - slope);
    }

    private double ValueOf(Expr expr, Trial trial, double amount) => expr.Evaluate(node =>
    {
        if (node == Symbol.Regime)
        {
            return trial.Regime;
        }

        if (node == Symbol.Time)
        {
            return trial.Time;
        }

        if (node.IsFixed)
        {
            return trial.Leaf(node);
        }

        var state = block.Structure.Symbols.IndexOf(node is Past past ? past.State : (Symbol)node);
        var position = Array.IndexOf(block.States, state);
        return position < 0 ? trial.Point[state] : amount * Math.Pow(trial.Tilt, position % TiltCycle);
    });

    /// <summary>A drift or a noise as written, beside its part of first order in the infection.</summary>
    private sealed record Term(string Name, Expr Full, Expr Linear);

    /// <summary>Where a term is evaluated, but for the amount of infection.</summary>
    private readonly record struct Trial(Func<Expr, double> Leaf, double[] Point, double Time, int Regime, double Tilt);
}
