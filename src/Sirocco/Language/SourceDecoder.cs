using System.Text;
using System.Text.Unicode;

namespace Sirocco.Language;

/// <summary>Turns a file, however an editor saved it, into text with plain line endings.</summary>
internal static class SourceDecoder
{
    private const int Windows1252 = 1252;

    /// <summary>Reads no further than the limit, so that an endless stream is refused too.</summary>
    public static string Read(Stream stream, string file)
    {
        using var bytes = new MemoryStream();
        var buffer = new byte[16_384];
        for (int count; bytes.Length <= Limits.FileBytes && (count = stream.Read(buffer)) > 0;)
        {
            bytes.Write(buffer, 0, count);
        }

        return Decode(bytes.ToArray(), file);
    }

    public static string Decode(ReadOnlySpan<byte> bytes, string file) =>
        bytes.Length > Limits.FileBytes ? throw TooLarge(file)
        : bytes is [(byte)'P', (byte)'K', 3, 4, ..] or [(byte)'%', (byte)'P', (byte)'D', (byte)'F', ..] or [(byte)'{', (byte)'\\', (byte)'r', (byte)'t', (byte)'f', ..] ? throw NotText(file)
        : Clean(EncodingOf(bytes).GetString(bytes), file);

    /// <summary>Drops byte-order marks and the end-of-file mark of DOS, and makes every line end in LF.</summary>
    public static string Clean(string text, string file) =>
        text.Length > Limits.FileBytes ? throw TooLarge(file)
        : text.Contains('\0') ? throw NotText(file)
        : text.TrimStart('\uFEFF').TrimEnd('\u001A').ReplaceLineEndings("\n");

    private static Encoding EncodingOf(ReadOnlySpan<byte> bytes) => bytes switch
    {
        [0xFF, 0xFE, 0, 0, ..] => Encoding.UTF32,
        [0, 0, 0xFE, 0xFF, ..] => new UTF32Encoding(bigEndian: true, byteOrderMark: true),
        [0xFF, 0xFE, ..] => Encoding.Unicode,
        [0xFE, 0xFF, ..] => Encoding.BigEndianUnicode,
        [0xEF, 0xBB, 0xBF, ..] => Encoding.UTF8,
        _ when bytes.Count((byte)0) > bytes.Length / 8 => MostZerosAreEven(bytes) ? Encoding.BigEndianUnicode : Encoding.Unicode,
        _ when Utf8.IsValid(bytes) || IsDamagedUtf8(bytes) => Encoding.UTF8,
        _ => CodePagesEncodingProvider.Instance.GetEncoding(Windows1252)!,
    };

    // Text in a legacy code page almost never holds a valid sequence of several bytes.
    private static bool IsDamagedUtf8(ReadOnlySpan<byte> bytes) => Encoding.UTF8.GetString(bytes).Sum(c => c == '\uFFFD' ? -1 : char.IsAscii(c) ? 0 : 1) > 0;

    // In UTF-16 the high byte of every ASCII character is zero.
    private static bool MostZerosAreEven(ReadOnlySpan<byte> bytes)
    {
        var lead = 0;
        for (var i = 0; i < bytes.Length; i++)
        {
            lead += bytes[i] != 0 ? 0 : i % 2 == 0 ? 1 : -1;
        }

        return lead > 0;
    }

    private static ModelTextException TooLarge(string file) => new SourceText(file, "").Fatal(
        ErrorCode.FileTooLarge, default, $"The file is larger than the limit of {Limits.FileBytes / 1_000_000} MB.", "Check that this is the model file, and not its output.");

    private static ModelTextException NotText(string file) => new SourceText(file, "").Fatal(
        ErrorCode.NotText, default, "The file is not plain text: it is a document, or holds zero bytes.", "Save the model from a text editor, as plain text in UTF-8.");
}
