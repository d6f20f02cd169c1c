using Sirocco.Kernels.Vectors;
using Sirocco.Simulation;
using Sirocco.Simulation.Stepped;
using static Sirocco.Benchmarks.Measure;

namespace Sirocco.Benchmarks;

/// <summary>CPU time on one core beside hand-written code.</summary>
internal static class Speed
{
    /// <summary>The workload of the baselines, typed as a user would.</summary>
    public static Model W1 { get; } = Model.Parse("""
        param Lambda = 20, mu = 0.5, alpha = 0.6, lambda = 0.08, eta = 3.8, beta1 = 0.1, beta2 = 0.08, b = 30
        param sigma1 = 0.001, sigma2 = 0.01, sigma3 = 0.003, sigma4 = 0.004
        state S = 15, I = 5, R = 1
        brownian B1, B2, B3, B4
        let contact(x) = beta1 - beta2*x/(b + x)
        dS = (Lambda - mu*S - contact(I)*S*I + eta*R) dt + sigma1*S dB1 - sigma4*S*I dB4
        dI = (contact(I)*S*I - (mu + alpha + lambda)*I) dt + sigma2*I dB2 + sigma4*S*I dB4
        dR = (lambda*I - (mu + eta)*R) dt + sigma3*R dB3
        """);

    public static Model Delayed { get; } = Model.Load("kouyate-2025").WithScenario("fig3").With("sigma", 0.01);

    public static void Run(Programs programs)
    {
        Table("Speed on one core", "Work", "ns a path and step, or an event", "Speed over C++");
        var (euler, positive) = (Plan(W1, Method.Euler), Plan(W1, Method.Positive));
        Compare(
            ("W1, C++ Euler", () => programs.Reported("ns_per_path_step", "w1", "512")),
            ("W1, NumPy Euler", () => programs.Has("python") ? programs.Reported("ns_per_path_step", "python", programs.PathOf("w1_numpy.py"), "1000") : double.NaN),
            ("W1, `euler`", NanosecondsAStep(euler)),
            ("W1, `milstein`", NanosecondsAStep(Plan(W1, Method.Milstein))),
            ("W1, `positive`", NanosecondsAStep(positive)),
            ("W1, the built-in model, `positive`", NanosecondsAStep(Plan(Model.Load("nzi-2019").WithScenario("fig4"), Method.Positive))),
            ("W1, its four normals alone", NormalsAlone),
            ("W1, Euler's arithmetic alone (the floor)", () => ArithmeticAlone(euler)));
        Compare(
            ("Delay of 500 steps, C++ Euler", () => programs.Reported("ns_per_path_step", "delay", "512")),
            ("Delay of 500 steps, `euler`", NanosecondsAStep(Plan(Delayed, Method.Euler))),
            ("Delay of 500 steps, `positive`", NanosecondsAStep(Plan(Delayed, Method.Positive))));
        Compare(
            ("SIR events, C++ direct method", () => programs.Reported("ns_per_event", "sir_direct", "200")),
            ("SIR events, `exact`", ExactEvents()));
    }

    private static void Compare(params (string Name, Func<double> Nanoseconds)[] contenders)
    {
        var times = InTurn([.. contenders.Select(each => each.Nanoseconds)]);
        foreach (var ((name, _), time) in contenders.Zip(times))
        {
            Row(double.IsNaN(time) ? [name, "not installed", ""] : [name, $"{time:F2}", $"{times[0] / time:F2}"]);
        }
    }

    private static Func<double> ExactEvents()
    {
        var sir = Model.Parse("param beta = 0.5, gamma = 0.25, N = 100000; state S = 99900, I = 100, R = 0; infected I; S -> I : beta/N*S*I; I -> R : gamma*I");
        var plan = Simulator.Plan(sir, new RunSettings { Method = Method.Exact, Paths = 256, Time = 200, Every = 200, Threads = 1 }, default);
        var run = Simulator.Run(plan, null, default);
        return () => Seconds(plan)() * 1e9 / (plan.Paths * (sir["S"] - run.Final("S").Mean + run.Final("R").Mean));
    }

    private static unsafe double NormalsAlone()
    {
        var stream = new BrownianPaths(4, 1, VectorWidth.Best);
        Enumerable.Range(0, PathBlock.Lanes).ToList().ForEach(lane => stream.Seed(lane, 1, lane));
        return NanosecondsALane(() => stream.WholeStep(PathBlock.Lanes));
    }

    private static unsafe double ArithmeticAlone(RunPlan plan)
    {
        var engine = (VectorEngine)plan.Engine;
        var (rows, zeros) = (new RowBuffer(engine.RowCount), new RowBuffer(engine.Noises));
        foreach (var (row, value) in engine.Inputs.Select(input => (input.Value, plan.Model.Evaluate(input.Key)))
            .Concat(engine.Layout.States.Zip(plan.Model.InitialState())).Append((engine.Layout.Dt, plan.Dt)))
        {
            rows[row].Fill(value);
        }

        engine.Prepare.Run(rows, PathBlock.Lanes);
        return NanosecondsALane(() => engine.Step.Run(rows, PathBlock.Lanes, 0, zeros.Address()));
    }

    private static double NanosecondsALane(Action step)
    {
        const int Steps = 2_000_000;
        return CpuSeconds(() =>
        {
            for (var i = 0; i < Steps; i++)
            {
                step();
            }
        }) * 1e9 / Steps / PathBlock.Lanes;
    }
}
