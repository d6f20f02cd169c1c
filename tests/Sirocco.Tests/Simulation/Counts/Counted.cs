using Sirocco.Simulation;
using Sirocco.Simulation.Counts;

namespace Sirocco.Tests.Simulation.Counts;

/// <summary>Paths of whole individuals from a model's text, read at some times.</summary>
internal sealed class Counted
{
    private readonly List<string> names;
    private readonly double[][][] values;

    public Counted(string text, Method method, int paths, double[] times, double dt = double.PositiveInfinity, long seed = 1)
    {
        var model = Model.Parse(text, "test");
        names = [.. model.StateNames];
        var options = new EngineOptions(method, [.. model.Dynamics.States.Select(state => state.Symbol)]);
        Engine engine = method == Method.Exact ? new ExactEngine(model, options) : new TauEngine(model, options);
        var block = engine.CreateBlock(new Stepping(dt, times[^1]));
        values = [.. times.Select(_ => names.Select(_ => new double[paths]).ToArray())];
        for (var first = 0; first < paths; first += PathBlock.Lanes)
        {
            block.Start(seed, model, first / PathBlock.Lanes, paths);
            for (var k = 0; k < times.Length; k++)
            {
                block.AdvanceTo(times[k], CancellationToken.None);
                for (var i = 0; i < names.Count; i++)
                {
                    block.Output(i).CopyTo(values[k][i].AsSpan(first));
                }
            }

            Flags |= Enumerable.Range(0, block.Count).Aggregate(PathFlags.None, (all, lane) => all | block.Flags(lane));
            Outbreaks.AddRange(Enumerable.Range(0, block.Count).Select(block.Outbreak).OfType<Outbreak>());
            Transitions += ExactEngine.Transitions(block);
        }
    }

    public PathFlags Flags { get; }

    public long Transitions { get; }

    public List<Outbreak> Outbreaks { get; } = [];

    /// <summary>Each path's value at the last time.</summary>
    public double[] this[string name] => values[^1][names.IndexOf(name)];

    /// <summary>Checks a mean to four standard errors, plus a share of it that is allowed as bias.</summary>
    public static void HasMean(IEnumerable<double> sample, double expected, double bias = 0)
    {
        var values = sample.ToList();
        var mean = values.Average();
        var error = Math.Sqrt(values.Sum(value => (value - mean) * (value - mean))) / values.Count;
        Assert.True(Math.Abs(mean - expected) <= (4 * error) + (bias * Math.Abs(expected)), $"{mean} ± {error}, not {expected}");
    }

    public static void HasMoments(double[] sample, double mean, double variance, double bias = 0)
    {
        HasMean(sample, mean, bias / 50);
        var centre = sample.Average();
        HasMean(sample.Select(value => (value - centre) * (value - centre)), variance, bias);
    }
}
