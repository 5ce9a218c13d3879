using System.Numerics;
using System.Runtime.CompilerServices;
using VslamEval.Imaging;

namespace VslamEval.Sensors;

/// <summary>
/// One image row in full colour, as levels of linear light from 0 to <see cref="White"/>. Each channel is a vector
/// longer than the row, so that SIMD loops need no scalar tail.
/// </summary>
internal readonly struct LevelRow(int width)
{
    /// <summary>The highest level of the sensor's 16-bit converter.</summary>
    public const int White = ushort.MaxValue;

    public int[] Red { get; } = new int[width + Vector<int>.Count];

    public int[] Green { get; } = new int[width + Vector<int>.Count];

    public int[] Blue { get; } = new int[width + Vector<int>.Count];

    /// <summary>Encodes the levels as 8-bit sRGB, into row <paramref name="y"/> of a grey or colour image.</summary>
    public void EncodeInto(FrameImage image, int y)
    {
        if (image.Format == PixelFormat.Grey)
        {
            EncodeGrey(Red, Green, Blue, image.Row(y));
        }
        else
        {
            EncodeColour(Red.AsSpan(0, image.Width), Green, Blue, image.Row(y));
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static void EncodeGrey(
        ReadOnlySpan<int> red,
        ReadOnlySpan<int> green,
        ReadOnlySpan<int> blue,
        Span<byte> row
    )
    {
        var byteOfLevel = Srgb.FromLinear;
        for (var x = 0; x < row.Length; x++)
        {
            row[x] = ImageFile.Luma(byteOfLevel[red[x]], byteOfLevel[green[x]], byteOfLevel[blue[x]]);
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static void EncodeColour(
        ReadOnlySpan<int> red,
        ReadOnlySpan<int> green,
        ReadOnlySpan<int> blue,
        Span<byte> row
    )
    {
        var byteOfLevel = Srgb.FromLinear;
        for (var x = 0; x < red.Length; x++)
        {
            // All three are looked up before any is stored, so that no lookup waits for a store.
            var redByte = byteOfLevel[red[x]];
            var greenByte = byteOfLevel[green[x]];
            var blueByte = byteOfLevel[blue[x]];
            row[3 * x] = redByte;
            row[3 * x + 1] = greenByte;
            row[3 * x + 2] = blueByte;
        }
    }
}
