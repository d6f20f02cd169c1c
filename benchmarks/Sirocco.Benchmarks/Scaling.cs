using Sirocco.Simulation;
using static Sirocco.Benchmarks.Measure;

namespace Sirocco.Benchmarks;

/// <summary>What a change in the work does to its cost.</summary>
internal static class Scaling
{
    public static void Run()
    {
        Table("Scaling", "Change", "Cost after, over cost before");
        var (w1, dying) = (Speed.W1, Model.Load("nzi-2019").WithScenario("fig1"));
        Ratio("I underflows, `positive`", Plan(w1, Method.Positive), Plan(dying, Method.Positive));
        Ratio("I underflows, `euler`", Plan(w1, Method.Euler), Plan(dying, Method.Euler));
        Ratio("Quantiles at 200 times, 1,000 paths, `euler`", Plan(w1, Method.Euler, 1000), Plan(w1, Method.Euler, 1000, outputs: 200));
        Ratio("Quantiles at 200 times, 10,000 paths, `euler`", Plan(w1, Method.Euler, 10_000), Plan(w1, Method.Euler, 10_000, outputs: 200));
        Ratio("Ten times the paths", Plan(w1, Method.Positive, 640), Plan(w1, Method.Positive, 6400));
        Ratio("Ten times the steps", Plan(w1, Method.Positive, 640), Plan(w1, Method.Positive, 640, time: 5000));
        Ratio("Ten times the states, 3 to 30", Plan(Ring(1), Method.Positive, 512), Plan(Ring(10), Method.Positive, 512));
        Ratio("Ten times the states, 15 to 150", Plan(Ring(5), Method.Positive, 512, 100), Plan(Ring(50), Method.Positive, 512, 100));
        Ratio("A uniform kernel ten times as long", Plan(Speed.Delayed, Method.Positive), Plan(Speed.Delayed.With("h", 50), Method.Positive));
        Ratio("An exponential kernel ten times as long", Plan(Fading(5), Method.Positive), Plan(Fading(50), Method.Positive));

        var (one, two) = (Plan(w1, Method.Positive, 6400, outputs: 200), Plan(w1, Method.Positive, 6400, outputs: 200, threads: 2));
        var walls = InTurn(() => WallSeconds(() => Simulator.Run(one, null, default)), () => WallSeconds(() => Simulator.Run(two, null, default)));
        Row("Two threads, in elapsed time", $"{walls[1] / walls[0]:F2} ({walls[0] / walls[1]:F2} times the speed)");
    }

    private static void Ratio(string change, RunPlan before, RunPlan after)
    {
        var times = InTurn(Seconds(before), Seconds(after));
        Row(change, $"{times[1] / times[0]:F2}");
    }

    // Each town's infection also reaches the next.
    private static Model Ring(int towns) => Model.Parse("param beta = 0.1, mu = 0.5, gamma = 0.7, sigma = 0.01\n" + string.Concat(Enumerable.Range(0, towns).Select(k => $"""
        state S{k} = 15, I{k} = 5, R{k} = 1
        brownian A{k}, B{k}, C{k}
        dS{k} = (20 - mu*S{k} - beta*S{k}*(I{k} + 0.1*I{(k + 1) % towns}) + R{k}) dt + sigma*S{k} dA{k}
        dI{k} = (beta*S{k}*(I{k} + 0.1*I{(k + 1) % towns}) - (mu + gamma)*I{k}) dt + sigma*I{k} dB{k}
        dR{k} = (gamma*I{k} - (mu + 1)*R{k}) dt + sigma*R{k} dC{k}

        """)));

    private static Model Fading(double length) => Model.Parse($"""
        state S = 15, I = 5, R = 0
        brownian W
        let H = integral(u, 0, {length}, 0.2*exp(-0.2*u)*I(t - u)/(1 + I(t - u)))
        dS = (5 - 0.2*S - 0.2*S*H + 0.01*R) dt - 0.01*S*I*H dW
        dI = (0.2*S*H - 0.31*I) dt + 0.01*S*I*H dW
        dR = (0.1*I - 0.21*R) dt
        """);
}
