using VslamEval.Files;

namespace VslamEval.Datasets.Bundles;

/// <summary>
/// How a file departs from BAL's conventions. There a pose is camera-from-world, a camera looks down -z with y up, and
/// an observation counts from the principal point with y up.
/// </summary>
/// <param name="Invert">The poses are world-from-camera.</param>
/// <param name="ZForward">The cameras look down +z with y down, as in OpenCV.</param>
/// <param name="YDown">The observations' y points down.</param>
/// <param name="PrincipalPoint">Where the principal point lies in the observations' own coordinates.</param>
internal sealed record BalConvention(bool Invert, bool ZForward, bool YDown, Pixel PrincipalPoint)
{
    public static readonly BalConvention Standard = new(Invert: false, ZForward: false, YDown: false, default);

    /// <summary>Half a turn about x, which takes OpenCV's camera axes to BAL's.</summary>
    private static readonly Pose BalFromOpenCv = new(new Rotation(0, 1, 0, 0), Vector3d.Zero);

    /// <summary>The options of <c>adjust</c> that state this convention.</summary>
    public string Options
    {
        get
        {
            var (u, v) = PrincipalPoint;
            string?[] options =
            [
                Invert ? "--invert" : null,
                ZForward ? "--z-forward" : null,
                YDown ? "--y-down" : null,
                PrincipalPoint != default ? $"--principal-point \"{Number.Format(u)} {Number.Format(v)}\"" : null,
            ];
            return string.Join(' ', options.OfType<string>());
        }
    }

    /// <summary>Returns the same problem in BAL's conventions.</summary>
    public BalFile ToStandard(BalFile file)
    {
        var cameras = Invert || ZForward ? Array.ConvertAll(file.Cameras, ToStandard) : file.Cameras;
        var movesPixels = YDown || PrincipalPoint != default;
        var observations = movesPixels ? Array.ConvertAll(file.Observations, ToStandard) : file.Observations;
        return file with { Cameras = cameras, Observations = observations };
    }

    /// <summary>The camera-from-world pose that a camera's numbers stand for, with BAL's axes.</summary>
    public Pose CameraFromWorld(double[] camera)
    {
        var written = BalFile.CameraFromWorld(camera);
        var cameraFromWorld = Invert ? written.Inverse() : written;
        return ZForward ? BalFromOpenCv * cameraFromWorld : cameraFromWorld;
    }

    private double[] ToStandard(double[] camera)
    {
        var pose = CameraFromWorld(camera);
        var rotation = pose.Rotation.Log();
        var (x, y, z) = pose.Translation;
        return [rotation.X, rotation.Y, rotation.Z, x, y, z, .. camera[BalFile.FocalIndex..]];
    }

    private BalObservation ToStandard(BalObservation observation)
    {
        var v = observation.V - PrincipalPoint.V;
        return observation with { U = observation.U - PrincipalPoint.U, V = YDown ? -v : v };
    }
}
