namespace VslamEval;

/// <summary>The <c>camera</c> element.</summary>
internal static class CameraXml
{
    public const int MaxSide = 16384;

    private static readonly string[] Intrinsics = ["fx", "fy", "cx", "cy"];

    /// <summary>Reads <paramref name="own"/>, with what it leaves out taken from the item that it names as its source.</summary>
    public static Camera Read(Element own, Element? source = null)
    {
        if (own.Has("fieldOfView") && (own.Has("fx") || own.Has("fy")))
        {
            throw own.Error("<camera> has both fieldOfView and a focal length. Keep one of them.");
        }

        var element = source is null ? own : own.Over(own.Has("fieldOfView") ? source.Without(Intrinsics) : source);
        element.Allow(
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
            ],
            ["distortion"]
        );
        var stereo = element.Choice("type", "mono", "stereo") == "stereo";
        if (!stereo && own.Real("baseline", Bounds.Any, 0) != 0)
        {
            throw own.Error("a mono camera has no baseline. Remove it, or set type=\"stereo\".", "baseline");
        }

        var (width, height) = (element.Integer("width", 1, MaxSide), element.Integer("height", 1, MaxSide));
        double? focal = element.Has("fieldOfView")
            ? width / 2.0 / Math.Tan(double.DegreesToRadians(element.Real("fieldOfView", new(0.01, 179))) / 2)
            : null;
        var camera = new Camera
        {
            Width = width,
            Height = height,
            Fx = element.Real("fx", Bounds.Positive, focal),
            Fy = element.Real("fy", Bounds.Positive, focal),
            Cx = element.Real("cx", Bounds.Any, focal is null ? null : (width - 1) / 2.0),
            Cy = element.Real("cy", Bounds.Any, focal is null ? null : (height - 1) / 2.0),
            Baseline = stereo ? element.Real("baseline", Bounds.Positive) : 0,
            FrameRate = element.Real("frameRate", new(0.001, 100_000), 30),
            Shutter = element.Real("shutter", Bounds.NotNegative, 0),
            Readout = element.Real("readout", Bounds.NotNegative, 0),
            Aperture = element.Real("aperture", new(0, 10), 0),
            FocusDistance =
                element.Real("aperture", Bounds.Any, 0) > 0 ? element.Real("focusDistance", Bounds.Positive) : 0,
            Distortion = element.Child("distortion") is { } lens ? ReadDistortion(lens) : null,
        };
        foreach (var (name, seconds) in ((string, double)[])[("shutter", camera.Shutter), ("readout", camera.Readout)])
        {
            if (seconds * camera.FrameRate > 1.001)
            {
                throw element.Error(
                    $"a {name} of {Number.Format(seconds)} s is longer than a frame at {Number.Format(camera.FrameRate)} a second. The {name} is in seconds: shorten it, or lower frameRate.",
                    name
                );
            }
        }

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
            .Set("shutter", camera.Shutter)
            .Set("readout", camera.Readout > 0 ? camera.Readout : null)
            .Set("aperture", camera.Aperture > 0 ? camera.Aperture : null)
            .Set("focusDistance", camera.Aperture > 0 ? camera.FocusDistance : null);
        if (camera.Distortion is RadialTangential lens)
        {
            xml.Start("distortion")
                .Set("model", "radialTangential")
                .Set("k1", lens.K1)
                .Set("k2", lens.K2)
                .Set("p1", lens.P1)
                .Set("p2", lens.P2)
                .Set("k3", lens.K3)
                .End();
        }
        else if (camera.Distortion is Equidistant fisheye)
        {
            xml.Start("distortion")
                .Set("model", "equidistant")
                .Set("k1", fisheye.K1)
                .Set("k2", fisheye.K2)
                .Set("k3", fisheye.K3)
                .Set("k4", fisheye.K4)
                .End();
        }

        xml.End();
    }

    private static Distortion? ReadDistortion(Element element)
    {
        double Term(string name) => element.Real(name, Bounds.Any, 0);
        if (element.Has("model") && element.Choice("model", "radialTangential", "equidistant") == "equidistant")
        {
            element.Allow(["model", "k1", "k2", "k3", "k4"]);
            return new Equidistant(Term("k1"), Term("k2"), Term("k3"), Term("k4"));
        }

        element.Allow(["model", "k1", "k2", "p1", "p2", "k3"]).Text("model");
        var lens = new RadialTangential(Term("k1"), Term("k2"), Term("p1"), Term("p2"), Term("k3"));
        return lens == new RadialTangential(0, 0, 0, 0, 0) ? null : lens;
    }
}
