namespace VslamEval.Slam;

/// <summary>A landmark of a monocular filter with its look.</summary>
internal sealed class MonoFeature(
    long id,
    PointSlot slot,
    Pose worldFromFirst,
    Vector3d firstRay,
    Patch patch,
    AffineAligner aligner
) : TrackedFeature(id)
{
    private const double MaxViewAngle = 40 * Math.PI / 180;
    private const float MaxStrain = 1.8f;

    public PointSlot Slot => slot;

    public Patch Patch => patch;

    public AffineAligner Aligner => aligner;

    /// <summary>Where and how it should appear, or null where it is outside the image or would look too different.</summary>
    public Sight? Predict(ViewField field, MonoState state, int margin)
    {
        var worldFromCamera = state.Motion.WorldFromCamera;
        var (now, weight) = state.Seen(slot, worldFromCamera);
        if (field.Left(now, margin) is not { } pixel)
        {
            return null;
        }

        var cameraFromFirst = worldFromCamera.Inverse() * worldFromFirst;
        var warp = field.WarpBetween(
            cameraFromFirst,
            firstRay,
            Math.Max(weight, 0) / state.Seen(slot, worldFromFirst).Point.Length
        );
        return
            warp.Strain < MaxStrain
            && now.Normalized().Dot(cameraFromFirst.Rotation * firstRay) > Math.Cos(MaxViewAngle)
            ? new(pixel, warp)
            : null;
    }
}
