using VslamEval.Files;
using VslamEval.Imaging;

namespace VslamEval.Datasets.Recorded.Depth;

/// <summary>
/// Converts a recording's 16-bit depth images to metres, pixel by pixel, and checks their values. Several threads may
/// use it at once.
/// </summary>
internal sealed class DepthImport
{
    /// <summary>Sensors mark a pixel that they could not measure by 0, or by this.</summary>
    private const ushort Saturated = ushort.MaxValue;

    /// <summary>Depth with 8 bits has no more different values than this.</summary>
    private const int ValuesOfEightBits = 256;

    // No depth camera's measurements lie wholly outside these metres.
    private const double MinPlausibleMetres = 0.05;
    private const double MaxPlausibleMetres = 200;

    private readonly string?[] _fileOfFrame;
    private readonly Camera _camera;
    private readonly List<Warning> _warnings;

    /// <summary>Which values occur in any image. Threads only ever set an entry, so they need no lock.</summary>
    private readonly bool[] _isValueSeen = new bool[ushort.MaxValue + 1];

    private DepthImport(string?[] fileOfFrame, Camera camera, double unitsPerMetre, List<Warning> warnings)
    {
        _fileOfFrame = fileOfFrame;
        _camera = camera;
        _warnings = warnings;
        UnitsPerMetre = unitsPerMetre;
    }

    public double UnitsPerMetre { get; }

    /// <summary>The number of frames that have a depth image.</summary>
    public int FrameCount => _fileOfFrame.Count(file => file is not null);

    /// <summary>The memory that one frame's depth takes, as it is stored and in metres.</summary>
    public long BytesPerFrame => (long)(sizeof(ushort) + sizeof(float)) * _camera.Width * _camera.Height;

    /// <summary>Pairs the depth images with the frames, and checks what each file says of itself.</summary>
    public static DepthImport Prepare(
        DepthSource source,
        List<RecordedFrame> frames,
        Camera camera,
        double? maxSecondsApart,
        CancellationToken cancellation
    )
    {
        var warnings = new List<Warning>(source.Warnings);
        var files = DepthPairing.Pair(frames, source.FindImages(warnings), maxSecondsApart, warnings);
        var firstFile = files.OfType<string>().First();
        RequireDepthImage(firstFile, camera);
        Workers.ForEach(files.OfType<string>(), file => RequireDepthImage(file, camera), cancellation);
        MemoryLimit.Require((long)sizeof(float) * camera.Width * camera.Height, new Place(firstFile), "a depth image");
        return new DepthImport(files, camera, source.UnitsPerMetre, warnings);
    }

    /// <summary>Stores a frame's depth as a sequence holds it.</summary>
    public void Save(int frameIndex, string path)
    {
        using var file = File.Create(path);
        DepthFile.Write(file, _camera, Read(frameIndex));
    }

    /// <summary>What the user should know, once all frames have been read.</summary>
    public List<Warning> Warnings() =>
        DoubtAboutValues() is { } doubt ? [.. _warnings, new Warning("implausible-depth", doubt)] : _warnings;

    /// <summary>A frame's depth in metres by rows, with 0 where none was measured.</summary>
    private float[] Read(int frameIndex)
    {
        var metres = new float[_camera.Width * _camera.Height];
        if (_fileOfFrame[frameIndex] is not { } file)
        {
            return metres;
        }

        var values = ImageFile.ReadSamples(file);
        for (var i = 0; i < metres.Length; i++)
        {
            var value = values[i];
            if (value is not (0 or Saturated))
            {
                metres[i] = (float)(value / UnitsPerMetre);
                _isValueSeen[value] = true;
            }
        }

        return metres;
    }

    private static void RequireDepthImage(string path, Camera camera)
    {
        var file = new Place(path);
        var header = ImageFile.ReadHeader(path);
        if (!header.IsWideGrey)
        {
            var fault = header.IsGrey ? "has 8 bits or fewer" : "is in colour";
            throw file.Error(
                $"this depth image {fault}, so it is a picture of the depth and holds no distances. "
                    + "Save the depth as 16-bit grey PNG or PGM."
            );
        }

        if ((header.Width, header.Height) != (camera.Width, camera.Height))
        {
            throw file.Error(
                $"this depth image is {header.Width}x{header.Height}, and the camera is "
                    + $"{camera.Width}x{camera.Height}. "
                    + "Register the depth to the colour images, so that each pixel has its own."
            );
        }
    }

    private string? DoubtAboutValues()
    {
        var values = Enumerable.Range(0, _isValueSeen.Length).Where(value => _isValueSeen[value]).ToList();
        if (values.Count == 0)
        {
            return $"The depth images hold no measurement: every pixel is 0 or {Saturated}.";
        }

        var nearest = values[0] / UnitsPerMetre;
        var farthest = values[^1] / UnitsPerMetre;
        var range =
            $"At {Number.Format(UnitsPerMetre)} to a metre, the depths run from {Metres(nearest)} to "
            + $"{Metres(farthest)} m.";

        // Widening 8 bits to 16 leaves a value as it is, shifts it, or repeats its byte.
        var fitsOneByte = values[^1] < ValuesOfEightBits && farthest < 1;
        var isWidened =
            values.Count > 2
            && (
                values.TrueForAll(value => value % ValuesOfEightBits == 0)
                || values.TrueForAll(value => value % (ValuesOfEightBits + 1) == 0)
            );
        if (fitsOneByte || isWidened)
        {
            return $"The depth images use only 8 of their 16 bits, as a picture of the depth does. {range} "
                + "Check how they were saved, and --depth-scale.";
        }

        var isImplausible = farthest < MinPlausibleMetres || nearest > MaxPlausibleMetres;
        return isImplausible ? $"{range} Check --depth-scale, which is 1000 for millimetres." : null;
    }

    private static string Metres(double metres) => Number.Format(Math.Round(metres, digits: 4));
}
