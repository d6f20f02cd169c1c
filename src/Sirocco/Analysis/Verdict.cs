using System.Globalization;
using Sirocco.Models;
using Sirocco.Symbolic;

namespace Sirocco.Analysis;

/// <summary>What becomes of the disease in the long run.</summary>
internal enum Fate
{
    Extinct,
    Persistent,
    Undecided,

    /// <summary>There is no disease-free state.</summary>
    Imported,
}

/// <summary>Whether the disease dies out, and why, in sentences.</summary>
internal sealed record Verdict(Fate Fate, string Headline, string Reason)
{
    /// <summary>The rate is negative, yet even without noise a large outbreak can settle at a stable endemic state.</summary>
    public bool IsBistable { get; init; }

    /// <summary>The rate is positive, but nothing renews the susceptible, so the outbreak ends.</summary>
    public bool BurnsOut { get; init; }

    /// <summary>The fate as JSON and tables spell it.</summary>
    public string Word => Fate.ToString().ToLowerInvariant();

    /// <param name="invasion">The analysis's invasion rate, with whatever settings.</param>
    public static Verdict Of(ModelAnalysis analysis, Outcome<Invasion> invasion, CancellationToken cancellation = default)
    {
        if (!invasion.Exists)
        {
            var structure = analysis.Structure.Late.FirstOrDefault(analysis.Structure);
            return structure.Compartments.Infected.Length > 0 && Outcome.Of(() => (bool[])[structure.Rare.Imports.BringInfection(analysis.Leaf)]).Value is [true]
                ? new(Fate.Imported, "The disease cannot die out: it keeps being brought in.", invasion.Reason)
                : new(Fate.Undecided, "Analysis does not decide whether the disease dies out.", invasion.Reason);
        }

        var (result, r0) = (invasion.Value, analysis.Reproduction.Value?.R0);
        var longRun = result.Fastest.Block.Structure == analysis.Structure ? analysis : new ModelAnalysis(analysis.Model, result.Fastest.Block.Structure);
        var rate = result.Rate.Se > 0 ? WithError(result.Rate) : TextPrinter.Rounded(result.Rate.Value);
        var grows = double.IsInfinity(result.Rate.Value) ? "A rare infection fades faster than at any fixed rate" : $"A rare infection has the growth rate {rate}";
        var reason = r0 is not { } number ? $"{grows}."
            : Math.Abs(number - 1) > 1e-12 && Math.Sign(number - 1) == -result.Sign && result.Fastest.Block.Events.Length == 0
                ? $"Noise overturns what R0 = {Distinct(number)} suggests. {grows}, although without noise it would {(number > 1 ? "grow" : "fade")}."
                : result.Fastest.Block.Events is [var change, ..] ? $"R0 = {Distinct(number)} leaves out the event '{change.Label}'. {grows} with it."
                : $"{grows}, and R0 = {Distinct(number)}.";
        return Intervention(longRun, result) is { } happening
            ? new(Fate.Undecided, "The outcome depends on a triggered event.", $"{reason} But the event '{happening.Label}' changes what that rests on; simulate to see what follows.")
            : result.Sign < 0 ? Fading(longRun, reason, r0, cancellation)
            : BurningOut(longRun, result, reason, cancellation) ?? (result.Sign > 0 ? Spreading(longRun, reason, cancellation)
            : new(Fate.Undecided, result.Rate.Se > 0 ? "Too close to the threshold to tell." : "The model is exactly at its threshold.",
                result.Rate.Se > 0 ? $"{reason} The rate is within three standard errors of zero." : $"{reason} Terms of higher order decide."));
    }

    // Both end at the error's second digit.
    private static string WithError(Estimate rate) => 1 - Math.Floor(Math.Log10(rate.Se)) is >= 0 and <= 8 and var decimals
        ? string.Join(" ± ", new[] { rate.Value, rate.Se }.Select(each => each.ToString($"F{(int)decimals}", CultureInfo.InvariantCulture)))
        : $"{TextPrinter.Rounded(rate.Value)} ± {TextPrinter.Rounded(rate.Se, 2)}";

    // With enough digits to tell it from 1.
    private static string Distinct(double r0) => TextPrinter.Rounded(r0, Math.Abs(r0 - 1) is < 1e-3 and > 1e-12 ? 10 : 4);

    private static Verdict Fading(ModelAnalysis analysis, string reason, double? r0, CancellationToken cancellation)
    {
        var isBistable = !(r0 > 1) && analysis.Endemic(cancellation).Value?.Any(each => each.IsStable == true) == true;
        return isBistable
            ? new(Fate.Extinct, "A small outbreak dies out, but a large one can persist.",
                $"{reason} That is a local statement: the noise-free model also has a stable endemic equilibrium, so the outcome depends on the start.")
            { IsBistable = true }
            : new(Fate.Extinct, "The disease dies out.", reason);
    }

    // With contacts in proportion to I/N, infection can spread in a population that is itself dying out or growing.
    private static Verdict Spreading(ModelAnalysis analysis, string reason, CancellationToken cancellation)
    {
        var structure = analysis.Structure;
        return structure.Uninfected.Value is not { Unsteady: null } uninfected || analysis.RestOf(uninfected).Value is not { } rest || !Equilibria.IsDeserted(structure, rest)
            || !structure.Returns.Any(each => each.Origins.Length > 0) || uninfected.States.Any(structure.Rare.Blocks[0].HasJumps) || analysis.Endemic(cancellation).Value is not []
            ? new(Fate.Persistent, "The disease persists.", reason)
            : rest.Attracts ? new(Fate.Undecided, "Infection spreads, but the population is dying out.", $"{reason} Even without disease the uninfected dwindle to zero, and there is no endemic equilibrium.")
            : new(Fate.Persistent, "The disease spreads.", $"{reason} The population has no equilibrium, so this says nothing of the share that is infected in the end, or of whether the population survives.");
    }

    // Disease-free states form a continuum, infection moves the population along it, and there is nowhere else to settle.
    private static Verdict? BurningOut(ModelAnalysis analysis, Invasion invasion, string reason, CancellationToken cancellation)
    {
        var structure = analysis.Structure;
        if (structure.Uninfected.Value is not { } uninfected || structure.Whole.Value is not { } whole
            || uninfected.States.Any(invasion.Fastest.Block.HasJumps)
            || structure.Dynamics.Events.Any(each => each is not TimedEvent { Period: null } && each.Assignments.Any(change => whole.States.Contains(change.State))))
        {
            return null;
        }

        try
        {
            var levels = new VectorField(uninfected, analysis.Leaf, analysis.Start.Scales).Invariants.Count;
            if (levels == 0 || levels <= analysis.WholeField().Invariants.Count(total => !IsOfInfected(total))
                || (whole.Unsteady is null ? analysis.Endemic(cancellation).Required.Count : new EquilibriumSearch(analysis, analysis.WholeField(), cancellation).Run().Count) > 0)
            {
                return null;
            }
        }
        catch (ComputationException failure)
        {
            return new(Fate.Undecided, "An outbreak may grow and then burn out.", $"{reason} {failure.Message}");
        }

        var headline = invasion.Sign > 0 ? "An outbreak grows, and then burns out." : "The disease dies out.";
        return new(Fate.Extinct, headline, $"{reason} But it lowers the susceptible share for good, and there is no endemic equilibrium.") { BurnsOut = true };

        bool IsOfInfected(Invariant total) => structure.Compartments.Infected.Contains(whole.States[total.Pivot]);
    }

    // An event that reseeds a fading infection, or that changes for good what a growing one depends on.
    private static TriggeredEvent? Intervention(ModelAnalysis analysis, Invasion invasion)
    {
        var (structure, rare) = (analysis.Structure, analysis.Structure.Rare);
        return structure.Dynamics.Events.OfType<TriggeredEvent>().FirstOrDefault(each => each.Assignments.Any(change =>
            structure.Compartments.Infected.Contains(change.State) ? invasion.Sign < 0 ? !rare.WithoutInfection(change.Value).IsZero : change.Value.IsZero
            : invasion.Sign >= 0 && invasion.Fastest.Block.Drivers.Contains(change.State) && rare.Dynamics.States[change.State].OwnDrift.IsZero));
    }
}
