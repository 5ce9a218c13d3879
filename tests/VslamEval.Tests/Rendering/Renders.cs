using VslamEval.Rendering;

namespace VslamEval.Tests.Rendering;

internal static class Renders
{
    public const string Linear = "#version 3.7; global_settings { assumed_gamma 1 }\n";

    public const string Glow = "pigment { rgb 1 } finish { ambient 0 diffuse 0 emission 1 }";

    /// <summary>Renders <c>scene.pov</c> from the origin along +y, unless the arguments say otherwise.</summary>
    public static Task<RenderResult> RenderAsync(
        this Sandbox box,
        string scene = "<scene source=\"scene.pov\"/>",
        string camera = "type=\"mono\" width=\"40\" height=\"30\" fieldOfView=\"90\"",
        string keyframes = "<keyframe time=\"0\" x=\"0\" y=\"0\" z=\"0\" lookAt=\"0 1 0\"/>",
        string options = "antialiasing=\"off\"",
        Func<RenderRequest, RenderRequest>? request = null,
        string lens = ""
    )
    {
        var setup = box.Write(
            "setup.xml",
            $"<setup>{scene}<camera {camera}>{lens}</camera><trajectory>{keyframes}</trajectory><options {options}/></setup>"
        );
        return SequenceRenderer.RenderAsync(
            Setup.Load(setup, Repository.Open()),
            (request ?? (same => same))(
                new(box["out"]) { Notice = notice => File.AppendAllText(box["notices"], notice) }
            ),
            default
        );
    }

    public static byte[] Colours(this RenderResult result, int frame = 0) =>
        result.Sequence.ReadImages(frame, PixelFormat.Rgb)[0].Pixels;

    /// <summary>The linear light near a position: its sum, its centroid, and its variance along u.</summary>
    public static (double Light, Pixel Centroid, double VarianceU) Blob(FrameImage image, Pixel near, double reach)
    {
        static double Light(double code) => code <= 0.04045 ? code / 12.92 : Math.Pow((code + 0.055) / 1.055, 2.4);
        var pixels = image
            .Pixels.Select((grey, i) => (Weight: Light(grey / 255.0), U: i % image.Width, V: i / image.Width))
            .Where(pixel => double.Hypot(pixel.U - near.U, pixel.V - near.V) < reach)
            .ToList();
        var total = pixels.Sum(pixel => pixel.Weight);
        var centroid = new Pixel(
            pixels.Sum(pixel => pixel.Weight * pixel.U) / total,
            pixels.Sum(pixel => pixel.Weight * pixel.V) / total
        );
        return (total, centroid, pixels.Sum(pixel => pixel.Weight * Math.Pow(pixel.U - centroid.U, 2)) / total);
    }
}
