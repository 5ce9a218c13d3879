namespace VslamEval.Studies;

/// <summary>A round ground robot's size, sensors and noise: all that it knows before it starts. Angles are radians, and noises standard deviations.</summary>
internal sealed record Robot
{
    public const double Tick = 0.1;
    public const double Speed = 0.5;
    public const double TurnRate = 0.8;

    public double Radius { get; init; } = 0.18;

    /// <summary>Of the scans and of the landmark sensor.</summary>
    public double Range { get; init; } = 10;

    public double FieldOfView { get; init; } = double.DegreesToRadians(124);

    /// <summary>Of the odometry, along and across the way, after a metre. Its variance grows with the way.</summary>
    public double DistanceNoise { get; init; } = 0.05;

    /// <summary>Of the odometry's heading, after a metre or after a quarter turn.</summary>
    public double HeadingNoise { get; init; } = double.DegreesToRadians(2);

    /// <summary>Of a landmark's range, as a share of it. Nearer than a metre it gets no better.</summary>
    public double RangeNoise { get; init; } = 0.02;

    public double BearingNoise { get; init; } = double.DegreesToRadians(0.5);

    public double ScanNoise { get; init; } = 0.01;

    public double RangeDeviation(double range) => RangeNoise * Math.Max(1, range);

    /// <summary>The variances of the odometry's position and heading over a step.</summary>
    public (double Position, double Heading) Variances(double way, double turn) =>
        (
            DistanceNoise * DistanceNoise * Math.Abs(way),
            HeadingNoise * HeadingNoise * (Math.Abs(way) + Math.Abs(turn) / (Math.PI / 2))
        );
}

/// <summary>A landmark as it is measured, with the bearing to the left of the heading.</summary>
internal readonly record struct Reading(long Id, double Range, double Bearing);

/// <summary>One ray of a scan. Its range is infinite where it meets nothing.</summary>
internal readonly record struct Beam(double Bearing, double Range);

/// <summary>A robot's motors and sensors. Exploration gets this, and never the floor plan.</summary>
internal interface IRobot
{
    Robot Specification { get; }

    /// <summary>Turns and then drives for one tick, and returns the odometry.</summary>
    Pose2 Move(double turn, double forward);

    List<Reading> Landmarks();

    /// <summary>Across the field of view, out to a range.</summary>
    Beam[] Scan(double spacing, double range);
}
