namespace VslamEval.Rendering;

/// <summary>Builds a frame from its views: all samples of the left eye, then those of the right.</summary>
internal sealed class Exposure(Camera camera, bool viewsAreLinear)
{
    private static readonly Lazy<float[]> Linear = new(() =>
        [.. Enumerable.Range(0, 1 << 16).Select(code => (float)(65535 * Srgb.Decode(code / 65535.0)))]
    );
    private static readonly Lazy<byte[]> FromSrgb = new(() =>
        [.. Enumerable.Range(0, 1 << 16).Select(code => (byte)((code + 128) / 257))]
    );

    private float[] _light = [];
    private int _views;

    /// <summary>The eyes side by side. It is whole when <see cref="Add"/> says so, and is then reused.</summary>
    public FrameImage Image { get; } = new(camera.Width * camera.Eyes, camera.Height, PixelFormat.Rgb);

    /// <summary>Takes the next view in 16 bits, of a frame with this many to an eye, and says whether it was the frame's last.</summary>
    public bool Add(ReadOnlySpan<byte> view, int samples)
    {
        var (eye, sample) = Math.DivRem(_views, samples);
        if (samples > 1)
        {
            var linear = Linear.Value;
            _light = _light.Length > 0 ? _light : new float[view.Length / 2];
            for (var i = 0; i < _light.Length; i++)
            {
                _light[i] += viewsAreLinear ? PpmReader.Code(view, i) : linear[PpmReader.Code(view, i)];
            }
        }

        if (sample == samples - 1)
        {
            Develop(view, eye, samples);
        }

        _views = (_views + 1) % (samples * camera.Eyes);
        return _views == 0;
    }

    private void Develop(ReadOnlySpan<byte> view, int eye, int samples)
    {
        var (length, table) = (3 * camera.Width, viewsAreLinear || samples > 1 ? Srgb.FromLinear : FromSrgb.Value);
        for (var y = 0; y < camera.Height; y++)
        {
            var row = Image.Row(y).Slice(eye * length, length);
            for (var x = 0; x < length; x++)
            {
                row[x] = table[
                    samples == 1
                        ? PpmReader.Code(view, y * length + x)
                        : Math.Min(65535, (int)(_light[y * length + x] / samples + 0.5f))
                ];
            }
        }

        Array.Clear(_light);
    }
}
