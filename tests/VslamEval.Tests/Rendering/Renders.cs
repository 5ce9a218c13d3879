using VslamEval.Files;
using VslamEval.Files.Xml;
using VslamEval.Geometry;
using VslamEval.Rendering.Rays;
using VslamEval.Rendering.Sequences;
using VslamEval.Rendering.Setups;
using VslamEval.Sequences;

namespace VslamEval.Tests.Rendering;

/// <summary>Renders small scenes in a sandbox, and measures what their images show.</summary>
internal static class Renders
{
    /// <summary>The first line of a scene whose colours are linear light.</summary>
    public const string Linear = "#version 3.7; global_settings { assumed_gamma 1 }\n";

    /// <summary>The texture of a marker, which is white whatever light falls on it.</summary>
    public const string Glow = "pigment { rgb 1 } finish { ambient 0 diffuse 0 emission 1 }";

    /// <summary>
    /// Writes <c>setup.xml</c> and renders it into <c>out</c>, with its warnings in the file <c>notices</c>. Unless the
    /// arguments say otherwise, that is one frame of <c>scene.pov</c>, from the origin along +y.
    /// </summary>
    /// <param name="box">The sandbox.</param>
    /// <param name="scene">The scene's element.</param>
    /// <param name="camera">The attributes of the camera's element.</param>
    /// <param name="keyframes">The content of the trajectory's element.</param>
    /// <param name="options">The attributes of the options' element.</param>
    /// <param name="request">Changes the request.</param>
    /// <param name="lens">The content of the camera's element.</param>
    public static Task<RenderResult> RenderAsync(
        this Sandbox box,
        string scene = """<scene source="scene.pov"/>""",
        string camera = "type=\"mono\" width=\"40\" height=\"30\" fieldOfView=\"90\"",
        string keyframes = """<keyframe time="0" x="0" y="0" z="0" lookAt="0 1 0"/>""",
        string options = "antialiasing=\"off\"",
        Func<RenderRequest, RenderRequest>? request = null,
        string lens = ""
    )
    {
        var setup = box.WriteSetup(
            $"<setup>{scene}<camera {camera}>{lens}</camera>"
                + $"<trajectory>{keyframes}</trajectory><options {options}/></setup>"
        );
        var plainRequest = new RenderRequest(box["out"])
        {
            Notice = notice => File.AppendAllText(box["notices"], notice),
        };
        var changedRequest = request is null ? plainRequest : request(plainRequest);
        return SequenceRenderer.RenderAsync(setup, changedRequest, CancellationToken.None);
    }

    /// <summary>Writes a setup file, and loads it.</summary>
    public static Setup WriteSetup(this Sandbox box, string text, string name = "setup.xml") =>
        Setup.Load(box.Write(name, text), Repository.Open());

    public static async Task<Sequence> RenderSequenceAsync(Setup setup, RenderRequest request)
    {
        var result = await SequenceRenderer.RenderAsync(setup, request, CancellationToken.None);
        return result.Sequence;
    }

    public static Task<IRayCaster> OpenRayCasterAsync(this Sandbox box, Sequence sequence) =>
        RayCasters.OpenAsync(sequence, box["rays"], CancellationToken.None);

    /// <summary>The element of a single keyframe at time 0.</summary>
    public static string KeyframeAt(Pose worldFromCamera) =>
        XmlOutput.ToText(xml => xml.Start("keyframe").Set("time", 0).SetPose(worldFromCamera).End());

    /// <summary>The red, green and blue of each pixel of a frame's left image.</summary>
    public static byte[] Colours(this RenderResult result, int frame = 0) =>
        result.Sequence.ReadImages(frame, PixelFormat.Rgb)[0].Pixels;

    /// <summary>A frame's left image in grey.</summary>
    public static FrameImage LeftGrey(this Sequence sequence, int frame = 0) =>
        sequence.ReadImages(frame, PixelFormat.Grey)[0];

    /// <summary>All pixels of an image, row by row.</summary>
    public static List<Pixel> AllPixels(int width, int height) =>
        Enumerable.Range(0, width * height).Select(index => new Pixel(index % width, index / width)).ToList();

    /// <summary>The absolute difference of each pair of bytes.</summary>
    public static IEnumerable<int> Differences(byte[] first, byte[] second) =>
        first.Zip(second, (one, other) => Math.Abs(one - other));

    /// <summary>Measures the linear light of a grey image within <paramref name="reach"/> pixels of a place.</summary>
    public static BlobMoments Blob(FrameImage image, Pixel near, double reach)
    {
        var samples = AllPixels(image.Width, image.Height)
            .Zip(image.Pixels, (pixel, grey) => (Pixel: pixel, Light: LinearLight(grey)))
            .Where(sample => double.Hypot(sample.Pixel.U - near.U, sample.Pixel.V - near.V) < reach)
            .ToList();

        var light = samples.Sum(sample => sample.Light);
        var meanU = samples.Sum(sample => sample.Light * sample.Pixel.U) / light;
        var meanV = samples.Sum(sample => sample.Light * sample.Pixel.V) / light;
        var varianceU = samples.Sum(sample => sample.Light * Math.Pow(sample.Pixel.U - meanU, 2)) / light;
        return new BlobMoments(light, new Pixel(meanU, meanV), varianceU);
    }

    /// <summary>The sRGB curve, written out here so that the tests do not rest on the product's own.</summary>
    private static double LinearLight(byte grey)
    {
        var code = grey / 255.0;
        return code <= 0.04045 ? code / 12.92 : Math.Pow((code + 0.055) / 1.055, 2.4);
    }
}

/// <summary>The moments of a spot of light: its sum, its centroid, and its variance along u in square pixels.</summary>
internal readonly record struct BlobMoments(double Light, Pixel Centroid, double VarianceU);
