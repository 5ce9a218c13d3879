using VslamEval.Calibrations.Documents;
using VslamEval.Files;

namespace VslamEval.Calibrations.Formats;

/// <summary>
/// The cameras in the settings of ORB-SLAM. Its keys are flat, and have changed between versions.
/// <code>
/// ORB-SLAM3 1.0    Camera1.fx, Camera2.fx and Stereo.T_c1_c2; or for a rectified pair, Camera1.fx and Stereo.b
/// earlier          Camera.fx, and for a rectified pair Camera.bf, which is the baseline times fx
///                  Camera.fx, Camera2.fx and Tlr, for a fisheye pair
///                  LEFT.K, LEFT.D, LEFT.R and the same for RIGHT, for a pair that the example program rectifies
/// </code>
/// An RGB-D camera has a baseline too, but it is that of a virtual second camera.
/// </summary>
internal sealed class OrbSlamSettings(Node root) : ICalibration
{
    private static readonly string[] RawSections = ["LEFT.", "RIGHT."];

    public int CameraCount => HasOwnSecondCamera || IsRectifiedOnReading || RectifiedBaseline > 0 ? 2 : 1;

    /// <summary>ORB-SLAM takes a rate of 0 for one that is not given.</summary>
    public double? FrameRate => root.Find("Camera.fps")?.Real() is > 0 and var rate ? rate : null;

    public double? DepthScale => root.Find("RGBD.DepthMapFactor", "DepthMapFactor")?.Real();

    private string FirstSection => root.Has("Camera1.fx") ? "Camera1." : "Camera.";

    private bool HasOwnSecondCamera => root.Has("Camera2.fx") && root.Has("Stereo.T_c1_c2", "Tlr");

    private bool IsRectifiedOnReading => root.Has("LEFT.K");

    private double RectifiedBaseline
    {
        get
        {
            if (DepthScale is not null)
            {
                return 0;
            }

            var fromProduct = root.Find("Camera.bf")?.Real() / root.Require($"{FirstSection}fx").Real();
            return root.Find("Stereo.b")?.Real() ?? fromProduct ?? 0;
        }
    }

    public static bool Describes(Node map) => map.Has("Camera1.fx", "Camera.fx");

    public Intrinsics ReadCamera(int index, Action<Warning> warn)
    {
        if (IsRectifiedOnReading)
        {
            var raw = RawSections[index];
            return Intrinsics.FromMatrix(root.Require($"{raw}K")) with
            {
                Size = Intrinsics.ReadSize(root, [$"{raw}width"], [$"{raw}height"]),
                Distortion = Lenses.ReadRadialTangential(root.Require($"{raw}D")),
            };
        }

        var section = index == 1 && HasOwnSecondCamera ? "Camera2." : FirstSection;
        return Intrinsics.FromKeys(root, section) with
        {
            Size = Intrinsics.ReadSize(root, ["Camera.width"], ["Camera.height"]),
            Distortion = ReadLens(section),
        };
    }

    public Pose ReadFirstFromSecond(Action<Warning> warn)
    {
        if (HasOwnSecondCamera)
        {
            return root.Require("Stereo.T_c1_c2", "Tlr").Transform();
        }

        var betweenRectified = new Pose(Rotation.Identity, RectifiedBaseline * Vector3d.UnitX);
        if (!IsRectifiedOnReading)
        {
            return betweenRectified;
        }

        var rectifiedFromLeft = new Pose(root.Require("LEFT.R").Turn(), Vector3d.Zero);
        var rectifiedFromRight = new Pose(root.Require("RIGHT.R").Turn(), Vector3d.Zero);
        return rectifiedFromLeft.Inverse() * betweenRectified * rectifiedFromRight;
    }

    private Distortion? ReadLens(string section)
    {
        if (root.Find("Camera.type") is not { } type)
        {
            return Lenses.RadialTangentialFromKeys(root, section);
        }

        return Lenses.Normalized(type.Word()) switch
        {
            "pinhole" => Lenses.RadialTangentialFromKeys(root, section),
            "kannalabrandt8" => Lenses.EquidistantFromKeys(root, section),
            "rectified" => null,
            _ => throw Lenses.Lacking(type),
        };
    }
}
