using VslamEval.Evaluation.Alignment;
using VslamEval.Files;

namespace VslamEval.Evaluation.Trajectories;

/// <summary>Says which parts of an alignment the positions of a path have left open.</summary>
internal static class AlignmentWarnings
{
    public static Warning?[] Of(AlignedTrajectory trajectory) =>
        [StraightLine(trajectory), NoMotion(trajectory), ScaleUnobservable(trajectory)];

    private static Warning? StraightLine(AlignedTrajectory trajectory)
    {
        if (!HasMapOfShape(trajectory, PathShape.Straight))
        {
            return null;
        }

        const string Cause = "The path is a straight line, so positions leave the rotation about it open.";
        if (trajectory.HasOrientations)
        {
            return new Warning("straight-line", $"{Cause} The orientations settle it.");
        }

        // The ATE of the fitted poses is the same for every such rotation.
        return trajectory.Protocol.AlignFirst is null
            ? null
            : new Warning("straight-line", $"{Cause} No orientations settle it, so fit the alignment to more poses.");
    }

    private static Warning? NoMotion(AlignedTrajectory trajectory)
    {
        if (!HasMapOfShape(trajectory, PathShape.Motionless))
        {
            return null;
        }

        var consequence = trajectory.HasOrientations
            ? "the orientations settle the whole rotation of the alignment"
            : "nothing settles the rotation of the alignment";
        return new Warning("no-motion", $"The true or the estimated camera does not move, so {consequence}.");
    }

    private static Warning? ScaleUnobservable(AlignedTrajectory trajectory)
    {
        if (trajectory.Mode != AlignmentMode.Sim3 || !HasMapOfShape(trajectory, PathShape.Motionless))
        {
            return null;
        }

        return new Warning(
            "scale-unobservable",
            "Without motion there is no scale to fit. The estimate's units are taken for metres."
        );
    }

    private static bool HasMapOfShape(AlignedTrajectory trajectory, PathShape shape) =>
        trajectory.Maps.Any(map => map.Alignment.Shape == shape);
}
