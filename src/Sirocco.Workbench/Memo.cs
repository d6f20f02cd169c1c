namespace Sirocco.Workbench;

/// <summary>Remembers the values that were asked for last.</summary>
internal sealed class Memo<TKey, TValue>(int capacity)
    where TKey : notnull
    where TValue : class
{
    private readonly OrderedDictionary<TKey, TValue> values = [];

    /// <summary>The remembered value, or else what <paramref name="make"/> gives. Callers do not wait for each other.</summary>
    public TValue Get(TKey key, Func<TValue> make)
    {
        TValue? value;
        lock (values)
        {
            values.TryGetValue(key, out value);
        }

        value ??= make();
        lock (values)
        {
            value = values.Remove(key, out var earlier) ? earlier : value;
            values.Add(key, value);
            if (values.Count > capacity)
            {
                values.RemoveAt(0);
            }
        }

        return value;
    }
}
