namespace Sirocco.Statistics;

/// <summary>Saves moments bit for bit.</summary>
internal static class MomentsFormat
{
    public static void Write(this BinaryWriter writer, Moments moments)
    {
        writer.Write7BitEncodedInt64(moments.Count);
        foreach (var value in (ReadOnlySpan<double>)[moments.Mean, moments.Spread, moments.Min, moments.Max])
        {
            writer.Write(value);
        }
    }

    public static Moments ReadMoments(this BinaryReader reader) =>
        new(reader.Read7BitEncodedInt64(), reader.ReadDouble(), reader.ReadDouble(), reader.ReadDouble(), reader.ReadDouble());
}
