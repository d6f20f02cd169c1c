namespace Sirocco.Kernels.Vectors;

/// <summary>One loop over the lanes: values to compute in order, then rows to write.</summary>
/// <param name="InMemory">Where to read the operands that this segment does not compute.</param>
internal sealed record Segment(IReadOnlyList<Value> Values, IReadOnlyList<Store> Stores, IReadOnlyDictionary<Value, Row> InMemory);

/// <summary>Orders the instructions that some stores need, and cuts a long list into segments.</summary>
internal static class Scheduler
{
    // The JIT stops optimising a method at about 2,000 locals or 20,000 instructions, and slows well before that.
    private const int LongestSegment = 400;

    public static List<Segment> Schedule(List<Store> stores, Func<Value, Row?> precomputed, Func<Row> newRow)
    {
        var inMemory = new Dictionary<Value, Row>();
        var needed = Needed(stores, precomputed, inMemory);
        if (needed.Count + stores.Count <= LongestSegment)
        {
            return [new Segment(needed, stores, inMemory)];
        }

        // Results wait in rows of their own until the last read of the rows that they replace.
        var pieces = needed.Chunk(LongestSegment).ToList();
        var crossing = pieces.SelectMany(piece => piece.SelectMany(value => value.Operands).Except(piece))
            .Concat(stores.Select(store => store.Value)).ToHashSet();
        var copies = stores.Select(store => store.Value).Where(value => value.Op == Op.Load).Distinct().Select(value => new Store(newRow(), value)).ToList();
        var segments = copies.Chunk(LongestSegment).Select(chunk => new Segment([], chunk, new Dictionary<Value, Row>())).ToList();
        copies.ForEach(copy => inMemory[copy.Value] = copy.Row);
        foreach (var piece in pieces)
        {
            var spills = piece.Where(crossing.Contains).Select(value => new Store(newRow(), value)).ToList();
            spills.ForEach(spill => inMemory[spill.Value] = spill.Row);
            segments.Add(new Segment(piece, spills, inMemory));
        }

        segments.AddRange(stores.Chunk(LongestSegment).Select(chunk => new Segment([], chunk, inMemory)));
        return segments;
    }

    private static List<Value> Needed(List<Store> stores, Func<Value, Row?> precomputed, Dictionary<Value, Row> inMemory)
    {
        var needed = new List<Value>();
        var seen = new HashSet<Value>();
        var pending = new Stack<Value>(stores.Select(store => store.Value));
        while (pending.TryPop(out var value))
        {
            if (value.Operands.Count == 0 || !seen.Add(value))
            {
                continue;
            }

            if (precomputed(value) is { } row)
            {
                inMemory[value] = row;
                continue;
            }

            needed.Add(value);
            foreach (var operand in value.Operands)
            {
                pending.Push(operand);
            }
        }

        needed.Sort((a, b) => a.Order.CompareTo(b.Order));
        return needed;
    }
}
