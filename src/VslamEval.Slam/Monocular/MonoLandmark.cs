using VslamEval.Slam.EkfSlam;
using VslamEval.Slam.Vision;

namespace VslamEval.Slam.Monocular;

/// <summary>A landmark of the monocular filters, with the patch by which it is recognised.</summary>
/// <param name="id">Its id in the log.</param>
/// <param name="point">Its variable in the filters.</param>
/// <param name="worldFromFirst">The camera's estimated pose when it was first seen.</param>
/// <param name="firstRay">Its unit direction in that camera's frame.</param>
/// <param name="patch">Its first view.</param>
/// <param name="aligner">An aligner that has that view loaded.</param>
internal sealed class MonoLandmark(
    long id,
    MonoPoint point,
    Pose worldFromFirst,
    Vector3d firstRay,
    Patch patch,
    AffineAligner aligner
) : TrackedLandmark(id)
{
    // Beyond these it looks too different from its first view.
    private const double MaxViewAngle = 40 * Math.PI / 180;
    private const float MaxStrain = 1.8f;

    public MonoPoint Point => point;

    public Patch Patch => patch;

    public AffineAligner Aligner => aligner;

    /// <summary>
    /// A landmark in inverse depth takes up a wrong match itself. A Cartesian one would move the whole map, and needs
    /// the others' support.
    /// </summary>
    public override bool NeedsConfirmation => point.IsCartesian;

    /// <summary>Its pixel, or null where it is outside the image or would look too different.</summary>
    public Pixel? PredictPixel(ViewField field, MonoState state, int margin)
    {
        var inCamera = state.InCamera(point, state.Motion.WorldFromCamera).Scaled;
        if (field.Left(inCamera, margin) is not { } pixel)
        {
            return null;
        }

        var firstRayInCamera = CameraFromFirst(state).Rotation * firstRay;
        var hasSimilarAngle = inCamera.Normalized().Dot(firstRayInCamera) > Math.Cos(MaxViewAngle);
        var hasSimilarShape = PredictWarp(field, state).Strain < MaxStrain;
        return hasSimilarAngle && hasSimilarShape ? pixel : null;
    }

    /// <summary>The warp from its first view to the present one.</summary>
    public Warp PredictWarp(ViewField field, MonoState state)
    {
        // An estimate beyond infinity is drawn as at infinity.
        var inFirst = state.InCamera(point, worldFromFirst);
        var inverseDistance = Math.Max(inFirst.Weight, 0) / inFirst.Scaled.Length;
        return field.WarpBetween(CameraFromFirst(state), firstRay, inverseDistance);
    }

    private Pose CameraFromFirst(MonoState state) => state.Motion.WorldFromCamera.Inverse() * worldFromFirst;
}
