using VslamEval.Calibrations.Documents;
using VslamEval.Files;

namespace VslamEval.Calibrations.Formats;

/// <summary>
/// One camera as Kalibr describes it, and as EuRoC's <c>sensor.yaml</c> does with slightly other names.
/// <code>
/// camera_model: pinhole                  may be left out
/// intrinsics: [fx, fy, cx, cy]
/// distortion_model: radtan               or radial-tangential; or equidistant; or none
/// distortion_coeffs: [k1, k2, p1, p2]    or distortion_coefficients; for equidistant they are k1 to k4
/// resolution: [width, height]
/// line_delay: seconds                    for a rolling shutter
/// rate_hz: frames per second             in EuRoC's files
/// </code>
/// </summary>
internal sealed class KalibrCamera(Node camera) : ICalibration
{
    public int CameraCount => 1;

    /// <summary>The EuRoC layout has each frame's time, so its files may have any placeholder for the rate.</summary>
    public double? FrameRate =>
        Number.TryParse(camera.Find("rate_hz")?.Text ?? "", out double rate) && rate > 0 ? rate : null;

    public static bool Describes(Node map) => map.Has("intrinsics");

    public Intrinsics ReadCamera(int index, Action<Warning> warn)
    {
        if (camera.Find("camera_model") is { } model && Lenses.Normalized(model.Word()) != "pinhole")
        {
            throw Lenses.Lacking(model);
        }

        return Intrinsics.FromList(camera.Require("intrinsics")) with
        {
            Size = Intrinsics.ReadSize(camera.Require("resolution")),
            Distortion = ReadLens(),
            LineDelay = ReadLineDelay(),
        };
    }

    private Distortion? ReadLens()
    {
        string[] coefficientKeys = ["distortion_coeffs", "distortion_coefficients"];
        var model = camera.Require("distortion_model");
        if (Lenses.Normalized(model.Word()) == "none" && !camera.Has(coefficientKeys))
        {
            return null;
        }

        return Lenses.Read(model, camera.Require(coefficientKeys));
    }

    private double ReadLineDelay()
    {
        if (camera.Find("line_delay") is not { } node)
        {
            return 0;
        }

        var seconds = node.Real();
        if (seconds < 0)
        {
            throw node.Error(
                "line_delay is negative, and VslamEval's shutters roll downwards. Check it, or remove it."
            );
        }

        return seconds;
    }
}
