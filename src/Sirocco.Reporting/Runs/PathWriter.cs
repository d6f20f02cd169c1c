using Sirocco.Simulation;

namespace Sirocco.Reporting;

/// <summary>Writes paths as they are made, a row for each path and time, in memory that does not grow with their number.</summary>
internal abstract class PathWriter(RunPlan plan, IReadOnlyList<string> names)
{
    private readonly int[] outputs = [.. names.Select(name => plan.Names.IndexOf(name))];

    public static string[] Extensions => [".csv", ".parquet"];

    /// <summary>The number of the path, counted from 1, the time and the outputs. A state that is called <c>path</c> keeps its name.</summary>
    protected ImmutableArray<string> Columns { get; } = [names.Contains("path") ? "path number" : "path", "t", .. names];

    /// <exception cref="InputException">The file would not fit on its disk.</exception>
    public static PathWriter Create(OutputFile file, RunPlan plan, IReadOnlyList<string> names, Provenance provenance)
    {
        var isCsv = file.Extension == ".csv";
        var bytes = (double)plan.Paths * plan.Times.Length * (isCsv ? 10 * (names.Count + 1) : 4 * names.Count);
        if (bytes > 1e9 && new DriveInfo(Path.GetDirectoryName(Path.GetFullPath(file.Path))!).AvailableFreeSpace is var free && bytes > free)
        {
            throw new InputException(
                $"'{file.Path}' would take over {Numbers.Short(bytes / 1e9, 2)} GB, and its disk has {Numbers.Short(free / 1e9, 2)} GB free. Ask for fewer --paths or a longer --every.");
        }

        return isCsv ? new CsvPaths(file.Stream, plan, names) : Parquet(file.Stream, plan, names, provenance);
    }

    public void Write(PathBatch batch)
    {
        var values = new double[outputs.Length];
        for (var lane = 0; lane < batch.Count; lane++)
        {
            for (var time = 0; time < plan.Times.Length; time++)
            {
                for (var column = 0; column < outputs.Length; column++)
                {
                    values[column] = batch.At(time, outputs[column])[lane];
                }

                WriteRow(batch.FirstPath + lane + 1, plan.Times[time], values);
            }
        }
    }

    /// <summary>Writes what is still held back, and the file's end.</summary>
    public abstract void Finish();

    protected abstract void WriteRow(long path, double time, ReadOnlySpan<double> values);

    // A method of its own, so that the Parquet library is loaded only when it is used.
    private static ParquetPaths Parquet(Stream stream, RunPlan plan, IReadOnlyList<string> names, Provenance provenance) => new(stream, plan, names, provenance);

    private sealed class CsvPaths : PathWriter, IDisposable
    {
        private readonly CsvWriter csv;

        public CsvPaths(Stream stream, RunPlan plan, IReadOnlyList<string> names)
            : base(plan, names)
        {
            csv = new CsvWriter(stream);
            csv.Row(Columns);
        }

        public override void Finish() => Dispose();

        public void Dispose() => csv.Dispose();

        protected override void WriteRow(long path, double time, ReadOnlySpan<double> values)
        {
            csv.Cell(path).Cell(time);
            foreach (var value in values)
            {
                csv.Cell(value);
            }

            csv.EndRow();
        }
    }
}
