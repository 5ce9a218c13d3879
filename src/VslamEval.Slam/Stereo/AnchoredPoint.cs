using VslamEval.Numerics.Cameras;
using VslamEval.Slam.Filtering;

namespace VslamEval.Slam.Stereo;

/// <summary>A landmark of an inverse depth bundle: the point ray / ρ in its anchor's frame.</summary>
/// <remarks>
/// <para>
/// The ray is exact, since the first pixel is what defines the landmark, so the inverse depth ρ is its only entry in
/// the state. In a frame with the rotation R and the translation t from the anchor's, the point times ρ is the scaled
/// point s = R ray + ρ t. A projection ignores that factor, and s stays finite and linear in ρ out to infinity, ρ = 0.
/// The left camera sees s, and the right one s - ρ b (1, 0, 0) for the baseline b. The measurement is (u, v, d), the
/// left pixel and the difference of the two columns.
/// </para>
/// <para>
/// Let w be the scaled point in the world frame. An error (τ, θ) of the anchor moves it by ρτ + θ × w. The same error
/// of the camera moves it back, as the camera sees it, so those two derivatives differ only in sign. An error of ρ
/// moves s along t, and the right camera's point also along the baseline, which changes d alone.
/// </para>
/// </remarks>
internal sealed class AnchoredPoint(AnchorPose anchor, Vector3d ray, double inverseDepth) : LandmarkVariable(size: 1)
{
    public override AnchorPose Anchor => anchor;

    /// <summary>The ray in the anchor's frame, with z = 1.</summary>
    public Vector3d Ray => ray;

    public double InverseDepth { get; private set; } = inverseDepth;

    /// <summary>The point in the world frame. It is meaningful for a positive inverse depth.</summary>
    public Vector3d Position => anchor.WorldFromAnchor * (ray / InverseDepth);

    /// <summary>Applies its entry of a correction of the whole state.</summary>
    public void Correct(ReadOnlySpan<double> correction)
    {
        InverseDepth += correction[Block.Start];
    }

    /// <summary>The scaled point s in some frame.</summary>
    public Vector3d ScaledIn(Pose frameFromAnchor) =>
        frameFromAnchor.Rotation * ray + InverseDepth * frameFromAnchor.Translation;

    public Pose CameraFromAnchor(Pose worldFromCamera) => worldFromCamera.Inverse() * anchor.WorldFromAnchor;

    /// <summary>The (u, v, d) at which a stereo camera sees the point.</summary>
    public Vector3d Project(Camera camera, Pose worldFromCamera)
    {
        var scaled = ScaledIn(CameraFromAnchor(worldFromCamera));
        var left = camera.Project(scaled);
        var right = camera.Project(InRightCamera(camera, scaled));
        return new Vector3d(left.U, left.V, left.U - right.U);
    }

    /// <summary>The Jacobian of <see cref="Project"/>.</summary>
    public SparseJacobian ProjectionJacobian(Camera camera, Pose worldFromCamera)
    {
        var cameraFromAnchor = CameraFromAnchor(worldFromCamera);
        var scaled = ScaledIn(cameraFromAnchor);
        var (uByScaled, vByScaled) = camera.ProjectionJacobian(scaled);
        var uRightByScaled = camera.ProjectionJacobian(InRightCamera(camera, scaled)).U;
        var byScaled = new Matrix3d(uByScaled, vByScaled, uByScaled - uRightByScaled);

        var byWorldPoint = byScaled * worldFromCamera.Rotation.Inverse().ToMatrix();
        var byCameraRotation = byWorldPoint * Matrix3d.Skew(ScaledIn(anchor.WorldFromAnchor));
        var alongBaseline = camera.Baseline * uRightByScaled.X * Vector3d.UnitZ;

        var jacobian = SparseJacobian.Zero(rows: 3, CameraLayout.Pose.Whole, anchor.Block, Block);
        jacobian.Set(CameraLayout.Pose.Translation, -InverseDepth * byWorldPoint);
        jacobian.Set(CameraLayout.Pose.Rotation, byCameraRotation);
        jacobian.Set(anchor.PoseBlock.Translation, InverseDepth * byWorldPoint);
        jacobian.Set(anchor.PoseBlock.Rotation, -1 * byCameraRotation);
        jacobian.Set(Block, byScaled * cameraFromAnchor.Translation + alongBaseline);
        return jacobian;
    }

    /// <summary>The Jacobian of <see cref="Position"/>.</summary>
    public SparseJacobian PositionJacobian()
    {
        var rayInWorld = anchor.WorldFromAnchor.Rotation * ray;
        var jacobian = SparseJacobian.Zero(rows: 3, anchor.Block, Block);
        jacobian.Set(anchor.PoseBlock.Translation, Matrix3d.Identity);
        jacobian.Set(anchor.PoseBlock.Rotation, Matrix3d.Skew(-Position));
        jacobian.Set(Block, rayInWorld / -(InverseDepth * InverseDepth));
        return jacobian;
    }

    private Vector3d InRightCamera(Camera camera, Vector3d scaled) =>
        new(scaled.X - InverseDepth * camera.Baseline, scaled.Y, scaled.Z);
}
