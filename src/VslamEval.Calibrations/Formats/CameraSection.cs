using VslamEval.Calibrations.Documents;
using VslamEval.Files;

namespace VslamEval.Calibrations.Formats;

/// <summary>
/// A map named <c>camera</c> with a key for each number, as in the settings of stella_vslam, and in the
/// <c>cam_params.json</c> that comes with Replica's RGB-D sequences.
/// </summary>
internal sealed class CameraSection(Node root) : ICalibration
{
    private readonly Node _camera = root.Require("camera");

    public int CameraCount => _camera.Find("setup")?.Word() == "stereo" ? 2 : 1;

    public double? FrameRate => _camera.Find("fps")?.Real();

    public double? DepthScale => (_camera.Find("scale") ?? root.Find("Preprocessing")?.Find("depthmap_factor"))?.Real();

    public static bool Describes(Node map) => map.Find("camera")?.Has("fx", "model") == true;

    public Intrinsics ReadCamera(int index, Action<Warning> warn)
    {
        if (root.Find("StereoRectifier") is { } rectifier)
        {
            throw rectifier.Error(
                "a StereoRectifier is not read. For raw images give the pair's calibration from Kalibr or OpenCV; "
                    + "for rectified ones, remove this section."
            );
        }

        var lens = ReadLens(warn);
        return Intrinsics.FromKeys(_camera) with
        {
            Size = Intrinsics.ReadSize(_camera, ["cols", "w", "width"], ["rows", "h", "height"]),
            Distortion = lens,
        };
    }

    public Pose ReadFirstFromSecond(Action<Warning> warn)
    {
        var baseline = _camera.Require("focal_x_baseline").Real() / _camera.Require("fx").Real();
        return new Pose(Rotation.Identity, baseline * Vector3d.UnitX);
    }

    private Distortion? ReadLens(Action<Warning> warn)
    {
        var model = _camera.Find("model");
        var name = model is null ? "pinhole" : Lenses.Normalized(model.Word());
        if (model is not null && name is not ("pinhole" or "perspective" or "fisheye"))
        {
            throw Lenses.Lacking(model);
        }

        var isFisheye = name == "fisheye";
        if (OpenCvCamera.FindCoefficients(_camera) is { } list)
        {
            return isFisheye ? Lenses.ReadEquidistant(list) : OpenCvCamera.ReadLens(_camera, list, warn);
        }

        return isFisheye ? Lenses.EquidistantFromKeys(_camera) : Lenses.RadialTangentialFromKeys(_camera);
    }
}
