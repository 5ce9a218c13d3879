using System.Buffers.Binary;

namespace VslamEval.Rendering;

/// <summary>Builds a frame from its views: all samples of the left eye, then those of the right.</summary>
internal sealed class Exposure(Camera camera, int samples, bool viewsAreLinear)
{
    private static readonly Lazy<float[]> Linear = new(() => [.. Enumerable.Range(0, 1 << 16).Select(code => (float)(65535 * Decode(code / 65535.0)))]);
    private static readonly Lazy<byte[]> FromLinear = new(() => [.. Enumerable.Range(0, 1 << 16).Select(code => (byte)(255 * Encode(code / 65535.0) + 0.5))]);
    private static readonly Lazy<byte[]> FromSrgb = new(() => [.. Enumerable.Range(0, 1 << 16).Select(code => (byte)((code + 128) / 257))]);

    private readonly float[] _light = new float[samples > 1 ? 3L * camera.Width * camera.Height : 0];
    private int _views;

    /// <summary>The eyes side by side. It is whole when <see cref="Add"/> says so, and is then reused.</summary>
    public FrameImage Image { get; } = new(camera.Width * camera.Eyes, camera.Height, PixelFormat.Rgb);

    /// <summary>The poses to render for a frame: the midpoints of equal slices of a shutter interval centred on its time.</summary>
    public static IEnumerable<Pose> Views(Setup setup, int frame)
    {
        var (camera, time, samples) = (setup.Camera, setup.FrameTime(frame), Samples(setup));
        var left = Enumerable.Range(0, samples)
            .Select(k => setup.Trajectory.At(new(time.Nanoseconds + (long)Math.Round(((k + 0.5) / samples - 0.5) * camera.Shutter * 1e9)))).ToList();
        return camera.IsStereo ? left.Concat(left.Select(worldFromLeft => worldFromLeft * camera.LeftFromRight)) : left;
    }

    public static int Samples(Setup setup) => setup.Camera.Shutter > 0 ? setup.Options.BlurSamples : 1;

    /// <summary>Takes the next view in 16 bits, and says whether it was the frame's last.</summary>
    public bool Add(ReadOnlySpan<byte> view)
    {
        var (eye, sample) = Math.DivRem(_views, samples);
        if (samples > 1)
        {
            var linear = Linear.Value;
            for (var i = 0; i < _light.Length; i++)
            {
                _light[i] += viewsAreLinear ? Code(view, i) : linear[Code(view, i)];
            }
        }

        if (sample == samples - 1)
        {
            Develop(view, eye);
        }

        _views = (_views + 1) % (samples * camera.Eyes);
        return _views == 0;
    }

    private static int Code(ReadOnlySpan<byte> view, int index) => BinaryPrimitives.ReadUInt16BigEndian(view[(2 * index)..]);

    public static double Decode(double code) => code <= 0.04045 ? code / 12.92 : Math.Pow((code + 0.055) / 1.055, 2.4);

    private static double Encode(double light) => light <= 0.0031308 ? 12.92 * light : 1.055 * Math.Pow(light, 1 / 2.4) - 0.055;

    private void Develop(ReadOnlySpan<byte> view, int eye)
    {
        var (length, table) = (3 * camera.Width, (viewsAreLinear || samples > 1 ? FromLinear : FromSrgb).Value);
        for (var y = 0; y < camera.Height; y++)
        {
            var row = Image.Row(y).Slice(eye * length, length);
            for (var x = 0; x < length; x++)
            {
                row[x] = table[samples == 1 ? Code(view, y * length + x) : Math.Min(65535, (int)(_light[y * length + x] / samples + 0.5f))];
            }
        }

        Array.Clear(_light);
    }
}
