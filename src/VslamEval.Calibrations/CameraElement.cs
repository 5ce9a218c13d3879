using VslamEval.Files;
using VslamEval.Files.Xml;

namespace VslamEval.Calibrations;

/// <summary>
/// Puts a calibration into the form of our <c>camera</c> element, so that a setup can override parts of it.
/// </summary>
internal static class CameraElement
{
    /// <param name="camera">The calibration.</param>
    /// <param name="place">Its file, which errors about these attributes will name.</param>
    public static Element Of(Camera camera, Place place)
    {
        Field Text(string name, string value) => new(name, value, place);
        Field Real(string name, double value) => Text(name, Number.Format(value));

        Field[] lens = camera.Distortion switch
        {
            RadialTangential terms =>
            [
                Text("model", "radialTangential"),
                Real("k1", terms.K1),
                Real("k2", terms.K2),
                Real("p1", terms.P1),
                Real("p2", terms.P2),
                Real("k3", terms.K3),
            ],
            Equidistant terms =>
            [
                Text("model", "equidistant"),
                Real("k1", terms.K1),
                Real("k2", terms.K2),
                Real("k3", terms.K3),
                Real("k4", terms.K4),
            ],
            _ => [],
        };
        List<Field> fields =
        [
            Text("type", camera.IsStereo ? "stereo" : "mono"),
            Real("width", camera.Width),
            Real("height", camera.Height),
            Real("fx", camera.Fx),
            Real("fy", camera.Fy),
            Real("cx", camera.Cx),
            Real("cy", camera.Cy),
            Real("frameRate", camera.FrameRate),
            Real("readout", camera.Readout),
        ];
        if (camera.IsStereo)
        {
            fields.Add(Real("baseline", camera.Baseline));
        }

        Element[] children = lens.Length == 0 ? [] : [new Element("distortion", place, lens, children: [])];
        return new Element("camera", place, [.. fields], children);
    }
}
