using Sirocco.Analysis;
using Sirocco.Symbolic;

namespace Sirocco.Claims;

/// <summary>Tests that paths tend to the endemic equilibrium, or to the disease-free one if there is none.</summary>
internal static class ConvergenceTest
{
    /// <summary>The relative distance at which an equilibrium counts as reached.</summary>
    public const double Reached = 1e-5;

    private const int Paths = 64;

    // A window earlier, paths that converge were already this near.
    private const double Near = 100 * Reached;

    // What is left of a term that cancels at an equilibrium is below this share of its size a percent away.
    private const double Cancelled = 1e-4;
    private const double PercentAway = 1.01;
    private const double UsualMark = 0.37;

    public static Finding Run(Experiment experiment)
    {
        var (targets, kind) = TargetsOf(experiment);
        var disturbances = targets.Select(target => Disturbance(experiment, target, kind)).ToList();
        if (experiment.IsRandom && disturbances.TrueForAll(each => each is not null))
        {
            return new Finding(ClaimVerdict.Refuted, disturbances[0]!);
        }

        if (kind != TargetKind.Any && experiment.Fate is { Fate: not Fate.Undecided, IsVacuous: false } fate
            && (fate.Persists != (kind == TargetKind.Endemic)
                || (fate.Survey?.ShareAsHostsVanish is not null && HasHosts())))
        {
            return new Finding(ClaimVerdict.Refuted, new OtherFate(kind, fate));
        }

        var (approach, distance, reach) = Follow(experiment, targets);
        var growth = targets[0].Eigenvalues is [var leading, ..] ? leading.Real : double.NaN;
        var verdict = approach switch
        {
            Approach.Reached => ClaimVerdict.Supported,
            Approach.Unstable => ClaimVerdict.Refuted,
            _ => ClaimVerdict.Inconclusive,
        };
        return new Finding(verdict, new ByDistance(kind, approach, distance, reach, growth));

        bool HasHosts() => experiment.Analysis.Structure.Compartments.Susceptible.Any(i => targets[0].Point[i] > 0);
    }

    /// <summary>The equilibria of the equations after their last change.</summary>
    /// <exception cref="ComputationException">The model has no equilibrium to converge to.</exception>
    public static (IReadOnlyList<Equilibrium> Targets, TargetKind Kind) TargetsOf(Experiment experiment)
    {
        var late = experiment.Analysis.Late;
        if (!late.Timeline.EndsSteady)
        {
            throw new ComputationException(
                "The model has seasons or a repeated event, or never stops changing, so it has no equilibrium to "
                + "converge to.");
        }

        return late.Endemic().Required is [_, ..] endemic
            ? (endemic, late.NamesInfected ? TargetKind.Endemic : TargetKind.Any)
            : ([late.DiseaseFree.Required], TargetKind.DiseaseFree);
    }

    /// <returns>
    /// A Brownian or jump term that keeps moving a state at this equilibrium, in every regime; or null.
    /// </returns>
    public static Disturbed? Disturbance(Experiment experiment, Equilibrium target, TargetKind kind)
    {
        var dynamics = experiment.Analysis.Late.Structure.Dynamics;
        var regimes = Enumerable.Range(0, Math.Max(1, dynamics.Regimes.Length));
        foreach (var (i, state) in dynamics.States.Index().Where(each => target.State.ContainsKey(each.Item.Name)))
        {
            var terms = state.Noise.Select((noise, k) => (Size: noise, Name: dynamics.Brownians[k], IsJump: false))
                .Concat(dynamics.Jumps.Select(jump => (Size: jump.Rate * jump.Sizes[i], jump.Name, IsJump: true)));
            foreach (var term in terms.Where(term => regimes.All(regime => Moves(term.Size, regime))))
            {
                return new Disturbed(kind, term.Name, term.IsJump, state.Name);
            }
        }

        return null;

        bool Moves(Expr size, int regime) =>
            Math.Abs(At(size, regime, 1)) > Cancelled * Math.Abs(At(size, regime, PercentAway));

        double At(Expr size, int regime, double stretch) => size.WithoutDelays().Evaluate(leaf => leaf switch
        {
            Symbol { Dependence: Dependence.State } state =>
                stretch * target.State.GetValueOrDefault(state.Name, double.NaN),
            _ when leaf == Symbol.Regime => regime,
            _ => leaf.Uses(Dependence.Mark) ? UsualMark : experiment.Model.ValueOf(leaf),
        });
    }

    private static (Approach Approach, double Distance, Reach Reach) Follow(
        Experiment experiment, IReadOnlyList<Equilibrium> targets)
    {
        // A clock has no place in an equilibrium, and a total that an event has moved has no known one.
        var clocks = Simulation.Clocks.Candidates(experiment.Model.Dynamics)
            .Select(i => experiment.Model.StateNames[i]);
        var names = targets[0].State.Keys.Except(clocks)
            .Where(name => targets.All(each => each.State.ContainsKey(name))).ToList();
        var paths = experiment.Start(experiment.Watching([.. names.Select(Symbol.State)]), Paths);

        // A state that tends to zero is judged against the largest size that it has had.
        var sizes = names.ConvertAll(name => Math.Abs(experiment.Model[name]));
        var distance = double.NaN;
        foreach (var end in experiment.Stages())
        {
            paths.AdvanceTo(end);
            var values = names.Select((_, i) => paths.ReadAll(i)).ToList();
            sizes = [.. sizes.Select((size, i) => Math.Max(size, values[i].Max(Math.Abs)))];
            var before = distance;
            distance = Enumerable.Range(0, paths.Count).Max(path => targets.Min(target =>
                names.Select((name, i) => Apart(values[i][path], target.State[name], sizes[i])).Append(0).Max()));
            if (distance <= Reached && before <= Near && end >= 2 * experiment.Scales.LastChange)
            {
                return (Approach.Reached, distance, paths.Reach);
            }
        }

        var approach = distance switch
        {
            _ when targets[0].NeutralDirections > 0 => Approach.OnLine,
            <= Reached => Approach.OnlyJustReached,
            _ when !experiment.IsRandom && AreAllUnstable(experiment, targets) => Approach.Unstable,
            _ => Approach.StillAway,
        };
        return (approach, distance, paths.Reach);

        static double Apart(double value, double target, double size) =>
            value == target ? 0 : Math.Abs(value - target) / (target != 0 ? Math.Abs(target) : size);
    }

    // After an event, the paths may have other totals than those at which the equilibria were sought.
    private static bool AreAllUnstable(Experiment experiment, IReadOnlyList<Equilibrium> targets) =>
        targets.All(target => target.IsStable == false) && experiment.Analysis.Late.Structure.Dynamics.Events.IsEmpty;
}
