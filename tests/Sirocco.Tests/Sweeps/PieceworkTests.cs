using Sirocco.Simulation;
using Sirocco.Statistics;

namespace Sirocco.Tests.Sweeps;

public sealed class PieceworkTests
{
    [Theory]
    [InlineData(Swept.Growth, Method.Positive, 100)]
    [InlineData(Swept.Growth, Method.Euler, 5001)]
    [InlineData(Swept.Sir, Method.Exact, 9000)]
    [InlineData("state X = 0.5; brownian W; time 2; dX = X^2 dt + X dW", Method.Euler, 3000)]
    public void A_run_merged_from_shards_has_the_bits_of_a_run_in_one_go(string model, Method method, int paths)
    {
        var settings = new RunSettings { Method = method, Paths = paths, Time = 20, Dt = method == Method.Exact ? null : 0.1, Every = 4, KeepPaths = 3 };
        var plan = Simulator.Plan(Model.Parse(model), settings, default);
        var (whole, work, saved) = (Simulator.Run(plan, null, default), new EnsemblePieces(plan), new Dictionary<int, byte[]>());
        foreach (var shard in new[] { 2, 0, 1 })
        {
            new EnsemblePieces(plan with { Threads = shard + 1 }).Compute([.. Enumerable.Range(0, work.Pieces).Where(piece => piece % 3 == shard)], Into(saved), null, default);
        }

        var merged = work.Merge(From(saved), default);
        Assert.All(whole.Names, name => Assert.Equal(whole.Series(name), merged.Series(name)));
        Assert.All(whole.Names, name => Assert.Equal(whole.SamplePaths(name).SelectMany(path => path), merged.SamplePaths(name).SelectMany(path => path)));
        Assert.Equal(whole.Totals.Outbreaks, merged.Totals.Outbreaks);
        Assert.Equal(whole.Warnings, merged.Warnings);
    }

    [Fact]
    public void Counts_for_other_bins_are_not_merged()
    {
        var plan = Simulator.Plan(Model.Parse(Swept.Growth), new RunSettings { Paths = 1100, Dt = 1 }, default);
        var saved = new Dictionary<int, byte[]>();
        new EnsemblePieces(plan).Compute([.. Enumerable.Range(0, 16)], Into(saved), null, default);
        new EnsemblePieces(plan with { Model = plan.Model.With("X", Math.BitIncrement(1)) }).Compute([16], Into(saved), null, default);
        Assert.Contains("arithmetic differs", Assert.Throws<ComputationException>(() => new EnsemblePieces(plan).Merge(From(saved), default)).Message);
    }

    [Theory]
    [InlineData(1)]
    [InlineData(1024)]
    [InlineData(1025)]
    [InlineData(1_000_000)]
    [InlineData(1_000_000_000)]
    public void Pieces_cover_every_block_once_and_stay_few(long paths)
    {
        var layout = new EnsembleLayout(paths);
        Assert.Equal((0, (paths + 63) / 64), (layout.Start(0), layout.Start(layout.Pieces)));
        Assert.InRange(layout.Pieces, 1, paths <= 1_000_000 ? 144 : 1016);
        Assert.All(Enumerable.Range(0, layout.Pieces), piece =>
        {
            var (start, end) = (layout.Start(piece), layout.Start(piece + 1));
            Assert.True(start < end && layout.EndsPiece(end - 1) && (end - start == 1 || !layout.EndsPiece(start)));
        });
    }

    [Fact]
    public void Merged_summaries_have_the_same_quantiles_however_they_were_split()
    {
        var random = new Random(5);
        var values = Enumerable.Range(0, 30_000).Select(_ => Math.Exp(10 * random.NextDouble()) - 100).ToList();
        var sorted = values.Order().ToList();
        var (first, second) = (Merged(values.Chunk(30_000)), Merged(values.Chunk(7000).Reverse()));
        Assert.Equal((first.Q05, first.Median, first.Q95), (second.Q05, second.Median, second.Q95));
        Assert.InRange(first.Median, sorted[14_990], sorted[15_010]);
        Assert.InRange(first.Q95, sorted[28_490], sorted[28_510]);

        static Summary Merged(IEnumerable<double[]> parts)
        {
            var whole = new RunningSummary();
            foreach (var part in parts)
            {
                var summary = new RunningSummary();
                Array.ForEach(part, summary.Add);
                whole.Merge(summary);
            }

            return whole.Summary;
        }
    }

    private static Func<int, BinaryReader> From(Dictionary<int, byte[]> saved) => piece => new BinaryReader(new MemoryStream(saved[piece]));

    private static Action<int, Action<BinaryWriter>> Into(Dictionary<int, byte[]> saved) => (piece, write) =>
    {
        using var bytes = new MemoryStream();
        write(new BinaryWriter(bytes));
        saved.Add(piece, bytes.ToArray());
    };
}
