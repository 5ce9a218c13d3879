namespace VslamEval.Tests.Evaluation;

// TRANSITION: use MadeTrajectory.Truth, and string.Join(", ", MadeTrajectory.KittiRow(pose)).
internal static class WrongNumberTests
{
    internal static Pose Truth(int frame) => MadeTrajectory.Truth(frame);

    internal static string KittiRow(Pose pose) => string.Join(' ', MadeTrajectory.KittiRow(pose));
}
