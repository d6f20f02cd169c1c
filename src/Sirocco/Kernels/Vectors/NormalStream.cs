using System.Runtime.InteropServices;
using Sirocco.Symbolic;

namespace Sirocco.Kernels.Vectors;

/// <summary>
/// Standard normal numbers, one independent stream for each lane: Blackman and Vigna's xoshiro128+ and the Box-Muller
/// transform in single precision, which has twice the lanes. The tails reach 6.66 standard deviations.
/// </summary>
internal sealed unsafe class NormalStream
{
    private const int RowsPerCall = 4;
    private const int StateWords = 4;

    private static readonly Lazy<(VectorKernel, int)> BestKernel = new(() => Compile(VectorWidth.Best));

    private readonly VectorKernel kernel;
    private readonly RowBuffer state;
    private readonly RowBuffer drawn;
    private readonly int rowsPerDraw;
    private int nextRow;

    /// <param name="rowsPerDraw">How many normals each lane takes at a time.</param>
    public NormalStream(int rowsPerDraw, VectorWidth width)
    {
        this.rowsPerDraw = rowsPerDraw;
        (kernel, var rows) = width == VectorWidth.Best ? BestKernel.Value : Compile(width);
        state = new RowBuffer(rows);
        drawn = new RowBuffer(rowsPerDraw * (rowsPerDraw % RowsPerCall == 0 ? 1 : rowsPerDraw % 2 == 0 ? 2 : RowsPerCall));
    }

    /// <summary>Starts a lane's stream. Streams with different keys are independent.</summary>
    public void Seed(int lane, Fingerprint key)
    {
        ReadOnlySpan<ulong> words = [key.Low, key.Low >> 32, key.High, (key.High >> 32) | 1];
        for (var word = 0; word < StateWords; word++)
        {
            MemoryMarshal.Cast<double, uint>(state[word])[lane] = (uint)words[word];
        }

        nextRow = drawn.Rows;
    }

    /// <summary>The next rows of normals, valid until the next draw.</summary>
    public double* Draw(int lanes)
    {
        if (nextRow == drawn.Rows)
        {
            for (var row = 0; row < drawn.Rows; row += RowsPerCall)
            {
                kernel.Run(state, lanes, 0, drawn.Address(row));
            }

            nextRow = 0;
        }

        nextRow += rowsPerDraw;
        return drawn.Address(nextRow - rowsPerDraw);
    }

    private static (VectorKernel Kernel, int Rows) Compile(VectorWidth width)
    {
        var code = new VectorCode(width);
        Row[] rows = [.. Enumerable.Range(0, StateWords).Select(_ => code.NewRow())];
        Value[] words = [.. rows.Select(row => code.Load(row, element: Element.Int32))];
        var stores = new List<Store>();
        for (var row = 0; row < RowsPerCall; row += 2)
        {
            var radius = Radius(NextWord(words));
            var (sine, cosine) = Direction(NextWord(words));
            stores.AddRange([.. Widened(row, radius * sine), .. Widened(row + 1, radius * cosine)]);
        }

        return (code.Compile([.. stores, .. rows.Zip(words, (row, word) => new Store(row, word))]), code.RowCount);
    }

    private static Store[] Widened(int row, Value normals) =>
    [
        new(new Row(row, IsStreamed: true), normals.Convert(Op.WidenLower, Element.Double)),
        new(new Row(row, IsStreamed: true), normals.Convert(Op.WidenUpper, Element.Double), IsUpperHalf: true),
    ];

    private static Value NextWord(Value[] s)
    {
        var (word, shifted) = (s[0] + s[3], s[1] << 9);
        s[2] ^= s[0];
        s[3] ^= s[1];
        s[1] ^= s[2];
        s[0] ^= s[3];
        s[2] ^= shifted;
        s[3] = (s[3] << 11) | (s[3] >>> 21);
        return word;
    }

    // sqrt(-2 ln u) for u = odd/2^31, with u split as 2^exponent * mantissa and the mantissa within a factor sqrt(2) of 1.
    private static Value Radius(Value word)
    {
        var rootHalf = word.Code.Bits(Element.Int32, BitConverter.SingleToInt32Bits(MathF.Sqrt(0.5f)));
        var odd = ((word >>> 1) | word.Like(1)).Convert(Op.ConvertToSingle, Element.Single).Convert(Op.Reinterpret, Element.Int32);
        var offset = odd + word.Code.Bits(Element.Int32, -rootHalf.Payload - (31 << 23));
        var exponent = (offset >> 23).Convert(Op.ConvertToSingle, Element.Single);
        var f = ((offset & word.Like((1 << 23) - 1)) + rootHalf).Convert(Op.Reinterpret, Element.Single) - 1;

        // A Chebyshev fit of -2 ln(1 + f)/f, within 5e-7.
        var series = VectorMath.Polynomial(f, -1.99999994, 1.00000750, -0.66669212, 0.49937814, -0.39826696, 0.34556412, -0.32252496, 0.19790701);
        return ((-2 * Math.Log(2) * exponent) + (f * series)).Apply(Op.Sqrt);
    }

    // The word's top bit picks the half of the circle, and the rest an angle within it.
    private static (Value Sine, Value Cosine) Direction(Value word)
    {
        var quarterTurns = 1.0 / (1L << 31) * (word << 1).Convert(Op.ConvertToSingle, Element.Single);
        var square = quarterTurns * quarterTurns;

        // Chebyshev fits, within 5e-8.
        var sine = quarterTurns * VectorMath.Polynomial(square, 1.57079632, -0.64596376, 0.07968992, -0.00467414, 0.00015167);
        var cosine = VectorMath.Polynomial(square, 0.99999995, -1.23369820, 0.25365067, -0.02081052, 0.00085813);
        return (sine, cosine ^ (word & word.Like(int.MinValue)).Convert(Op.Reinterpret, Element.Single));
    }
}
