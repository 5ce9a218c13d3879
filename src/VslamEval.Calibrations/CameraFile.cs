using VslamEval.Calibrations.Documents;
using VslamEval.Calibrations.Formats;
using VslamEval.Cameras;
using VslamEval.Files;
using VslamEval.Files.Xml;

namespace VslamEval.Calibrations;

/// <summary>
/// A camera or a stereo pair from a file in any format that we read: our XML, or one of the
/// <see cref="CalibrationFormats"/>. Every option and attribute that takes a camera comes through here.
/// </summary>
internal sealed class CameraFile
{
    /// <summary>A longer baseline is more likely one in millimetres, or in squares of a chessboard.</summary>
    private const double LongestUsualBaseline = 2;

    private readonly ICalibration _calibration;

    private CameraFile(ICalibration calibration, Place place)
    {
        _calibration = calibration;
        Place = place;
    }

    public Place Place { get; }

    public bool IsStereo => _calibration.CameraCount > 1;

    /// <summary>The camera as it stands, if it is one of our own. It is null for another tool's file.</summary>
    public Camera? Own => (_calibration as KnownCamera)?.Camera;

    /// <summary>The frames per second, or null if the file does not say.</summary>
    public double? FrameRate => Within(_calibration.FrameRate, CameraXml.FramesPerSecond, "frame rate");

    /// <summary>The value of one metre in a depth image, or null if the file does not say.</summary>
    public double? DepthScale => Within(_calibration.DepthScale, Bounds.Positive, "depth scale");

    /// <summary>The first camera's image size, or null if the file does not say.</summary>
    public ImageSize? Size => _calibration.ReadCamera(index: 0, warn: _ => { }).Size;

    /// <summary>Loads a file or, if there is none at that path, the repository's camera of that name.</summary>
    public static CameraFile Find(string nameOrPath) => Load(Repository.Open().Find(ItemKind.Camera, nameOrPath));

    public static CameraFile Load(string path)
    {
        var place = new Place(path);
        if (!Document.IsOurXml(path))
        {
            return new CameraFile(CalibrationFormats.Recognise(Document.Load(path)), place);
        }

        var element = XmlInput.Load(path, ItemKind.Camera.Name);
        var known = new KnownCamera(CameraXml.Read(element), element.PlaceOf("fx"), element.Has("frameRate"));
        return new CameraFile(known, place);
    }

    /// <summary>Wraps a camera that is known without a file, such as a data set's published one.</summary>
    public static CameraFile Of(Camera camera, Place place) =>
        new(new KnownCamera(camera, place, statesFrameRate: true), place);

    /// <summary>Reads the first camera alone, as a monocular one.</summary>
    /// <param name="images">Gives the size of its images. It is called only if the file has none.</param>
    /// <param name="warn">Is told what was assumed, and what looks wrong.</param>
    public Camera ReadFirst(Func<ImageSize> images, Action<Warning> warn) => Read(index: 0, images, warn);

    /// <summary>Reads the first two cameras of a file that <see cref="IsStereo"/>.</summary>
    /// <inheritdoc cref="ReadFirst"/>
    public CameraPair ReadPair(Func<ImageSize> images, Action<Warning> warn)
    {
        var left = Read(index: 0, images, warn);
        var right = Own is null ? Read(index: 1, images, warn) : left;
        var leftFromRight = _calibration.ReadFirstFromSecond(warn);

        var baseline = leftFromRight.Translation.Length;
        if (!double.IsNormal(baseline))
        {
            throw Place.Error("the two cameras have no distance between them. Check the pose of the second.");
        }

        if (Own is null && baseline > LongestUsualBaseline)
        {
            var message =
                $"{Place}: the cameras are {baseline:0.###} m apart. If the calibration is in millimetres or in "
                + "squares of its chessboard, scale its translation to metres.";
            warn(new Warning("long-baseline", message));
        }

        if (_calibration.CameraCount is > 2 and var count)
        {
            warn(new Warning("unused-cameras", $"{Place} has {count} cameras, of which the first two are used."));
        }

        return new CameraPair(left, right, leftFromRight);
    }

    private Camera Read(int index, Func<ImageSize> images, Action<Warning> warn)
    {
        var intrinsics = _calibration.ReadCamera(index, warn);
        var camera = intrinsics.ToCamera(intrinsics.Size ?? images());
        if (IntrinsicsCheck.DescribeFractions(camera) is { } fractions)
        {
            throw intrinsics.Place.Error(fractions);
        }

        if (IntrinsicsCheck.DescribeOtherSize(camera, isSizeStated: intrinsics.Size is not null) is { } otherSize)
        {
            warn(new Warning("principal-point", $"{intrinsics.Place}: {otherSize}"));
        }

        if (IntrinsicsCheck.DescribeShortFocalLength(camera) is { } tooShort)
        {
            warn(new Warning("short-focal-length", $"{intrinsics.Place}: {tooShort}"));
        }

        return Own is { } own ? own with { Baseline = 0 } : camera with { FrameRate = FrameRate ?? camera.FrameRate };
    }

    private double? Within(double? stated, Bounds bounds, string meaning)
    {
        if (stated is { } value && !bounds.Contains(value))
        {
            throw Place.Error($"a {meaning} of {Number.Format(value)} is out of range. It must be {bounds}.");
        }

        return stated;
    }
}
