using VslamEval.Imaging;
using VslamEval.Rendering.PovRay.Running;

namespace VslamEval.Rendering.PovRay.Images;

/// <summary>
/// Builds a frame from its 16-bit views: all those of the left camera, and then those of the right. It averages them in
/// linear light, as a sensor does, and encodes the mean as 8-bit sRGB.
/// </summary>
/// <param name="camera">The camera that takes the frame.</param>
/// <param name="viewsAreLinear">Whether the views hold linear light. Otherwise they hold sRGB.</param>
internal sealed class FrameExposure(Camera camera, bool viewsAreLinear)
{
    private const int MaxCode = PpmReader.MaxCode;

    /// <summary>The 16-bit codes that one 8-bit code spans.</summary>
    private const int CodesPerByte = MaxCode / byte.MaxValue;

    /// <summary>For each 16-bit sRGB code, its linear light on the same scale.</summary>
    private static readonly Lazy<float[]> LinearFromSrgb = new(() =>
        TableOf(code => (float)(MaxCode * Srgb.Decode(code / (double)MaxCode)))
    );

    /// <summary>For each 16-bit sRGB code, the nearest 8-bit one.</summary>
    private static readonly Lazy<byte[]> ByteFromSrgb = new(() =>
        TableOf(code => (byte)((code + CodesPerByte / 2) / CodesPerByte))
    );

    /// <summary>The sum of the current camera's views so far. It is allocated only where frames are blurred.</summary>
    private float[] _light = [];

    private int _viewsSoFar;

    /// <summary>The cameras' images side by side. It is whole when <see cref="Add"/> says so, and is reused.</summary>
    public FrameImage Image { get; } = new(camera.Width * camera.CameraCount, camera.Height, PixelFormat.Rgb);

    private int RowLength => PpmReader.Channels * camera.Width;

    /// <summary>Takes the next view, and returns whether that was the last of its frame.</summary>
    public bool Add(ReadOnlySpan<byte> view, int viewsPerCamera)
    {
        var (cameraIndex, viewIndex) = Math.DivRem(_viewsSoFar, viewsPerCamera);
        if (viewsPerCamera == 1)
        {
            EncodeSingleView(view, cameraIndex);
        }
        else
        {
            Accumulate(view);
            if (viewIndex == viewsPerCamera - 1)
            {
                EncodeMean(viewsPerCamera, cameraIndex);
                Array.Clear(_light);
            }
        }

        _viewsSoFar = (_viewsSoFar + 1) % (viewsPerCamera * camera.CameraCount);
        return _viewsSoFar == 0;
    }

    private static T[] TableOf<T>(Func<int, T> valueOf) => Enumerable.Range(0, MaxCode + 1).Select(valueOf).ToArray();

    private void Accumulate(ReadOnlySpan<byte> view)
    {
        if (_light.Length == 0)
        {
            _light = new float[view.Length / sizeof(ushort)];
        }

        var linearFromSrgb = LinearFromSrgb.Value;
        for (var index = 0; index < _light.Length; index++)
        {
            var code = PpmReader.Code(view, index);
            _light[index] += viewsAreLinear ? code : linearFromSrgb[code];
        }
    }

    private void EncodeSingleView(ReadOnlySpan<byte> view, int cameraIndex)
    {
        var byteFromCode = viewsAreLinear ? Srgb.FromLinear : ByteFromSrgb.Value;
        for (var y = 0; y < camera.Height; y++)
        {
            var row = RowOf(cameraIndex, y);
            var rowStart = y * row.Length;
            for (var index = 0; index < row.Length; index++)
            {
                row[index] = byteFromCode[PpmReader.Code(view, rowStart + index)];
            }
        }
    }

    private void EncodeMean(int viewCount, int cameraIndex)
    {
        var byteFromLinear = Srgb.FromLinear;
        for (var y = 0; y < camera.Height; y++)
        {
            var row = RowOf(cameraIndex, y);
            var rowStart = y * row.Length;
            for (var index = 0; index < row.Length; index++)
            {
                var roundedMean = (int)(_light[rowStart + index] / viewCount + 0.5f);
                row[index] = byteFromLinear[Math.Min(MaxCode, roundedMean)];
            }
        }
    }

    private Span<byte> RowOf(int cameraIndex, int y) => Image.Row(y).Slice(cameraIndex * RowLength, RowLength);
}
