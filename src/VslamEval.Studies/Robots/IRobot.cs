using VslamEval.Studies.Plane;

namespace VslamEval.Studies.Robots;

/// <summary>A robot's motors and sensors. Exploration gets this, and never the floor plan.</summary>
internal interface IRobot
{
    RobotModel Model { get; }

    /// <summary>Moves for one tick, and returns the odometry: the new pose in the frame of the old one.</summary>
    Pose2 Move(Motion motion);

    /// <summary>Measures each landmark in view once.</summary>
    List<LandmarkReading> ReadLandmarks();

    /// <summary>
    /// Scans the field of view from right to left, with beams a given angle apart and out to a range.
    /// </summary>
    Beam[] Scan(double beamSpacing, double maxRange);
}

/// <summary>The command for one tick: to turn left by an angle in radians, and then to drive some metres.</summary>
internal readonly record struct Motion(double Turn, double Forward)
{
    /// <summary>The pose that the motion leads to, in the frame of the pose before it.</summary>
    public Pose2 Step => new(Point2.Polar(Forward, Turn), Turn);
}

/// <summary>A measurement of a landmark. The bearing counts to the left of the robot's heading.</summary>
internal readonly record struct LandmarkReading(long Id, double Range, double Bearing);

/// <summary>The standard deviations of a landmark's range in metres, and of its bearing in radians.</summary>
internal readonly record struct ReadingNoise(double Range, double Bearing);

/// <summary>One ray of a scan. Its range is infinite if it meets nothing.</summary>
internal readonly record struct Beam(double Bearing, double Range);
