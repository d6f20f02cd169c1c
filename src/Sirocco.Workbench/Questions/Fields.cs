using System.Text.Json;

namespace Sirocco.Workbench;

/// <summary>A JSON object from the page. A field of the wrong type is refused; a missing one is null.</summary>
internal readonly struct Fields
{
    private readonly JsonElement element;

    private Fields(JsonElement element) => this.element = element;

    /// <summary>The object as it was sent.</summary>
    public string Source => element.ValueKind == JsonValueKind.Object ? element.GetRawText() : "";

    public IEnumerable<string> Names => element.ValueKind == JsonValueKind.Object ? element.EnumerateObject().Select(member => Decoded(() => member.Name)) : [];

    public static Fields Parse(byte[] body)
    {
        try
        {
            using var document = JsonDocument.Parse(body);
            return document.RootElement.ValueKind == JsonValueKind.Object ? new Fields(document.RootElement.Clone()) : throw Refusal.Malformed("it is not an object");
        }
        catch (JsonException)
        {
            throw Refusal.Malformed("it is not JSON");
        }
    }

    public string Required(string name) => Text(name) ?? throw Refusal.Malformed($"'{name}' is missing");

    public string? Text(string name) => Find(name, JsonValueKind.String) is { } text ? Decoded(() => text.GetString()!) : null;

    public double? Number(string name) => Find(name, JsonValueKind.Number)?.GetDouble();

    /// <exception cref="InputException">The number is not whole, or is out of bounds.</exception>
    public long? Whole(string name, long least, long most) => Number(name) is not { } value ? null
        : double.IsInteger(value) && value >= least && value <= most ? (long)value
        : throw new InputException($"On the page, '{name}' must be a whole number from {Numbers.Count(least)} to {Numbers.Count(most)}.");

    public bool Flag(string name) => Find(name, JsonValueKind.True, JsonValueKind.False)?.GetBoolean() ?? false;

    /// <summary>An object that is missing is empty.</summary>
    public Fields Group(string name) => new(Find(name, JsonValueKind.Object) ?? default);

    private static string Decoded(Func<string> read)
    {
        try
        {
            return read();
        }
        catch (InvalidOperationException)
        {
            throw Refusal.Malformed("it holds text that is not Unicode");
        }
    }

    private JsonElement? Find(string name, params JsonValueKind[] kinds) =>
        element.ValueKind != JsonValueKind.Object || !element.TryGetProperty(name, out var value) || value.ValueKind == JsonValueKind.Null ? null
        : kinds.Contains(value.ValueKind) ? value
        : throw Refusal.Malformed($"'{name}' has the wrong type");
}
