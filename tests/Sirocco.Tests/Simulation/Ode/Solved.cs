using Sirocco.Simulation;
using Sirocco.Simulation.Ode;

namespace Sirocco.Tests.Simulation.Ode;

/// <summary>The noise-free solution of a model's text, read at increasing times.</summary>
internal sealed class Solved
{
    private readonly PathBlock block;
    private readonly List<string> names;

    public Solved(string text, double horizon, double tolerance = 1e-9, double dt = double.PositiveInfinity, params string[] outputs)
    {
        var model = Model.Parse(text, "test");
        names = [.. model.StateNames, .. outputs];
        var engine = new OdeEngine(model, new EngineOptions(Method.Ode, [.. names.Select(name => model.ParseExpression(name, "output"))])) { Tolerance = tolerance };
        block = engine.CreateBlock(new Stepping(dt, horizon));
        block.Start(1, model, 0, 1);
    }

    public PathFlags Flags => block.Flags(0);

    public string? Failure => block.Failure(0)?.Reason;

    public double this[string name, double time]
    {
        get
        {
            block.AdvanceTo(time, CancellationToken.None);
            return block.Output(names.IndexOf(name))[0];
        }
    }

    public void Is(double expected, string name, double time, double relative = 1e-7)
    {
        var actual = this[name, time];
        Assert.True(Math.Abs(actual - expected) <= relative * Math.Abs(expected), $"{name}({time}) is {actual}, not {expected}. {Failure}");
    }
}
