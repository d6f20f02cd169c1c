using System.Text;
using System.Text.Encodings.Web;
using System.Text.Json;
using System.Text.Json.Nodes;

namespace Sirocco.Reporting;

/// <summary>Builds and writes JSON documents. A number that is not finite is written as null.</summary>
internal static class Json
{
    public static JsonArray Array<T>(IEnumerable<T> items, Func<T, JsonNode?> convert) => [.. items.Select(convert)];

    public static JsonArray Array(IEnumerable<string> items) => Array(items, item => item);

    public static JsonArray Array(IEnumerable<double> items) => Array(items, item => item);

    public static JsonObject Object<T>(IEnumerable<T> items, Func<T, string> key, Func<T, JsonNode?> convert) =>
        new(items.Select(item => KeyValuePair.Create(key(item), convert(item))));

    public static JsonObject Of(Estimate estimate) => new() { ["value"] = estimate.Value, ["se"] = estimate.Se };

    public static JsonObject Of(Summary summary) => new()
    {
        ["mean"] = summary.Mean,
        ["se"] = summary.Se,
        ["sd"] = summary.Sd,
        ["min"] = summary.Min,
        ["max"] = summary.Max,
        ["q05"] = summary.Q05,
        ["median"] = summary.Median,
        ["q95"] = summary.Q95,
        ["count"] = summary.Count,
    };

    /// <summary>The document's text. It is not escaped for use inside HTML.</summary>
    public static string Text(JsonNode? document, bool indented = true)
    {
        using var bytes = new MemoryStream();
        using (var writer = new Utf8JsonWriter(bytes, new JsonWriterOptions { Indented = indented, NewLine = "\n", Encoder = JavaScriptEncoder.UnsafeRelaxedJsonEscaping }))
        {
            Write(writer, document);
        }

        return Encoding.UTF8.GetString(bytes.GetBuffer(), 0, (int)bytes.Length);
    }

    // The common values are written here because the serializer takes tens of milliseconds to start.
    private static void Write(Utf8JsonWriter writer, JsonNode? node)
    {
        switch (node)
        {
            case JsonObject members:
                writer.WriteStartObject();
                foreach (var (name, member) in members)
                {
                    writer.WritePropertyName(name);
                    Write(writer, member);
                }

                writer.WriteEndObject();
                break;
            case JsonArray items:
                writer.WriteStartArray();
                foreach (var item in items)
                {
                    Write(writer, item);
                }

                writer.WriteEndArray();
                break;
            default:
                WriteValue(writer, node);
                break;
        }
    }

    private static void WriteValue(Utf8JsonWriter writer, JsonNode? node)
    {
        switch (node?.GetValue<object>())
        {
            case null:
            case double number when !double.IsFinite(number):
                writer.WriteNullValue();
                break;
            case double number:
                writer.WriteNumberValue(number);
                break;
            case long whole:
                writer.WriteNumberValue(whole);
                break;
            case int whole:
                writer.WriteNumberValue(whole);
                break;
            case string text:
                writer.WriteStringValue(text);
                break;
            case bool truth:
                writer.WriteBooleanValue(truth);
                break;
            default:
                node.WriteTo(writer);
                break;
        }
    }
}
