using System.Runtime.InteropServices;
using SkiaSharp;

namespace Sirocco.Reporting.Figures;

/// <summary>An opaque picture.</summary>
/// <param name="Pixels">Row by row from the top, as 0xRRGGBB.</param>
internal sealed record Raster(int Width, int Height, int[] Pixels)
{
    public SKImage ToImage()
    {
        var opaque = Array.ConvertAll(Pixels, rgb => rgb | unchecked((int)0xFF000000));
        return SKImage.FromPixelCopy(new SKImageInfo(Width, Height, SKColorType.Bgra8888, SKAlphaType.Opaque), MemoryMarshal.AsBytes(opaque.AsSpan()));
    }
}
