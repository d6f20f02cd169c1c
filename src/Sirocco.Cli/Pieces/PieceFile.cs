using System.IO.Compression;
using System.Security.Cryptography;

namespace Sirocco.Cli;

/// <summary>
/// One saved piece: a signature, the format's version, the hash of its job, its number, its compressed contents, and
/// the SHA-256 of all that.
/// </summary>
/// <param name="Index">Counted from 0.</param>
internal sealed record PieceFile(int Format, string JobHash, int Index, ArraySegment<byte> Compressed)
{
    /// <summary>Of the pieces and of the job's file. It rises whenever either, or the way work is cut into pieces, changes.</summary>
    public const int CurrentFormat = 1;

    private const int HeaderLength = 8 + sizeof(int) + SHA256.HashSizeInBytes + sizeof(int);

    private static ReadOnlySpan<byte> Signature => "SIROCCO\n"u8;

    public static byte[] Encode(string jobHash, int index, Action<BinaryWriter> write)
    {
        using var bytes = new MemoryStream();
        using var header = new BinaryWriter(bytes);
        header.Write(Signature);
        header.Write(CurrentFormat);
        header.Write(Convert.FromHexString(jobHash));
        header.Write(index);
        using (var contents = new BinaryWriter(new BufferedStream(new DeflateStream(bytes, CompressionLevel.Optimal, leaveOpen: true))))
        {
            write(contents);
        }

        header.Write(SHA256.HashData(bytes.GetBuffer().AsSpan(0, (int)bytes.Length)));
        return bytes.ToArray();
    }

    /// <returns>Null if the bytes are cut short, altered, or no piece at all.</returns>
    public static PieceFile? Decode(byte[] bytes)
    {
        var end = bytes.Length - SHA256.HashSizeInBytes;
        if (end < HeaderLength || !bytes.AsSpan().StartsWith(Signature) || !SHA256.HashData(bytes.AsSpan(0, end)).AsSpan().SequenceEqual(bytes.AsSpan(end)))
        {
            return null;
        }

        using var header = new BinaryReader(new MemoryStream(bytes, Signature.Length, HeaderLength));
        return new PieceFile(header.ReadInt32(), Convert.ToHexStringLower(header.ReadBytes(SHA256.HashSizeInBytes)), header.ReadInt32(), new ArraySegment<byte>(bytes)[HeaderLength..end]);
    }

    public BinaryReader Open() => new(new BufferedStream(new DeflateStream(new MemoryStream(Compressed.Array!, Compressed.Offset, Compressed.Count), CompressionMode.Decompress)));
}
