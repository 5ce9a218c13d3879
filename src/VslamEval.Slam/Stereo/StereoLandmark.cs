using VslamEval.Slam.EkfSlam;
using VslamEval.Slam.Vision;

namespace VslamEval.Slam.Stereo;

/// <summary>A landmark of the stereo filter, with the patch by which it is recognised.</summary>
/// <param name="id">Its id in the log.</param>
/// <param name="point">Its variable in the filter.</param>
/// <param name="patch">Its first view.</param>
/// <param name="normal">
/// The normal of its surface in the anchor's frame. Without one, the patch is taken to face the camera that first saw
/// it.
/// </param>
internal sealed class StereoLandmark(long id, AnchoredPoint point, Patch patch, Vector3d? normal) : TrackedLandmark(id)
{
    // Beyond these the warped template stops resembling the view, mostly since the patch's true normal is unknown.
    private const double MaxViewAngle = 30 * Math.PI / 180;
    private const double MaxZoom = 1.6;

    public AnchoredPoint Point => point;

    public override bool NeedsConfirmation => true;

    /// <summary>
    /// Its pixel in the left image. Null where it is outside either image, or would look too different.
    /// </summary>
    public Pixel? PredictPixel(ViewField field, Pose worldFromCamera, int margin)
    {
        var cameraFromAnchor = point.CameraFromAnchor(worldFromCamera);
        var scaled = point.ScaledIn(cameraFromAnchor);

        // The scaled point's z is its depth now over its depth at first.
        var hasSimilarSize = scaled.Z is > 1 / MaxZoom and < MaxZoom;
        if (!hasSimilarSize)
        {
            return null;
        }

        var firstRay = cameraFromAnchor.Rotation * point.Ray;
        var hasSimilarAngle = scaled.Normalized().Dot(firstRay.Normalized()) > Math.Cos(MaxViewAngle);
        if (!hasSimilarAngle || field.Right(scaled, point.InverseDepth, margin) is null)
        {
            return null;
        }

        return field.Left(scaled, margin);
    }

    /// <summary>How it should look from the left or the right camera at a pose.</summary>
    public Appearance AppearanceFrom(Camera camera, Pose worldFromCamera)
    {
        // An estimate beyond infinity is drawn as at infinity.
        var inverseDepth = Math.Max(point.InverseDepth, 0);
        var cameraFromAnchor = point.CameraFromAnchor(worldFromCamera);
        return Appearance.OnPlane(patch, camera, cameraFromAnchor, point.Ray, inverseDepth, normal ?? point.Ray);
    }
}
