using Sirocco.Simulation;

namespace Sirocco.Sweeps;

/// <summary>Measures a plan's points on all threads, in pieces of consecutive points.</summary>
internal sealed class SweepRunner(SweepPlan plan) : IPiecework<Sweep>
{
    public int Pieces => (plan.Points.Count + plan.PointsPerPiece - 1) / plan.PointsPerPiece;

    /// <param name="progress">Given the share that is done, from any thread.</param>
    public Sweep Run(Action<double>? progress, CancellationToken cancellation)
    {
        var pieces = new PointResult[Pieces][];
        Measure([.. Enumerable.Range(0, Pieces)], (piece, results) => pieces[piece] = results, progress, cancellation);
        return new Sweep(plan, [.. pieces.SelectMany(results => results)], cancellation);
    }

    public void Compute(IReadOnlyList<int> pieces, Action<int, Action<BinaryWriter>> save, Action<double>? progress, CancellationToken cancellation) =>
        Measure(pieces, (piece, results) => save(piece, writer => Array.ForEach(results, result => result.Write(writer))), progress, cancellation);

    public Sweep Merge(Func<int, BinaryReader> open, CancellationToken cancellation)
    {
        var results = ImmutableArray.CreateBuilder<PointResult>(plan.Points.Count);

        // An earlier revision may have cut the points otherwise, so each piece is read to its end.
        for (var piece = 0; results.Count < plan.Points.Count; piece++)
        {
            cancellation.ThrowIfCancellationRequested();
            using var saved = open(piece);
            using var contents = new MemoryStream();
            saved.BaseStream.CopyTo(contents);
            contents.Position = 0;
            using var reader = new BinaryReader(contents);
            while (contents.Position < contents.Length)
            {
                results.Add(PointResult.Read(reader, plan.Measures.Length));
            }
        }

        return new Sweep(plan, results.MoveToImmutable(), cancellation);
    }

    /// <summary>Where there are fewer pieces than threads, the pieces divide the threads among them.</summary>
    internal static int ThreadsFor(int index, int pieces, int threads) => Math.Max(1, (threads / pieces) + (index < threads % pieces ? 1 : 0));

    private IEnumerable<int> PointsOf(int piece) => Enumerable.Range(piece * plan.PointsPerPiece, Math.Min(plan.PointsPerPiece, plan.Points.Count - (piece * plan.PointsPerPiece)));

    private void Measure(IReadOnlyList<int> pieces, Action<int, PointResult[]> finished, Action<double>? progress, CancellationToken cancellation)
    {
        var (gate, done) = (new Lock(), 0.0);
        var stages = (plan.Simulation is null ? 0 : 1) + (plan.Measures.All(measure => measure is PathMeasure) ? 0 : 1);
        var total = (double)stages * pieces.Sum(piece => PointsOf(piece).Count());

        // Pieces can differ greatly in cost and need no order, so each thread takes the next as soon as it is free.
        var threads = plan.Threads ?? Environment.ProcessorCount;
        var options = new ParallelOptions { MaxDegreeOfParallelism = threads, CancellationToken = cancellation };
        Parallel.ForEachAsync(pieces.Index(), options, (piece, stop) =>
        {
            finished(piece.Item, Measure(piece.Item, ThreadsFor(piece.Index, pieces.Count, threads), Advance, stop));
            return ValueTask.CompletedTask;
        }).GetAwaiter().GetResult();

        void Advance(double points)
        {
            lock (gate)
            {
                progress?.Invoke(Math.Min(1, (done += points) / total));
            }
        }
    }

    private PointResult[] Measure(int piece, int threads, Action<double> advance, CancellationToken cancellation)
    {
        Model[] models = [.. PointsOf(piece).Select(plan.Points.ModelAt)];
        var tallies = plan.Simulation is null ? null : new PointSimulator(plan.Simulation, plan.Model.Dynamics, plan.Seed, advance, cancellation).Simulate(models, threads);
        var results = new PointResult[models.Length];
        foreach (var (point, model) in models.Index())
        {
            cancellation.ThrowIfCancellationRequested();
            var simulated = 0;
            results[point] = new PointResult(
                ImmutableArray.CreateRange(plan.Measures, measure => measure is PathMeasure ? tallies![point].Readings![simulated++] : PointAnalysis.Read(measure, model, plan.Seed, threads, cancellation)),
                tallies?[point].Counts ?? default);
            advance(simulated < plan.Measures.Length ? 1 : 0);
        }

        return results;
    }
}
