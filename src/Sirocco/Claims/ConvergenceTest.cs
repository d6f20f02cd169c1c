using Sirocco.Models;
using Sirocco.Symbolic;

namespace Sirocco.Claims;

/// <summary>Tests that paths tend to the endemic equilibrium, or to the disease-free one if there is none.</summary>
internal static class ConvergenceTest
{
    private const int Paths = 64;
    private const double Reached = 1e-5;
    private const double Rounding = 1e-9;

    public static Finding Run(Experiment experiment)
    {
        var (targets, name) = TargetsOf(experiment);
        var model = experiment.Model;
        if (experiment.IsRandom && targets.Select(target => Disturbance(model, target)).ToList() is var reasons && reasons.TrueForAll(reason => reason is not null))
        {
            return new Finding(ClaimVerdict.Refuted, $"No path can settle at the {name}: {reasons[0]} does not vanish there.");
        }

        var isEndemic = targets[0] != experiment.Analysis.DiseaseFree.Value;
        if (experiment.Analysis.Structure.Compartments.Infected.Length > 0 && experiment.Fate is { DiesOut: { } diesOut, IsFirm: true } fate && diesOut == isEndemic)
        {
            return new Finding(ClaimVerdict.Refuted, $"Paths do not tend to the {name}. {fate.Evidence}");
        }

        var names = targets[0].State.Keys.Where(state => targets.All(target => target.State.ContainsKey(state))).ToList();
        var paths = experiment.Start([.. names.Select(Symbol.State)], Paths);
        var population = Math.Max(names.Sum(state => Math.Abs(model[state]) + Math.Abs(targets[0].State[state])), double.Epsilon);
        var distance = double.NaN;
        foreach (var end in experiment.Stages())
        {
            paths.AdvanceTo(end);
            var values = names.Select((_, i) => paths.ReadAll(i)).ToList();
            var before = distance;
            distance = Enumerable.Range(0, paths.Count).Max(path => targets.Min(target => names.Select((state, i) => Apart(values[i][path], target.State[state])).Max()));
            if (distance <= Reached && before <= 100 * Reached && end >= 2 * experiment.LastChange)
            {
                return new Finding(
                    ClaimVerdict.Supported,
                    $"The {name} is reached, to a relative distance below {Wording.Number(Reached)}, in {(experiment.IsRandom ? "all " : "")}{paths.Description}.");
            }
        }

        var account = $"The relative distance from the {name} is still {Wording.Number(distance, 2)} in {paths.Description}.";
        return targets[0].NeutralDirections > 0 ? new Finding(ClaimVerdict.Inconclusive, $"{account} It is one of a line of equilibria, at any of which a path can stop.")
            : distance <= Reached ? new Finding(ClaimVerdict.Inconclusive, $"The {name} has only just been reached in {paths.Description}, or the model changes later than that.")
            : !experiment.IsRandom && targets.All(target => target.IsStable == false)
            ? new Finding(ClaimVerdict.Refuted, $"{account} It is unstable: an eigenvalue has the real part {Wording.Number(targets[0].Eigenvalues[0].Real)}.")
            : new Finding(ClaimVerdict.Inconclusive, account);

        double Apart(double value, double target) => Math.Abs(value - target) / (Math.Abs(target) > Rounding * population ? Math.Abs(target) : population);
    }

    /// <exception cref="ComputationException">The model has no equilibrium to converge to.</exception>
    public static (IReadOnlyList<Equilibrium> Targets, string Name) TargetsOf(Experiment experiment)
    {
        var analysis = experiment.Analysis;
        if (experiment.Model.Dynamics.Events.Any(each => each is TimedEvent { Period: not null }))
        {
            throw new ComputationException("The model has a repeated event, so it has no equilibrium to converge to.");
        }

        return analysis.Endemic().Required is [_, ..] endemic
            ? (endemic, analysis.Structure.Compartments.Infected.Length > 0 ? "endemic equilibrium" : "equilibrium")
            : ([analysis.DiseaseFree.Required], "disease-free equilibrium");
    }

    /// <returns>A Brownian or jump term that keeps moving a state at this equilibrium, in every regime; or null.</returns>
    public static string? Disturbance(Model model, Equilibrium target)
    {
        var dynamics = model.Dynamics;
        var terms = dynamics.States.Index().Where(each => target.State.ContainsKey(each.Item.Name)).SelectMany(each =>
            each.Item.Noise.Select((noise, j) => (Size: noise, Name: $"the noise d{dynamics.Brownians[j]} on {each.Item.Name}"))
                .Concat(dynamics.Jumps.Select(jump => (Size: jump.Rate * jump.Sizes[each.Index], Name: $"the jump d{jump.Name} of {each.Item.Name}"))));
        return terms.FirstOrDefault(term => !term.Size.Uses(Dependence.Time) && Enumerable.Range(0, Math.Max(1, dynamics.Regimes.Length)).All(regime => Moves(term.Size, regime))).Name;

        // What is left of a term that cancels there is far smaller than the term is a little way off.
        bool Moves(Expr size, int regime) => Math.Abs(At(size, regime, 1)) > 1e-4 * Math.Abs(At(size, regime, 1.01));

        double At(Expr size, int regime, double stretch) => size.WithoutDelays().Evaluate(leaf =>
            leaf.Uses(Dependence.State) ? stretch * target.State.GetValueOrDefault(((Symbol)leaf).Name, double.NaN)
            : leaf == Symbol.Regime ? regime
            : leaf.Uses(Dependence.Mark) ? 0.37
            : model.ValueOf(leaf));
    }
}
