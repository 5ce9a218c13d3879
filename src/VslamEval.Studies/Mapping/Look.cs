using VslamEval.Studies.Robots;

namespace VslamEval.Studies.Mapping;

/// <summary>What the robot sensed while it faced in one direction at a goal.</summary>
/// <param name="Turn">The odometry's turn since the look before, in radians.</param>
/// <param name="Landmarks">For each landmark in view, the mean of its readings.</param>
/// <param name="Scan">A scan across the whole field of view.</param>
internal sealed record Look(double Turn, IReadOnlyList<LandmarkReading> Landmarks, Beam[] Scan)
{
    /// <summary>How many readings are averaged. The robot stands still for a second to take them.</summary>
    public const int Readings = 10;

    /// <summary>The noise of the mean of a look's readings of a landmark at this range.</summary>
    public static ReadingNoise NoiseAt(double range, RobotModel robot)
    {
        var single = robot.ReadingNoiseAt(range);
        return new ReadingNoise(single.Range / Math.Sqrt(Readings), single.Bearing / Math.Sqrt(Readings));
    }

    /// <summary>
    /// The ids of the landmarks that any of the looks saw, in the order in which they were first seen.
    /// </summary>
    public static HashSet<long> LandmarksIn(IEnumerable<Look> looks) =>
        [.. looks.SelectMany(look => look.Landmarks).Select(reading => reading.Id)];
}
