namespace VslamEval.Studies.Robots;

/// <summary>
/// The size, the sensors and the noise of a round ground robot, which is all that it knows before it starts.
/// Lengths are metres, angles are radians, and each noise is a standard deviation.
/// </summary>
internal sealed record RobotModel
{
    /// <summary>The duration of one step of motion, and of one reading of the landmarks.</summary>
    public const double TickSeconds = 0.1;

    /// <summary>The driving speed in metres a second.</summary>
    public const double Speed = 0.5;

    /// <summary>The rate of a turn on the spot in radians a second.</summary>
    public const double TurnRate = 0.8;

    // In metres. A landmark's range is measured no better from nearer than this.
    private const double BestRange = 1;

    private const double QuarterTurn = Math.PI / 2;

    public double Radius { get; init; } = 0.18;

    /// <summary>How far the scanner and the landmark sensor reach.</summary>
    public double Range { get; init; } = 10;

    public double FieldOfView { get; init; } = double.DegreesToRadians(124);

    /// <summary>The noise of the odometry's position after one metre, both along the path and across it.</summary>
    public double DistanceNoise { get; init; } = 0.05;

    /// <summary>The noise of the odometry's heading after one metre, or after a quarter turn.</summary>
    public double HeadingNoise { get; init; } = double.DegreesToRadians(2);

    /// <summary>The noise of a landmark's range, as a fraction of that range.</summary>
    public double RangeNoise { get; init; } = 0.02;

    /// <summary>The noise of a landmark's bearing.</summary>
    public double BearingNoise { get; init; } = double.DegreesToRadians(0.5);

    /// <summary>The noise of the range of each beam of a scan.</summary>
    public double ScanNoise { get; init; } = 0.01;

    /// <summary>The noise of a single reading of a landmark at this range.</summary>
    public ReadingNoise ReadingNoiseAt(double range) => new(RangeNoise * Math.Max(BestRange, range), BearingNoise);

    /// <summary>
    /// The variance of each coordinate of the odometry's position. It grows with the distance driven.
    /// </summary>
    public double PositionVariance(Motion motion) => DistanceNoise * DistanceNoise * Math.Abs(motion.Forward);

    /// <summary>
    /// The variance of the odometry's heading. It grows with the distance driven and the angle turned.
    /// </summary>
    public double HeadingVariance(Motion motion) =>
        HeadingNoise * HeadingNoise * (Math.Abs(motion.Forward) + Math.Abs(motion.Turn) / QuarterTurn);
}
