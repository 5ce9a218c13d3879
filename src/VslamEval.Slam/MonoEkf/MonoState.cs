using VslamEval.Numerics;

namespace VslamEval.Slam;

/// <summary>The mean of a monocular filter, and the functions of it that are measured.</summary>
/// <param name="Motion">The camera.</param>
/// <param name="Entries">The map, at the indices of its <see cref="MapLayout"/>. The camera's places are unused.</param>
internal readonly record struct MonoState(ConstantVelocity Motion, double[] Entries)
{
    public Vector3d this[Slot slot] => Blocks.Vector(Entries.AsSpan(slot.Index));

    public Vector3d Centre => Motion.WorldFromCamera.Translation;

    /// <summary>The Jacobian of <see cref="Centre"/>.</summary>
    public SparseJacobian CentreJacobian => Join([0, 1, 2, 3, 4, 5], Matrix3d.Identity, Matrix3d.Skew(-Centre));

    public MonoState Corrected(ReadOnlySpan<double> error)
    {
        var entries = (double[])Entries.Clone();
        Kernels.Best.AddScaled(entries.AsSpan(ConstantVelocity.Size), 1, error[ConstantVelocity.Size..]);
        return new(Motion.Corrected(error), entries);
    }

    /// <inheritdoc cref="ConstantVelocity.OffsetFrom"/>
    public void OffsetFrom(MonoState estimate, Span<double> error)
    {
        Entries.CopyTo(error);
        Kernels.Best.AddScaled(error, -1, estimate.Entries);
        Motion.OffsetFrom(estimate.Motion, error);
    }

    /// <summary>The landmark as (p, w) for the point p / w, which stays finite at infinity.</summary>
    public (Vector3d Point, double Weight) Homogeneous(PointSlot slot) =>
        slot.Anchor is { } anchor && this[slot] is var entries
            ? (Ray(slot) + entries.Z * this[anchor], entries.Z)
            : (this[slot], 1);

    /// <summary>Of a landmark in inverse depth.</summary>
    public Vector3d Ray(PointSlot slot) => slot.Axes * (this[slot] with { Z = 1 });

    /// <summary>The same in the frame of a camera.</summary>
    public (Vector3d Point, double Weight) Seen(PointSlot slot, Pose worldFromCamera) =>
        Homogeneous(slot) is var (point, weight)
            ? (worldFromCamera.Rotation.Inverse() * (point - weight * worldFromCamera.Translation), weight)
            : default;

    /// <summary>Meaningful for a positive inverse depth.</summary>
    public (Vector3d Position, SparseJacobian Jacobian) Position(PointSlot slot)
    {
        var (point, weight) = Homogeneous(slot);
        return (
            point / weight,
            slot.Anchor is { } anchor
                ? Join(
                    [.. anchor.Columns, .. slot.Columns],
                    Matrix3d.Identity,
                    1 / weight * WithLastColumn(slot.Axes, Ray(slot) / -weight)
                )
                : Join(slot.Columns, Matrix3d.Identity)
        );
    }

    /// <summary>
    /// The landmark's pixel with its Jacobian, and the pixel's derivative by the world point (p, w) alone. An error (τ, θ) of the camera
    /// moves that point by -(wτ + θ × p), and the inverse depth moves it along the baseline from the camera to the anchor.
    /// </summary>
    public (Pixel Pixel, SparseJacobian Jacobian, Matrix3d ByPoint) Project(PointSlot slot, Camera camera)
    {
        var ((point, weight), seen) = (Homogeneous(slot), Seen(slot, Motion.WorldFromCamera).Point);
        var ((byU, byV), turn) = (camera.ProjectionRows(seen), Motion.WorldFromCamera.Rotation);
        var byPoint = new Matrix3d(turn * byU, turn * byV, default);
        var (bySlide, byTurn) = (-weight * byPoint, byPoint * Matrix3d.Skew(point));
        var (columns, values) = slot.Anchor is { } anchor
            ? Join(
                [0, 1, 2, 3, 4, 5, .. anchor.Columns, .. slot.Columns],
                bySlide,
                byTurn,
                weight * byPoint,
                byPoint * WithLastColumn(slot.Axes, this[anchor] - Centre)
            )
            : Join([0, 1, 2, 3, 4, 5, .. slot.Columns], bySlide, byTurn, byPoint);
        return (camera.Project(seen), new(columns, values.Block(0, 0, 2, columns.Length)), byPoint);
    }

    /// <summary>A Jacobian from its 3x3 blocks.</summary>
    public static SparseJacobian Join(int[] columns, params ReadOnlySpan<Matrix3d> blocks)
    {
        var values = new Matrix(3, columns.Length);
        for (var i = 0; i < blocks.Length; i++)
        {
            values.Put(0, 3 * i, blocks[i]);
        }

        return new(columns, values);
    }

    private static Matrix3d WithLastColumn(Matrix3d matrix, Vector3d column) =>
        (matrix.Transposed() with { Row2 = column }).Transposed();
}
