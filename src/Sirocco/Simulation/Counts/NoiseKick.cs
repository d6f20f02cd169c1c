namespace Sirocco.Simulation.Counts;

/// <summary>
/// Adds one step's Brownian noise to the background. If its bridge reaches a level that fires an event, the states
/// stop there for the event, and then take the rest of the noise.
/// </summary>
internal sealed class NoiseKick(CountSystem system, Population population, EventSchedule schedule)
{
    // How far past the level the states are put, in standard deviations of the step, so that the condition holds.
    private const double Overshoot = 1e-3;
    private const int Corrections = 6;

    private readonly double[] start = new double[system.Inputs.Length];
    private readonly double[] trial = new double[system.Inputs.Length];
    private readonly double[] direction = new double[system.Inputs.Length];
    private readonly double[] before = new double[system.Gaps.OutputCount];
    private readonly double[] gaps = new double[system.Gaps.OutputCount];
    private readonly Signs[] signs = new Signs[system.Gaps.OutputCount];

    public void Apply(Background background)
    {
        population.Point.CopyTo(start, 0);
        background.Kick(ref population.Random);
        system.Gaps.Evaluate(start, population.Values.Gaps, before);
        for (var level = 0; level < before.Length; level++)
        {
            var variance = FindDirection(background, level);
            var chance = BrownianBridge.CrossingChance(before[level], Gap(level, population.Point), variance);
            if (variance > 0 && before[level] != 0 && WouldFire(level) && population.Random.Uniform() < chance)
            {
                StopOn(level, variance, background);
                break;
            }
        }

        Array.Clear(population.PassedByNoise);
    }

    private static Signs SignOf(double gap) => new(gap < 0 ? 1UL : 0, gap == 0 ? 1UL : 0, gap > 0 ? 1UL : 0);

    private double Gap(int level, double[] point)
    {
        system.Gaps.Evaluate(point, population.Values.Gaps, gaps);
        return gaps[level];
    }

    /// <returns>The variance of the gap, which is also its change along <see cref="direction"/>.</returns>
    private double FindDirection(Background background, int level)
    {
        var variance = 0.0;
        Array.Clear(direction);
        for (var brownian = 0; brownian < system.Background!.BrownianCount; brownian++)
        {
            start.CopyTo(trial, 0);
            background.AddNoise(trial, brownian, Overshoot);
            var response = (Gap(level, trial) - before[level]) / Overshoot;
            background.AddNoise(direction, brownian, response);
            variance += response * response;
        }

        return variance;
    }

    private bool WouldFire(int level)
    {
        var any = false;
        for (var i = 0; i < signs.Length; i++)
        {
            signs[i] = SignOf(before[i]);
        }

        for (var trigger = 0; trigger < population.PassedByNoise.Length; trigger++)
        {
            signs[level] = SignOf(0);
            population.PassedByNoise[trigger] = Holds(trigger);
            signs[level] = SignOf(-before[level]);
            any |= (schedule.Held[trigger] & EventSchedule.OnePath) == 0
                && (population.PassedByNoise[trigger] || Holds(trigger));
        }

        return any;

        bool Holds(int trigger) => (system.Levels.Holds(trigger, signs) & EventSchedule.OnePath) != 0;
    }

    private void StopOn(int level, double variance, Background background)
    {
        var aim = -Math.Sign(before[level]) * Overshoot * Math.Sqrt(variance);
        var point = population.Point;
        start.CopyTo(trial, 0);
        for (var correction = 0; correction < Corrections; correction++)
        {
            var distance = (aim - Gap(level, trial)) / variance;
            foreach (var state in system.Background!.Noisy)
            {
                trial[state] = InRange(state, trial[state] + (distance * direction[state]));
            }
        }

        // A level that noise cannot reach, such as 0 under proportional noise, is not crossed.
        if (!(Gap(level, trial) * before[level] < 0))
        {
            return;
        }

        var rest = Array.ConvertAll(system.Background!.Noisy, state => point[state] - trial[state]);
        trial.CopyTo(point, 0);
        background.Restart();
        schedule.Fire(population.Tally.Time, population);
        foreach (var (state, change) in system.Background.Noisy.Zip(rest))
        {
            point[state] = InRange(state, point[state] + change);
        }

        background.Restart();
    }

    private double InRange(int state, double value) =>
        system.Dynamics.States[state].IsCompartment ? Math.Max(value, 0) : value;
}
