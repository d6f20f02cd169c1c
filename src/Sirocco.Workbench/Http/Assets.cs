using System.Net;
using System.Text;

namespace Sirocco.Workbench;

/// <summary>The page's files. They are part of this assembly, so no path in a request ever reaches the disk.</summary>
internal static class Assets
{
    public static (string Type, byte[] Bytes) Find(string name) => (TypeOf(name), name == "mathematics.css" ? Encoding.UTF8.GetBytes(Styles.Mathematics) : Embedded(name));

    private static string TypeOf(string name) => Path.GetExtension(name) switch
    {
        ".html" => "text/html; charset=utf-8",
        ".css" => "text/css; charset=utf-8",
        ".js" => "text/javascript; charset=utf-8",
        ".svg" => "image/svg+xml",
        _ => throw NotFound(),
    };

    private static byte[] Embedded(string name)
    {
        using var stream = typeof(Assets).Assembly.GetManifestResourceStream(name) ?? throw NotFound();
        var bytes = new byte[stream.Length];
        stream.ReadExactly(bytes);
        return bytes;
    }

    private static Refusal NotFound() => new(HttpStatusCode.NotFound, "There is no such page.");
}
