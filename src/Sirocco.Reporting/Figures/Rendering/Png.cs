using System.Buffers.Binary;
using System.Text;
using SkiaSharp;

namespace Sirocco.Reporting.Figures;

/// <summary>PNG files, with the two chunks that Skia does not write: the resolution and a comment.</summary>
internal static class Png
{
    // The signature and the header chunk.
    private const int HeadLength = 33;

    public static byte[] Encode(SKImage image)
    {
        using var pixels = image.PeekPixels();
        using var data = pixels.Encode(new SKPngEncoderOptions(SKPngEncoderFilterFlags.Up, zLibLevel: 6))!;
        return data.ToArray();
    }

    public static byte[] Encode(SKImage image, double dotsPerInch, string? comment)
    {
        var plain = Encode(image);
        var perMetre = BigEndian((uint)Math.Round(dotsPerInch / 0.0254));
        return
        [
            .. plain.AsSpan(0, HeadLength),
            .. Chunk([.. "pHYs"u8, .. perMetre, .. perMetre, 1]),
            .. comment is null ? [] : Chunk([.. "iTXtComment\0\0\0\0\0"u8, .. Encoding.UTF8.GetBytes(comment)]),
            .. plain.AsSpan(HeadLength),
        ];
    }

    private static byte[] Chunk(byte[] typeAndData)
    {
        var crc = uint.MaxValue;
        foreach (var value in typeAndData)
        {
            crc ^= value;
            for (var bit = 0; bit < 8; bit++)
            {
                crc = (crc >> 1) ^ ((crc & 1) * 0xEDB88320);
            }
        }

        return [.. BigEndian((uint)typeAndData.Length - 4), .. typeAndData, .. BigEndian(~crc)];
    }

    private static byte[] BigEndian(uint value)
    {
        var bytes = new byte[4];
        BinaryPrimitives.WriteUInt32BigEndian(bytes, value);
        return bytes;
    }
}
