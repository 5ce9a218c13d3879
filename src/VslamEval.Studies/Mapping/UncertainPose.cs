namespace VslamEval.Studies;

/// <summary>A Gaussian over (x, y, heading).</summary>
internal readonly record struct UncertainPose(Pose2 Mean, Matrix3d Covariance)
{
    public static Matrix3d Diagonal(double x, double y, double z) =>
        new(x * Vector3d.UnitX, y * Vector3d.UnitY, z * Vector3d.UnitZ);

    /// <summary>After a step of odometry. Along a chain of them this marginalises every pose between its ends.</summary>
    public UncertainPose After(Pose2 step, Robot robot, double way, double turn)
    {
        var (next, (position, heading)) = (Mean * step, robot.Variances(way, turn));
        var lever = (next.Position - Mean.Position).Left;
        var byPose = new Matrix3d(new(1, 0, lever.X), new(0, 1, lever.Y), Vector3d.UnitZ);
        return new(next, byPose * Covariance * byPose.Transposed() + Diagonal(position, position, heading));
    }

    /// <summary>The Kalman update by a landmark whose position is taken as given, to within a deviation.</summary>
    public UncertainPose Given(Reading reading, Point2 landmark, double deviation, Robot robot)
    {
        var sight = landmark - Mean.Position;
        var (range, along) = (sight.Length, sight.Normalized());
        var (byRange, byBearing) = (
            new Vector3d(-along.X, -along.Y, 0),
            new Vector3d(along.Y / range, -along.X / range, -1)
        );
        var (afterRange, first) = Conditioned(
            Covariance,
            byRange,
            reading.Range - range,
            Math.Pow(robot.RangeDeviation(range), 2) + deviation * deviation
        );
        var (afterBoth, second) = Conditioned(
            afterRange,
            byBearing,
            Point2.Wrap(reading.Bearing + Mean.Heading - sight.Angle) - byBearing.Dot(first),
            Math.Pow(robot.BearingNoise, 2) + Math.Pow(deviation / range, 2)
        );
        var (x, y, heading) = first + second;
        return new(new(Mean.Position + new Point2(x, y), Mean.Heading + heading), afterBoth);
    }

    private static (Matrix3d Covariance, Vector3d Correction) Conditioned(
        Matrix3d covariance,
        Vector3d row,
        double innovation,
        double variance
    )
    {
        var spread = covariance * row;
        var inverse = 1 / (row.Dot(spread) + variance);
        return (covariance - inverse * Matrix3d.Outer(spread, spread), innovation * inverse * spread);
    }
}
