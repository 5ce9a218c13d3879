using System.Runtime.CompilerServices;

namespace VslamEval.Native;

// The structs of vslameval.h, field for field. Their layouts are kept for good: more comes through new functions.
internal readonly record struct FrameInfo(
    long Nanoseconds,
    int Index,
    int Width,
    int Height,
    int Channels,
    nint Left,
    nint Right,
    nint Features,
    int FeatureCount
);

internal readonly record struct NormalInfo(long Id, Vector3d Normal);

internal readonly record struct MeasurementInfo(long Id, Pixel Pixel, double URight);

internal readonly record struct OracleInfo(nint Normals, nint Measurements, int NormalCount, int MeasurementCount);

internal readonly record struct CameraInfo(
    int Width,
    int Height,
    double Fx,
    double Fy,
    double Cx,
    double Cy,
    double Baseline,
    double FrameRate,
    double Shutter,
    int Lens,
    Coefficients Distortion,
    double Readout,
    double Aperture,
    double FocusDistance
)
{
    public static CameraInfo Of(Camera camera)
    {
        (int Lens, double[] Terms) model = camera.Distortion switch
        {
            RadialTangential lens => (1, [lens.K1, lens.K2, lens.P1, lens.P2, lens.K3]),
            Equidistant lens => (2, [lens.K1, lens.K2, lens.K3, lens.K4]),
            _ => (0, []),
        };
        var terms = default(Coefficients);
        model.Terms.CopyTo(terms);
        return new(
            camera.Width,
            camera.Height,
            camera.Fx,
            camera.Fy,
            camera.Cx,
            camera.Cy,
            camera.Baseline,
            camera.FrameRate,
            camera.Shutter,
            model.Lens,
            terms,
            camera.Readout,
            camera.Aperture,
            camera.FocusDistance
        );
    }
}

[InlineArray(8)]
internal struct Coefficients
{
    private double _first;
}

internal readonly record struct SequenceInfo(
    CameraInfo Camera,
    int FirstFrame,
    int FrameCount,
    int ReplaysFeatures,
    int HasDepth
)
{
    public SequenceInfo(SequenceReader reader)
        : this(
            CameraInfo.Of(reader.Camera),
            reader.FirstFrame,
            reader.FrameCount,
            reader.ReplaysFeatures ? 1 : 0,
            reader.HasDepth ? 1 : 0
        ) { }
}

internal readonly record struct PoseInfo(double X, double Y, double Z, double Qw, double Qx, double Qy, double Qz)
{
    public static PoseInfo Of(Pose pose) =>
        new(
            pose.Translation.X,
            pose.Translation.Y,
            pose.Translation.Z,
            pose.Rotation.W,
            pose.Rotation.X,
            pose.Rotation.Y,
            pose.Rotation.Z
        );

    public Pose ToPose() => new(new(Qw, Qx, Qy, Qz), new(X, Y, Z));
}
