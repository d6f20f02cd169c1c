using Sirocco.Statistics;

namespace Sirocco.Simulation;

/// <summary>A bias, beside the size that it is judged against.</summary>
/// <param name="What">"the mean of I at t = 5" and the like.</param>
internal readonly record struct Discrepancy(Func<string> What, Estimate Bias, double Scale)
{
    /// <summary>The part of the bias that is beyond this many standard errors, as a share of the scale.</summary>
    public double Beyond(double errors) => Scale > 0 ? (Math.Abs(Bias.Value) - (errors * Bias.Se)) / Scale : 0;
}

/// <summary>One block of paths at a step and at half of it, driven by the same Brownian paths.</summary>
internal sealed class StepComparison
{
    // The pilot has a seed of its own, so that the step does not change with the user's.
    private const long Seed = -0x5EED;
    private const int Paths = PathBlock.Lanes;

    // A mean is judged against its spread plus this share of its size, and of the largest size that it reaches.
    private const double ShareOfSize = 0.1;
    private const double ShareOfPeak = 1e-3;

    private static readonly double[] Checkpoints = [0.005, 0.01, 0.02, 0.035, .. Enumerable.Range(1, 20).Select(k => k / 20.0)];

    private readonly double[] times;
    private readonly List<Discrepancy> discrepancies = [];
    private readonly List<Estimate> finalBias = [];

    /// <param name="engine">Its first outputs are the model's states.</param>
    /// <param name="steps">How many of the longer steps to take.</param>
    public StepComparison(Model model, Engine engine, double dt, long steps, bool hastensRareArrivals, CancellationToken cancellation)
    {
        times = [.. Checkpoints.Select(share => Math.Max(1, Math.Round(share * steps)) * dt).Distinct()];
        var stepping = new Stepping(dt, times[^1]) { HastensRareArrivals = hastensRareArrivals };
        var (coarse, coarseEnd) = Simulate(model, engine, stepping with { DrawsPerStep = 2 }, cancellation);
        var (fine, fineEnd) = Simulate(model, engine, stepping with { Dt = dt / 2 }, cancellation);
        foreach (var (i, state) in model.Dynamics.States.Index())
        {
            CompareState(state.Name, coarse[i], fine[i], state.IsCompartment);
        }

        Add(() => "the share of paths that go negative", Each(coarseEnd, IsNegative), Each(fineEnd, IsNegative), 1);
        Add(() => "the time at which paths fail", Each(coarseEnd, Lifetime), Each(fineEnd, Lifetime), Each(fineEnd, Lifetime).Average());

        static double IsNegative(PathBlock block, int lane) => block.Flags(lane).HasFlag(PathFlags.Negative) ? 1 : 0;
        static double Lifetime(PathBlock block, int lane) => block.Failure(lane)?.Time ?? block.Time;
    }

    /// <summary>The bias of each state's mean at the last step.</summary>
    public IReadOnlyList<Estimate> FinalBias => finalBias;

    /// <summary>How far single paths typically move when the step is halved, as a share of the scale; the worst state's.</summary>
    public double PathError { get; private set; }

    public Discrepancy Worst(double errors) => discrepancies.MaxBy(each => each.Beyond(errors));

    private static double[] Each(PathBlock block, Func<PathBlock, int, double> read) => [.. Enumerable.Range(0, Paths).Select(lane => read(block, lane))];

    private static double[] Combine(double[] first, double[] second, Func<double, double, double> combine)
    {
        var combined = new double[first.Length];
        for (var i = 0; i < combined.Length; i++)
        {
            combined[i] = combine(first[i], second[i]);
        }

        return combined;
    }

    private (double[][][] Values, PathBlock End) Simulate(Model model, Engine engine, Stepping stepping, CancellationToken cancellation)
    {
        var block = engine.CreateBlock(stepping);
        block.Start(Seed, model, 0, Paths);
        double[][][] values = [.. model.Dynamics.States.Select(_ => new double[times.Length][])];
        for (var k = 0; k < times.Length; k++)
        {
            block.AdvanceTo(times[k], cancellation);
            for (var state = 0; state < values.Length; state++)
            {
                values[state][k] = block.Output(state).ToArray();
            }
        }

        return (values, block);
    }

    private void CompareState(string name, double[][] coarse, double[][] fine, bool isCompartment)
    {
        var moments = Array.ConvertAll(fine, values => Moments.Of(values));
        var floor = ShareOfPeak * moments.Max(each => Math.Abs(each.Mean));
        var scales = Array.ConvertAll(moments, each => each.Sd + (ShareOfSize * Math.Abs(each.Mean)) + floor);
        finalBias.Add(AddSeries($"the mean of {name}", coarse, fine, scales));
        AddSeries($"the spread of {name}", Deviations(coarse), Deviations(fine), Array.ConvertAll(moments, each => each.Sd + (ShareOfPeak * Math.Abs(each.Mean)) + floor));

        // Times before any noise has acted say nothing.
        var pathErrors = times.Select((_, k) => Moments.Of(Combine(coarse[k], fine[k], (a, b) => a - b)).Sd / scales[k])
            .SkipWhile(error => !(error > 0)).Where(double.IsFinite).Order().ToList();
        PathError = Math.Max(PathError, pathErrors.Count == 0 ? 0 : pathErrors[pathErrors.Count / 2]);

        // The mean says nothing of how fast a compartment dies out; its logarithm does.
        if (isCompartment)
        {
            var logs = Logarithms(fine);
            var logMoments = Array.ConvertAll(logs, values => Moments.Of(values));
            var highest = logMoments.Max(each => each.Count > 0 ? each.Mean : double.MinValue);
            AddSeries($"the mean of ln {name}", Logarithms(coarse), logs, Array.ConvertAll(logMoments, each => each.Sd + 1 + (ShareOfSize * (highest - each.Mean))));
        }

        static double[][] Logarithms(double[][] series) => Array.ConvertAll(series, values => Array.ConvertAll(values, Math.Log));

        static double[][] Deviations(double[][] series) => Array.ConvertAll(series, values =>
        {
            var mean = Moments.Of(values).Mean;
            return Array.ConvertAll(values, value => Math.Abs(value - mean));
        });
    }

    /// <returns>The bias at the last time.</returns>
    private Estimate AddSeries(string what, double[][] coarse, double[][] fine, double[] scales)
    {
        var bias = times.Select((time, k) => Add(() => $"{what} at t = {Symbolic.TextPrinter.Rounded(time)}", coarse[k], fine[k], scales[k])).ToList();

        // A lasting bias too small to show at any one time shows in the average over the later ones.
        var later = Enumerable.Range(times.Length / 3, times.Length - (times.Length / 3)).ToList();
        Add(() => $"{what}, averaged over time,", Average(coarse), Average(fine), later.Average(k => scales[k]));
        return bias[^1];

        double[] Average(double[][] series) => later.Aggregate(new double[Paths], (total, k) => Combine(total, series[k], (sum, value) => sum + (value / later.Count)));
    }

    // At weak order 1 the bias is twice the change that halving the step makes. At a higher order it is less.
    private Estimate Add(Func<string> what, double[] coarse, double[] fine, double scale)
    {
        var changes = Moments.Of(Combine(coarse, fine, (a, b) => 2 * (a - b)));
        if (changes.Count >= Paths / 4)
        {
            discrepancies.Add(new Discrepancy(what, changes.MeanEstimate, scale));
        }

        return changes.MeanEstimate;
    }
}
