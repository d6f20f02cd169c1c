using Sirocco.Kernels.Scalar;
using Sirocco.Models;
using Sirocco.Symbolic;

namespace Sirocco.Simulation.Ode;

/// <summary>The noise-free solution, with error control. Its steps do not depend on the times at which it is read.</summary>
internal sealed class OdeEngine : Engine
{
    private const long MostSteps = 20_000_000;

    private readonly Dynamics dynamics;
    private readonly OdeSystem system;
    private readonly ScalarKernel outputs, assignments;

    public OdeEngine(Model model, EngineOptions options)
    {
        dynamics = model.Dynamics.WithoutNoise();
        var values = EventSchedule.Values(dynamics);
        system = new OdeSystem(dynamics, [.. options.Outputs, .. values]);
        outputs = ScalarKernel.Compile(options.Outputs, system.Inputs);
        assignments = ScalarKernel.Compile(values, system.Inputs);
    }

    /// <summary>The error allowed in one step, relative to each state.</summary>
    public double Tolerance { get; init; } = 1e-9;

    public override PathBlock CreateBlock(Stepping stepping) => new ScalarBlock(outputs.OutputCount, () => new Solution(this, stepping));

    private sealed class Solution(OdeEngine engine, Stepping stepping) : ScalarPath, IEventTarget
    {
        private readonly EventSchedule schedule = new(engine.dynamics.Events);
        private readonly double[] values = new double[engine.assignments.OutputCount];
        private double[] outputConstants = [], assignmentConstants = [];
        private double now;
        private long steps;

        public override PathFlags Flags => Solver.Flags;

        public override PathFailure? Failure => Solver.Failure;

        private OdeSolver Solver { get => field ?? throw new InvalidOperationException("The path has not been started."); set; }

        public override void Start(long seed, PathStart start)
        {
            var initial = start.Model.InitialState();
            (outputConstants, assignmentConstants, now, steps) = (engine.outputs.Bind(start.Model), engine.assignments.Bind(start.Model), 0, 0);
            Solver = new OdeSolver(engine.system, start.Model, stepping, engine.Tolerance);
            Solver.Restart(0, initial);
            schedule.Start(start.Model, stepping.Horizon);
            schedule.Fire(0, this);
        }

        public override void AdvanceTo(double time, CancellationToken cancellation)
        {
            now = time;
            var slack = EventSchedule.Slack(time);
            while (Failure is null && Solver.Time <= time + slack)
            {
                // What happens at the end of a step waits until that time is reached, since it replaces the step's piece.
                Solver.Settle();
                schedule.Fire(Solver.Time, this);
                if (Solver.Time >= time - slack)
                {
                    now = Solver.Time;
                    return;
                }

                cancellation.ThrowIfCancellationRequested();
                if (++steps > MostSteps)
                {
                    throw new ComputationException(
                        $"The solution reached only t = {TextPrinter.Rounded(Solver.Time)} within the limit of 20 million steps. Shorten the time, or look for a very fast oscillation or a very short lag.");
                }

                Solver.TryStep(Math.Min(schedule.Next, Math.Max(stepping.Horizon, time)));
            }
        }

        public override void Observe(Span<double> outputs) => engine.outputs.Evaluate(Solver.PointAt(now), outputConstants, outputs);

        public bool Holds(int trigger) => Solver.Holds(trigger);

        public bool Passed(int trigger) => Solver.Passed(trigger);

        public void Apply(ModelEvent happening, int firstValue)
        {
            engine.assignments.Evaluate(Solver.PointAt(Solver.Time), assignmentConstants, values);
            var state = Solver.State.ToArray();
            foreach (var (index, _) in happening.Assignments)
            {
                state[index] = EventSchedule.Checked($"The event '{happening.Label}'", engine.dynamics.States[index], state[index], values[firstValue++], Solver.Time);
            }

            Solver.Restart(Solver.Time, state);
        }
    }
}
