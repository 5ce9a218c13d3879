namespace VslamEval.Slam;

/// <summary>A landmark with its look and its record of matches.</summary>
internal sealed class MapFeature(long id, AnchoredPoint point, Patch patch, Vector3d? normal)
{
    // Beyond these the warped template stops resembling the view, mostly since the patch's true normal is unknown.
    private const double MaxViewAngle = 30 * Math.PI / 180;
    private const double MaxZoom = 1.6;

    public long Id => id;

    public AnchoredPoint Point => point;

    public int Matches { get; private set; }

    public int Misses { get; private set; }

    public int MissesInARow { get; private set; }

    /// <summary>The frames since it was last looked for.</summary>
    public int FramesUnseen { get; set; }

    /// <summary>What the log last heard of it.</summary>
    public (Vector3d Position, double Deviation)? Logged { get; set; }

    /// <summary>Missed more often than found, or for longer than something would hide it.</summary>
    public bool IsUnreliable => (MissesInARow >= 3 && Misses > Matches) || MissesInARow >= 20;

    public void Record(bool matched)
    {
        (Matches, Misses, MissesInARow) = matched ? (Matches + 1, Misses, 0) : (Matches, Misses + 1, MissesInARow + 1);
        FramesUnseen = 0;
    }

    /// <summary>Where it should be found, or null where it is outside either image or would look too different.</summary>
    public Vector3d? Predict(ViewField field, Pose cameraFromWorld, int margin)
    {
        var cameraFromAnchor = cameraFromWorld * point.Anchor.WorldFromAnchor;
        var (now, first) = (point.ScaledIn(cameraFromAnchor), cameraFromAnchor.Rotation * point.Ray);
        var alike = now.Z is > 1 / MaxZoom and < MaxZoom && now.Normalized().Dot(first.Normalized()) > Math.Cos(MaxViewAngle);
        return alike && field.Left(now, margin) is not null && field.Right(now, point.InverseDepth, margin) is not null ? point.Project(field.Camera, cameraFromAnchor) : null;
    }

    /// <summary>Without a known normal, the patch is taken to face the camera that first saw it.</summary>
    public Appearance AppearanceFrom(Camera camera, Pose worldFromEye) =>
        Appearance.Warped(patch, camera, worldFromEye.Inverse() * point.Anchor.WorldFromAnchor, point.Ray, Math.Max(point.InverseDepth, 0), normal ?? point.Ray);
}
