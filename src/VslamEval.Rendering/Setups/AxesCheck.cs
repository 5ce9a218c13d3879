using VslamEval.Files;
using VslamEval.Files.Xml;
using VslamEval.Trajectories;

namespace VslamEval.Rendering.Setups;

/// <summary>Notices a recorded trajectory whose axes are not those that a setup assumes for its format.</summary>
/// <remarks>
/// A file does not state its axes, but most cameras are roughly upright on average. So where the assumed axes tip the
/// camera over throughout, and others in common use make it upright, those are named. Axes that the setup states are
/// never doubted.
/// </remarks>
internal static class AxesCheck
{
    private const string Code = "trajectory-axes";
    private const string WorldAttribute = "worldAxes";
    private const string CameraAttribute = "cameraAxes";

    /// <summary>OpenGL's and Blender's camera has y up and looks along -z.</summary>
    private const string OpenGlCamera = "x -y -z";

    /// <summary>
    /// The mean cosine of the tilt above which a camera is upright. One that looks down by 60° has it.
    /// </summary>
    private const double MinUprightness = 0.5;

    /// <summary>A first pose within this many radians of the identity is what defines its file's world.</summary>
    private const double IdentityTolerance = 0.01;

    public static Warning? FindFault(List<Keyframe> keyframes, Element element, AxisConvention assumed)
    {
        double UprightnessWith(AxisConvention axes) => Uprightness(keyframes, element, axes);

        var uprightness = UprightnessWith(assumed);
        var first = keyframes[0].WorldFromCamera.Rotation;
        var neverTurns = keyframes.TrueForAll(keyframe => keyframe.WorldFromCamera.Rotation == first);
        var startsAtIdentity = first.Angle < IdentityTolerance;
        if (uprightness > MinUprightness || (startsAtIdentity && neverTurns))
        {
            return null;
        }

        // A camera that looks straight up or down is upright in some other world too, so that alone is no sign.
        var isKitti = assumed == AxisConvention.Kitti;
        var world = assumed.WorldAxes;
        if (!element.Has(WorldAttribute) && (isKitti ? !startsAtIdentity : startsAtIdentity))
        {
            world = (isKitti ? AxisConvention.Ours : AxisConvention.Kitti).WorldAxes;
        }

        var isUpsideDown = uprightness < -MinUprightness;
        if (
            isUpsideDown
            && !element.Has(CameraAttribute)
            && UprightnessWith(assumed with { CameraAxes = OpenGlCamera }) > MinUprightness
        )
        {
            return Warn(
                element,
                $"the camera is upside down throughout. If it is OpenGL's, with y up and z backwards, give "
                    + $"{CameraAttribute}=\"{OpenGlCamera}\". "
                    + $"If the world is upside down instead, give {WorldAttribute}."
            );
        }

        if (world == assumed.WorldAxes)
        {
            return null;
        }

        var assumption = isKitti
            ? $"these matrices are taken to have KITTI's world, with y down ({WorldAttribute}=\"{assumed.WorldAxes}\")"
            : "the file's world is taken to have z up, though it starts at the identity as a system's own output does";
        var remedy = $"{WorldAttribute}=\"{world}\"";
        var other = assumed with { WorldAxes = world };
        if (UprightnessWith(other with { CameraAxes = OpenGlCamera }) > MinUprightness && !element.Has(CameraAttribute))
        {
            remedy += $" {CameraAttribute}=\"{OpenGlCamera}\"";
        }
        else if (UprightnessWith(other) <= MinUprightness)
        {
            return isKitti
                ? Warn(element, $"{assumption}, and the camera is not upright in it. If z is up, give {remedy}.")
                : null;
        }

        return Warn(element, $"{assumption}, and the camera is not upright in it. With {remedy} it is.");
    }

    /// <summary>The mean cosine of the angle between the camera's down and the world's.</summary>
    private static double Uprightness(List<Keyframe> keyframes, Element element, AxisConvention axes)
    {
        var worldFromFileWorld = TrajectoryPlacement.ReadAxes(element, WorldAttribute, axes.WorldAxes);
        var cameraFromFileCamera = TrajectoryPlacement.ReadAxes(element, CameraAttribute, axes.CameraAxes);
        var downInFileWorld = worldFromFileWorld.Inverse() * -Vector3d.UnitZ;
        var downInFileCamera = cameraFromFileCamera.Inverse() * Vector3d.UnitY;
        return keyframes.Average(keyframe => downInFileWorld.Dot(keyframe.WorldFromCamera.Rotation * downInFileCamera));
    }

    private static Warning Warn(Element element, string message) => new(Code, $"{element.Place}: {message}");
}
