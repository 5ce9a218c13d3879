using VslamEval.Files;
using VslamEval.Files.Xml;

namespace VslamEval.Cameras;

/// <summary>Reads and writes the <c>camera</c> element.</summary>
internal static class CameraXml
{
    /// <summary>The largest width or height of an image, in pixels.</summary>
    public const int MaxSide = 16384;

    public static readonly Bounds FramesPerSecond = new(0.001, 100_000);

    public const double DefaultFrameRate = 30;

    /// <summary>The longest shutter or readout in frame periods: one, with room for a rounded value.</summary>
    private const double MaxFramePeriods = 1.001;

    private static readonly Bounds FieldOfViewDegrees = new(0.01, 179);
    private static readonly Bounds ApertureMetres = new(0, 10);

    private static readonly string[] Intrinsics = ["fx", "fy", "cx", "cy"];

    private static readonly string[] Attributes =
    [
        "version",
        "description",
        "type",
        "baseline",
        "width",
        "height",
        "fieldOfView",
        .. Intrinsics,
        "frameRate",
        "shutter",
        "readout",
        "aperture",
        "focusDistance",
    ];

    /// <summary>Reads and checks a camera.</summary>
    /// <param name="own">The element as the user wrote it.</param>
    /// <param name="source">The repository item that it names, which supplies whatever it leaves out.</param>
    public static Camera Read(Element own, Element? source = null)
    {
        if (own.Has("fieldOfView") && (own.Has("fx") || own.Has("fy")))
        {
            throw own.Error("<camera> has both fieldOfView and a focal length. Keep one of them.");
        }

        var element = Merge(own, source);
        element.Allow(Attributes, ["distortion"]);

        // Only the element's own baseline is a mistake, so that a stereo source can be used as a monocular camera.
        var isStereo = element.Choice("type", "mono", "stereo") == "stereo";
        if (!isStereo && own.Real("baseline", Bounds.Any, fallback: 0) != 0)
        {
            throw own.Error("a mono camera has no baseline. Remove it, or set type=\"stereo\".", "baseline");
        }

        var camera = ReadPinhole(element) with
        {
            Baseline = isStereo ? element.Real("baseline", Bounds.Positive) : 0,
            FrameRate = element.Real("frameRate", FramesPerSecond, DefaultFrameRate),
            Shutter = element.Real("shutter", Bounds.NotNegative, fallback: 0),
            Readout = element.Real("readout", Bounds.NotNegative, fallback: 0),
            Aperture = element.Real("aperture", ApertureMetres, fallback: 0),
            FocusDistance = ReadFocusDistance(element),
            Distortion = DistortionXml.Read(element.Child("distortion")),
        };
        CheckFitsInFrame(element, "shutter", camera.Shutter, camera.FrameRate);
        CheckFitsInFrame(element, "readout", camera.Readout, camera.FrameRate);
        return camera;
    }

    public static void Write(XmlOutput xml, Camera camera)
    {
        xml.Start("camera")
            .Set("type", camera.IsStereo ? "stereo" : "mono")
            .Set("baseline", camera.IsStereo ? camera.Baseline : null)
            .Set("width", camera.Width)
            .Set("height", camera.Height)
            .Set("fx", camera.Fx)
            .Set("fy", camera.Fy)
            .Set("cx", camera.Cx)
            .Set("cy", camera.Cy)
            .Set("frameRate", camera.FrameRate)
            .Set("shutter", camera.Shutter);

        if (camera.Readout > 0)
        {
            xml.Set("readout", camera.Readout);
        }

        if (camera.Aperture > 0)
        {
            xml.Set("aperture", camera.Aperture).Set("focusDistance", camera.FocusDistance);
        }

        DistortionXml.Write(xml, camera.Distortion);
        xml.End();
    }

    private static Element Merge(Element own, Element? source)
    {
        if (source is null)
        {
            return own;
        }

        // The source's intrinsics would otherwise win over a field of view, which only supplies their defaults.
        var inherited = own.Has("fieldOfView") ? source.Without(Intrinsics) : source;
        return own.Over(inherited);
    }

    /// <summary>
    /// Reads the image size and the intrinsics. A horizontal field of view makes the intrinsics optional: it implies
    /// square pixels, and a principal point in the middle of the image.
    /// </summary>
    private static Camera ReadPinhole(Element element)
    {
        var width = element.Integer("width", min: 1, MaxSide);
        var height = element.Integer("height", min: 1, MaxSide);

        double? defaultFocalLength = null;
        double? defaultCx = null;
        double? defaultCy = null;
        if (element.Has("fieldOfView"))
        {
            var fieldOfView = double.DegreesToRadians(element.Real("fieldOfView", FieldOfViewDegrees));
            defaultFocalLength = width / 2.0 / Math.Tan(fieldOfView / 2);
            defaultCx = (width - 1) / 2.0;
            defaultCy = (height - 1) / 2.0;
        }

        return new Camera
        {
            Width = width,
            Height = height,
            Fx = ReadFocalLength(element, "fx", defaultFocalLength),
            Fy = ReadFocalLength(element, "fy", defaultFocalLength),
            Cx = element.Real("cx", Bounds.Any, defaultCx),
            Cy = element.Real("cy", Bounds.Any, defaultCy),
        };
    }

    private static double ReadFocalLength(Element element, string name, double? fallback)
    {
        var pixels = element.Real(name, Bounds.Any, fallback);
        FocalLength.RequirePositive(name, pixels, element.PlaceOf(name));
        return pixels;
    }

    /// <summary>The focus distance is required with an aperture, and ignored without one.</summary>
    private static double ReadFocusDistance(Element element)
    {
        var hasAperture = element.Real("aperture", Bounds.Any, fallback: 0) > 0;
        return hasAperture ? element.Real("focusDistance", Bounds.Positive) : 0;
    }

    private static void CheckFitsInFrame(Element element, string attribute, double seconds, double frameRate)
    {
        if (seconds * frameRate > MaxFramePeriods)
        {
            throw element.Error(
                $"a {attribute} of {Number.Format(seconds)} s is longer than a frame at {Number.Format(frameRate)} "
                    + $"a second. The {attribute} is in seconds: shorten it, or lower frameRate.",
                attribute
            );
        }
    }
}
