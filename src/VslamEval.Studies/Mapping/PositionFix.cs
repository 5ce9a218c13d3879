using VslamEval.Studies.Plane;
using VslamEval.Studies.Robots;

namespace VslamEval.Studies.Mapping;

/// <summary>
/// The last pose between two goals from which enough known landmarks were in view to localise the robot.
/// </summary>
/// <param name="Estimate">The robot's estimate of that pose.</param>
/// <param name="Landmarks">A single reading of each known landmark in view.</param>
/// <param name="OdometryBefore">The odometry from the goal before to that pose.</param>
/// <param name="OdometryAfter">The odometry from that pose on.</param>
internal sealed record PositionFix(
    Pose2 Estimate,
    IReadOnlyList<LandmarkReading> Landmarks,
    UncertainPose OdometryBefore,
    UncertainPose OdometryAfter
)
{
    /// <summary>How many known landmarks are enough.</summary>
    public const int MinLandmarks = 3;
}
