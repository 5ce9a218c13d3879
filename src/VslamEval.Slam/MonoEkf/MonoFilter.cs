using VslamEval.Numerics;

namespace VslamEval.Slam;

/// <summary>What one filter expects of a landmark in the image.</summary>
/// <param name="Pixel">The prediction.</param>
/// <param name="Jacobian">Its derivative by the state.</param>
/// <param name="Unmodelled">The covariance that the derivative misses; see <see cref="MonoFilter.Expect"/>.</param>
internal readonly record struct Expectation(Pixel Pixel, SparseJacobian Jacobian, Matrix Unmodelled)
{
    public Observation Against(Pixel measured, double noise) =>
        new(Jacobian, [measured.U - Pixel.U, measured.V - Pixel.V], noise * noise) { MoreNoise = Unmodelled };
}

/// <summary>A full-covariance monocular EKF. Time is in frames, and lengths have no unit.</summary>
internal sealed class MonoFilter(double speed) : CameraFilter(speed, speed)
{
    // In pixels. A shorter baseline may have the wrong sign, and depths learned from it would make a mirrored map that then confirms itself.
    private const double LeastParallax = 2;

    private double[] _entries = new double[ConstantVelocity.Size];

    public MonoState State
    {
        get => new(Motion, _entries);
        set => (Motion, _entries) = value;
    }

    /// <summary>
    /// Parallax is inverse depth times baseline. While both are uncertain, the product of their errors is as large as the linear terms,
    /// and is all that there is at zero baseline. It is uncorrelated with the state and between landmarks, so it enters as noise.
    /// So does the whole of the inverse depth's effect, until a point at the typical inverse depth would show <see cref="LeastParallax"/>.
    /// </summary>
    public Expectation Expect(PointSlot slot, Camera camera, double typical)
    {
        const int Depth = 11;
        var (pixel, jacobian, byPoint) = State.Project(slot, camera);
        var unmodelled = new Matrix(2, 2);
        if (slot.Anchor is { } anchor)
        {
            // The covariance of the baseline as the image sees it, and of the inverse depth.
            var baseline = MonoState.Join(
                [0, 1, 2, 3, 4, 5, .. anchor.Columns, .. slot.Columns],
                -1 * byPoint,
                byPoint * Matrix3d.Skew(State.Centre),
                byPoint,
                default
            );
            baseline.Values[2, Depth] = 1;
            var (both, values) = (Covariance(baseline), jacobian.Values);
            double[] slope =
                typical * double.Hypot(values[0, Depth], values[1, Depth]) < LeastParallax
                    ? [values[0, Depth], values[1, Depth]]
                    : [0, 0];
            for (var i = 0; i < 4; i++)
            {
                var (row, column) = Math.DivRem(i, 2);
                unmodelled[row, column] =
                    both[2, 2] * (both[row, column] + slope[row] * slope[column]) + both[row, 2] * both[column, 2];
            }

            values[0, Depth] -= slope[0];
            values[1, Depth] -= slope[1];
        }

        return new(pixel, jacobian, unmodelled);
    }

    /// <summary>Appends the camera's centre.</summary>
    public void AddAnchor(Slot slot) => Append(slot, State.Centre, State.CentreJacobian);

    /// <summary>Appends the landmark that is seen along a ray of the camera, with deviations of its angles and its inverse depth.</summary>
    public void AddPoint(
        PointSlot slot,
        Vector3d ray,
        double inverseDepth,
        double angleDeviation,
        double depthDeviation
    )
    {
        var inWorld = WorldFromCamera.Rotation * ray;
        var (x, y, z) = slot.Axes.Transposed() * inWorld;
        var byRay =
            new Matrix3d(new(1 / z, 0, -x / (z * z)), new(0, 1 / z, -y / (z * z)), default) * slot.Axes.Transposed();
        Append(slot, new(x / z, y / z, inverseDepth), MonoState.Join([3, 4, 5], byRay * Matrix3d.Skew(-inWorld)));
        var noise = new Matrix(3, 3);
        (noise[0, 0], noise[1, 1], noise[2, 2]) = (angleDeviation, angleDeviation, depthDeviation);
        Joint.AddNoise(slot.Index, noise);
    }

    /// <summary>Replaces a landmark's inverse depth entries by its coordinates. The slot must lose its anchor once every filter has done so.</summary>
    public void MakeCartesian(PointSlot slot)
    {
        var (position, jacobian) = State.Position(slot);
        Joint.Assign(slot.Index, jacobian);
        Blocks.Put(_entries.AsSpan(slot.Index), position);
    }

    /// <inheritdoc cref="JointCovariance.Keep"/>
    public void Keep(int[] entries)
    {
        Joint.Keep(entries);
        _entries = Array.ConvertAll(entries, index => _entries[index]);
    }

    protected override void CorrectMap(double[] correction) => _entries = State.Corrected(correction).Entries;

    private void Append(Slot slot, Vector3d value, SparseJacobian jacobian)
    {
        _entries = [.. _entries, value.X, value.Y, value.Z];
        Array.ForEach(slot.Columns, _ => Joint.Append(0));
        Joint.Assign(slot.Index, jacobian);
    }
}
