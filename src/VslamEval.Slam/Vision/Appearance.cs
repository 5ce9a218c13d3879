using VslamEval.Numerics.Cameras;

namespace VslamEval.Slam.Vision;

/// <summary>How a feature should look in one of the present images.</summary>
/// <param name="Patch">Its first view.</param>
/// <param name="FirstFromOffset">
/// The homography from a pixel's offset from the feature, in the present image, to its position in the first one.
/// </param>
internal readonly record struct Appearance(Patch Patch, Matrix3d FirstFromOffset)
{
    /// <summary>The feature as it was first seen at <paramref name="pixel"/>.</summary>
    public static Appearance Unwarped(Patch patch, Pixel pixel) => new(patch, Translation(pixel));

    /// <summary>The feature under a linear warp about its centre.</summary>
    public static Appearance Affine(Patch patch, Warp presentFromFirst)
    {
        var inverse = presentFromFirst.Inverse();
        var firstFromOffset = new Matrix3d(
            new Vector3d(inverse.A, inverse.B, patch.Centre.U),
            new Vector3d(inverse.C, inverse.D, patch.Centre.V),
            Vector3d.UnitZ
        );
        return new Appearance(patch, firstFromOffset);
    }

    /// <summary>
    /// The feature as another camera sees it, for a patch on a plane (Funke and Pietzsch, section 3).
    /// </summary>
    /// <remarks>
    /// In the first camera's frame, the plane through the point ray / ρ with the normal n holds the X with
    /// ρ n·X / n·ray = 1. On it, the motion R X + t is therefore the linear map H = R + ρ t nᵀ / n·ray. With the
    /// calibrations K₁ and K₂ of the two views, K₁ (K₂ H)⁻¹ takes present pixels to first ones.
    /// </remarks>
    public static Appearance OnPlane(
        Patch patch,
        Camera camera,
        Pose cameraFromFirst,
        Vector3d ray,
        double inverseDepth,
        Vector3d normal
    )
    {
        var parallax = inverseDepth / normal.Dot(ray) * Matrix3d.Outer(cameraFromFirst.Translation, normal);
        var homography = cameraFromFirst.Rotation.ToMatrix() + parallax;
        var presentRay = homography * ray;
        var presentFromFirstRay = LocalCalibration(camera, presentRay) * homography;
        var firstFromPresent = LocalCalibration(camera, ray) * presentFromFirstRay.Inverse();
        return new Appearance(patch, firstFromPresent * Translation(camera.Project(presentRay)));
    }

    /// <summary>
    /// The calibration matrix that fits the camera near a ray. Across a patch, a lens is as good as linear.
    /// </summary>
    private static Matrix3d LocalCalibration(Camera camera, Vector3d ray)
    {
        var (uByPoint, vByPoint) = camera.ProjectionJacobian(ray / ray.Z);
        var pixel = camera.Project(ray);
        var uRow = uByPoint with { Z = uByPoint.Z + pixel.U };
        var vRow = vByPoint with { Z = vByPoint.Z + pixel.V };
        return new Matrix3d(uRow, vRow, Vector3d.UnitZ);
    }

    private static Matrix3d Translation(Pixel by) =>
        new(new Vector3d(1, 0, by.U), new Vector3d(0, 1, by.V), Vector3d.UnitZ);
}
