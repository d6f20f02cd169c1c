using Parquet;
using Parquet.Schema;
using Sirocco.Simulation;

namespace Sirocco.Reporting;

/// <summary>Paths as Parquet, with their provenance in the file's metadata. A failed path's values are NaN.</summary>
internal sealed class ParquetPaths : PathWriter
{
    private const int ValuesPerGroup = 1 << 19;

    private readonly DataField[] fields;
    private readonly ParquetWriter writer;
    private readonly long[] paths;
    private readonly double[][] columns;
    private int rows;

    public ParquetPaths(Stream stream, RunPlan plan, IReadOnlyList<string> names, Provenance provenance)
        : base(plan, names)
    {
        fields = [new DataField<long>(Columns[0]), .. Columns.Skip(1).Select(name => new DataField<double>(name))];
        paths = new long[Math.Max(4096, ValuesPerGroup / fields.Length)];
        columns = [.. fields.Skip(1).Select(_ => new double[paths.Length])];
        writer = ParquetWriter.CreateAsync(new ParquetSchema(fields), stream).GetAwaiter().GetResult();
        writer.CustomMetadata = new Dictionary<string, string> { ["sirocco"] = Json.Text(provenance.ToJson(), indented: false) };
    }

    public override void Finish()
    {
        if (rows > 0)
        {
            WriteGroup();
        }

        writer.DisposeAsync().AsTask().GetAwaiter().GetResult();
    }

    protected override void WriteRow(long path, double time, ReadOnlySpan<double> values)
    {
        (paths[rows], columns[0][rows]) = (path, time);
        for (var i = 0; i < values.Length; i++)
        {
            columns[i + 1][rows] = values[i];
        }

        if (++rows == paths.Length)
        {
            WriteGroup();
        }
    }

    private void WriteGroup()
    {
        // Not disposed of on failure: it would hide a full disk behind a complaint about missing columns.
        var group = writer.CreateRowGroup();
        group.WriteAsync<long>(fields[0], paths.AsMemory(0, rows)).GetAwaiter().GetResult();
        foreach (var (field, column) in fields.Skip(1).Zip(columns))
        {
            group.WriteAsync<double>(field, column.AsMemory(0, rows)).GetAwaiter().GetResult();
        }

        group.Dispose();
        rows = 0;
    }
}
