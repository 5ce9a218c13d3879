using VslamEval.Studies.Plane;
using VslamEval.Studies.Robots;

namespace VslamEval.Studies.Mapping;

/// <summary>
/// A Gaussian over the pose (x, y, heading), with the two steps of an extended Kalman filter. It localises the robot
/// between goals, and compounds the odometry from one goal to the next.
/// </summary>
/// <remarks>
/// <para>
/// Prediction: an odometry step (s, φ) takes (p, θ) to (p + R(θ) s, θ + φ). An error δθ swings the new position by
/// δθ · (R(θ) s)⊥, where ⊥ turns left by a quarter. The Jacobian F is thus the identity with that vector above its last
/// diagonal entry, and P ← F P Fᵀ + Q. The process noise Q is the same along and across the step, so it needs no
/// rotation. A chain of predictions marginalises every pose between its ends.
/// </para>
/// <para>
/// Update: range and bearing have independent noise, so they are applied one after the other. For a row h with the
/// innovation ν and the variance R, S = h P hᵀ + R, the correction is P hᵀ ν / S, and P ← P - P hᵀ h P / S. Both rows
/// are linearised at the prior mean, so the second innovation is reduced by what the first correction explains.
/// </para>
/// </remarks>
internal readonly record struct UncertainPose(Pose2 Mean, Matrix3d Covariance)
{
    public static Matrix3d Diagonal(double x, double y, double z) =>
        new(x * Vector3d.UnitX, y * Vector3d.UnitY, z * Vector3d.UnitZ);

    /// <summary>The pose after one step of odometry. The commanded motion sets the size of the process noise.</summary>
    public UncertainPose Predict(Pose2 odometry, Motion commanded, RobotModel robot)
    {
        var mean = Mean * odometry;
        var swing = (mean.Position - Mean.Position).Left;
        var jacobian = new Matrix3d(new Vector3d(1, 0, swing.X), new Vector3d(0, 1, swing.Y), Vector3d.UnitZ);

        var positionVariance = robot.PositionVariance(commanded);
        var processNoise = Diagonal(positionVariance, positionVariance, robot.HeadingVariance(commanded));
        return new UncertainPose(mean, jacobian * Covariance * jacobian.Transposed() + processNoise);
    }

    /// <summary>The pose after a reading of a landmark. The landmark itself is not updated.</summary>
    /// <param name="reading">A single reading.</param>
    /// <param name="landmark">The landmark's position in the map.</param>
    /// <param name="landmarkNoise">The standard deviation of that position, which adds to the reading's noise.</param>
    /// <param name="robot">Gives the reading's noise.</param>
    public UncertainPose Update(LandmarkReading reading, Point2 landmark, double landmarkNoise, RobotModel robot)
    {
        var offset = landmark - Mean.Position;
        var range = offset.Length;
        var direction = offset.Normalized();
        var noise = robot.ReadingNoiseAt(range);

        var rangeRow = new Vector3d(-direction.X, -direction.Y, 0);
        var rangeVariance = Math.Pow(noise.Range, 2) + landmarkNoise * landmarkNoise;
        var byRange = UpdateWithRow(Covariance, rangeRow, reading.Range - range, rangeVariance);

        var bearingRow = new Vector3d(direction.Y / range, -direction.X / range, -1);
        var bearingVariance = Math.Pow(noise.Bearing, 2) + Math.Pow(landmarkNoise / range, 2);
        var priorInnovation = Point2.WrapAngle(reading.Bearing + Mean.Heading - offset.Angle);
        var bearingInnovation = priorInnovation - bearingRow.Dot(byRange.Correction);
        var byBearing = UpdateWithRow(byRange.Covariance, bearingRow, bearingInnovation, bearingVariance);

        var correction = byRange.Correction + byBearing.Correction;
        var mean = new Pose2(Mean.Position + new Point2(correction.X, correction.Y), Mean.Heading + correction.Z);
        return new UncertainPose(mean, byBearing.Covariance);
    }

    private static RowUpdate UpdateWithRow(Matrix3d covariance, Vector3d row, double innovation, double variance)
    {
        var crossCovariance = covariance * row;
        var inverseInnovationVariance = 1 / (row.Dot(crossCovariance) + variance);
        var correction = innovation * inverseInnovationVariance * crossCovariance;
        var reduction = inverseInnovationVariance * Matrix3d.Outer(crossCovariance, crossCovariance);
        return new RowUpdate(correction, covariance - reduction);
    }

    /// <summary>What a scalar measurement adds to the mean, and the covariance that it leaves.</summary>
    private readonly record struct RowUpdate(Vector3d Correction, Matrix3d Covariance);
}
