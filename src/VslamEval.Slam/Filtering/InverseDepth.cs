using VslamEval.Numerics;

namespace VslamEval.Slam;

/// <summary>The pose from which a bundle of features was first seen. They share it, so each adds one number to the state.</summary>
internal sealed class Anchor(Pose worldFromAnchor, int index)
{
    public Pose WorldFromAnchor { get; set; } = worldFromAnchor;

    /// <summary>Where its six entries start in the state.</summary>
    public int Index { get; set; } = index;
}

/// <summary>The point ray / inverseDepth in its anchor's frame. The ray is exact, since the first pixel is what defines the feature.</summary>
internal sealed class AnchoredPoint(Anchor anchor, Vector3d ray, double inverseDepth, int index)
{
    public Anchor Anchor => anchor;

    /// <summary>With z = 1.</summary>
    public Vector3d Ray => ray;

    public double InverseDepth { get; set; } = inverseDepth;

    public int Index { get; set; } = index;

    /// <summary>Meaningful for a positive inverse depth.</summary>
    public Vector3d Position => anchor.WorldFromAnchor * (ray / InverseDepth);

    /// <summary>The point in a camera's frame times its inverse depth, which stays finite for a point at infinity.</summary>
    public Vector3d ScaledIn(Pose cameraFromAnchor) =>
        cameraFromAnchor.Rotation * ray + InverseDepth * cameraFromAnchor.Translation;

    /// <summary>The (u, v, d) at which a stereo camera sees the point.</summary>
    public Vector3d Project(Camera camera, Pose cameraFromAnchor)
    {
        var scaled = ScaledIn(cameraFromAnchor);
        var pixel = camera.Project(scaled);
        return new(pixel.U, pixel.V, pixel.U - camera.Project(InRight(camera, scaled)).U);
    }

    /// <summary>
    /// The Jacobian of <see cref="Project"/> by the camera's error, the anchor's and the inverse depth ρ. An error (τ, θ) of the anchor
    /// moves the scaled world point w by ρτ + θ × w; the same error of the camera moves it back.
    /// </summary>
    public SparseJacobian ProjectionJacobian(Camera camera, Pose worldFromCamera)
    {
        var cameraFromAnchor = worldFromCamera.Inverse() * anchor.WorldFromAnchor;
        var scaled = ScaledIn(cameraFromAnchor);
        var ((byU, byV), byRight) = (camera.ProjectionRows(scaled), camera.ProjectionRows(InRight(camera, scaled)).U);
        var byScaled = new Matrix3d(byU, byV, byU - byRight);
        var byWorld = byScaled * worldFromCamera.Rotation.Inverse().ToMatrix();
        var byTurn = byWorld * Matrix3d.Skew(ScaledIn(anchor.WorldFromAnchor));
        var values = new Matrix(3, 13);
        values.Put(0, 0, -InverseDepth * byWorld);
        values.Put(0, 3, byTurn);
        values.Put(0, 6, InverseDepth * byWorld);
        values.Put(0, 9, -1 * byTurn);
        values.PutColumn(0, 12, byScaled * cameraFromAnchor.Translation + camera.Baseline * byRight.X * Vector3d.UnitZ);
        return new([0, 1, 2, 3, 4, 5, .. Columns()], values);
    }

    /// <summary>The Jacobian of <see cref="Position"/>.</summary>
    public SparseJacobian PositionJacobian()
    {
        var values = new Matrix(3, 7);
        values.Put(0, 0, Matrix3d.Identity);
        values.Put(0, 3, Matrix3d.Skew(-Position));
        values.PutColumn(0, 6, anchor.WorldFromAnchor.Rotation * ray / -(InverseDepth * InverseDepth));
        return new(Columns(), values);
    }

    private Vector3d InRight(Camera camera, Vector3d scaled) =>
        scaled with
        {
            X = scaled.X - InverseDepth * camera.Baseline,
        };

    private int[] Columns() =>
        [anchor.Index, anchor.Index + 1, anchor.Index + 2, anchor.Index + 3, anchor.Index + 4, anchor.Index + 5, Index];
}
