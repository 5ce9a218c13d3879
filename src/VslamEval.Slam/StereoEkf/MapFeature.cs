namespace VslamEval.Slam;

/// <summary>A landmark with its look.</summary>
internal sealed class MapFeature(long id, AnchoredPoint point, Patch patch, Vector3d? normal) : TrackedFeature(id)
{
    // Beyond these the warped template stops resembling the view, mostly since the patch's true normal is unknown.
    private const double MaxViewAngle = 30 * Math.PI / 180;
    private const double MaxZoom = 1.6;

    public AnchoredPoint Point => point;

    /// <summary>Where it should be found, or null where it is outside either image or would look too different.</summary>
    public Vector3d? Predict(ViewField field, Pose cameraFromWorld, int margin)
    {
        var cameraFromAnchor = cameraFromWorld * point.Anchor.WorldFromAnchor;
        var (now, first) = (point.ScaledIn(cameraFromAnchor), cameraFromAnchor.Rotation * point.Ray);
        var alike =
            now.Z is > 1 / MaxZoom and < MaxZoom && now.Normalized().Dot(first.Normalized()) > Math.Cos(MaxViewAngle);
        return alike && field.Left(now, margin) is not null && field.Right(now, point.InverseDepth, margin) is not null
            ? point.Project(field.Camera, cameraFromAnchor)
            : null;
    }

    /// <summary>Without a known normal, the patch is taken to face the camera that first saw it.</summary>
    public Appearance AppearanceFrom(Camera camera, Pose worldFromEye) =>
        Appearance.OnPlane(
            patch,
            camera,
            worldFromEye.Inverse() * point.Anchor.WorldFromAnchor,
            point.Ray,
            Math.Max(point.InverseDepth, 0),
            normal ?? point.Ray
        );
}
