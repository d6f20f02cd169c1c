namespace Sirocco.Sweeps;

/// <summary>One measure at one point.</summary>
/// <param name="Problem">Why there is no value, or why it is in doubt.</param>
internal readonly record struct Reading(Estimate Estimate, string? Problem = null)
{
    /// <summary>One path makes up most of this mean, so its standard error cannot be trusted.</summary>
    public bool IsDominated { get; init; }

    public bool HasValue => !double.IsNaN(Estimate.Value);

    public static Reading None(string reason) => new(new Estimate(double.NaN, double.NaN), reason);
}

/// <summary>How many of a point's paths met each kind of trouble.</summary>
internal readonly record struct PathCounts(int Negative, int Boundary, int Underflow, int Failed);

/// <summary>All that was found at one point.</summary>
/// <param name="Readings">In the order of the plan's measures.</param>
internal readonly record struct PointResult(ImmutableArray<Reading> Readings, PathCounts Paths)
{
    public static PointResult Read(BinaryReader reader, int measures) => new(
        [.. Enumerable.Range(0, measures).Select(_ => ReadReading(reader))],
        new PathCounts(reader.Read7BitEncodedInt(), reader.Read7BitEncodedInt(), reader.Read7BitEncodedInt(), reader.Read7BitEncodedInt()));

    public void Write(BinaryWriter writer)
    {
        foreach (var reading in Readings)
        {
            writer.Write(reading.Estimate.Value);
            writer.Write(reading.Estimate.Se);
            writer.Write(reading.Problem ?? "");
            writer.Write(reading.IsDominated);
        }

        foreach (var count in (ReadOnlySpan<int>)[Paths.Negative, Paths.Boundary, Paths.Underflow, Paths.Failed])
        {
            writer.Write7BitEncodedInt(count);
        }
    }

    /// <summary>Each problem, after the measures that have it; null if there is none.</summary>
    public string? Note(ImmutableArray<Measure> measures) => Readings.All(reading => reading.Problem is null)
        ? null
        : string.Join(' ', Readings.Zip(measures).Where(each => each.First.Problem is not null).GroupBy(each => each.First.Problem, each => each.Second.Name)
            .Select(group => $"{string.Join(", ", group)}: {group.Key}"));

    private static Reading ReadReading(BinaryReader reader) =>
        new(new Estimate(reader.ReadDouble(), reader.ReadDouble()), reader.ReadString() is { Length: > 0 } problem ? problem : null) { IsDominated = reader.ReadBoolean() };
}
