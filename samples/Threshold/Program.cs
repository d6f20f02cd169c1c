using Sirocco;

var model = Model.Parse("""
    param beta = 0.5, gamma = 45, sigma = 0.01
    state S = 90, I = 10
    infected I
    brownian W
    time 20
    S -> I : beta*S*I
    I -> S : gamma*I
    perturb beta by sigma dW
    claim "R0 decides": r0() > 1 implies persistent
    """);
var noisy = model.With("sigma", 0.035);

Console.WriteLine($"R0 = {Analyzer.R0(model):F4}, endemic I = {Analyzer.Endemic(model)[0].State["I"]:F4}");
Console.WriteLine($"Invasion rate with strong noise = {Analyzer.InvasionRate(noisy).Value:F4}");

var final = Simulator.Run(model, new RunSettings { Paths = 10_000 }).Final("I");
Console.WriteLine($"Mean of I at the end = {final.Mean:F3} ± {final.Se:F3}");

if (StationaryLaw.Estimate(model)["I"].Mean is { } mean)
{
    Console.WriteLine($"Long-run mean of I = {mean.Value:F3} ± {mean.Se:F3}");
}

var sweep = Sweeper.Run(model, new SweepSettings { Axes = [new("sigma", 0, 0.04, 3)], Measures = ["invasion"] });
Console.WriteLine($"Invasion rates = {string.Join(", ", sweep.Estimates("invasion").Select(rate => $"{rate.Value:F1}"))}");

foreach (var claim in Checker.Check(noisy))
{
    Console.WriteLine($"{claim.Name}: {claim.Verdict}");
}
