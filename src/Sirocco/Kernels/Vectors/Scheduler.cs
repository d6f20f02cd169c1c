namespace Sirocco.Kernels.Vectors;

/// <summary>One loop over the lanes: values to compute in order, then rows to write.</summary>
/// <param name="InMemory">Where to read the operands that this segment does not compute.</param>
internal sealed record Segment(IReadOnlyList<Value> Values, IReadOnlyList<Store> Stores, IReadOnlyDictionary<Value, Row> InMemory);

/// <summary>
/// Orders the instructions that some stores need, and cuts them into short loops that pass values on through rows.
/// The processor overlaps the rounds of a short loop, where one long chain would stall it, and rows are aligned,
/// which the JIT's own spills are not.
/// </summary>
internal static class Scheduler
{
    // Measured: from 24 to 40 is equally fast, with 16 registers or 32.
    private const int LongestSegment = 32;

    public static List<Segment> Schedule(List<Store> stores, Func<Value, Row?> precomputed, Func<Row> newRow)
    {
        var inMemory = new Dictionary<Value, Row>();
        var needed = Needed(stores, precomputed, inMemory);
        var count = Math.Max(1, (needed.Count + LongestSegment - 1) / LongestSegment);
        List<Value[]> pieces = needed.Count == 0 ? [[]] : [.. needed.Chunk((needed.Count + count - 1) / count)];
        var home = pieces.SelectMany((piece, index) => piece.Select(value => (value, index))).ToDictionary();

        // A row is written once its last reader has run. A store that copies a row reads it in the last segment.
        var lastRead = new Dictionary<Row, int>();
        var reads = needed.SelectMany(value => value.Operands, (value, operand) => (Operand: operand, Segment: home[value])).ToList();
        foreach (var (operand, segment) in reads.Concat(stores.Select(store => (store.Value, pieces.Count - 1))).Where(read => read.Item1.Op == Op.Load))
        {
            lastRead[operand.Row] = segment;
        }

        var writes = stores.ToLookup(store => Math.Max(home.GetValueOrDefault(store.Value, pieces.Count - 1), lastRead.GetValueOrDefault(store.Row)));
        var lastUse = new Dictionary<Value, int>();
        foreach (var (value, segment) in reads.Concat(writes.SelectMany(group => group, (group, store) => (store.Value, group.Key))))
        {
            lastUse[value] = Math.Max(segment, lastUse.GetValueOrDefault(value));
        }

        // Rows are used again as soon as they are free, to stay within the first-level cache.
        var freeAfter = new PriorityQueue<Row, int>();
        return [.. pieces.Select((piece, index) =>
        {
            var spills = piece.Where(value => lastUse[value] > index).Select(value =>
            {
                inMemory[value] = freeAfter.TryPeek(out _, out var last) && last <= index ? freeAfter.Dequeue() : newRow();
                freeAfter.Enqueue(inMemory[value], lastUse[value]);
                return new Store(inMemory[value], value);
            });
            return new Segment(piece, [.. writes[index], .. spills], inMemory);
        })];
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
