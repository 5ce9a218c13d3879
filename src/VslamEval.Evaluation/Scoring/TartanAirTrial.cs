using VslamEval.Evaluation.Alignment;
using VslamEval.Evaluation.Trajectories;
using VslamEval.Files;
using VslamEval.Trajectories.PoseFiles;

namespace VslamEval.Evaluation.Scoring;

/// <summary>
/// Decides on the data whether a file with TartanAir's columns is to be turned from TartanAir's axes.
/// </summary>
/// <remarks>
/// Users also name that format for any poses without a time, and systems that were made for TartanAir write its axes in
/// TUM's columns. In both cases the two files agree as they are. The turn is 120°, so the trial is never close.
/// </remarks>
internal static class TartanAirTrial
{
    /// <summary>The rotation error in degrees below which two files have the same axes.</summary>
    private const double MaxErrorOfSameAxes = 40;

    /// <summary>Returns the request as it is, or with the axes of its TartanAir file kept.</summary>
    public static ScoreRequest Settle(ScoreRequest request)
    {
        if (request.Truth.TurnsAxes == request.Estimate.TurnsAxes)
        {
            return request;
        }

        var unturned = request with { Truth = Unturned(request.Truth), Estimate = Unturned(request.Estimate) };
        var agreeAsTheyAre = RotationError(unturned) < MaxErrorOfSameAxes;
        return agreeAsTheyAre && !(RotationError(request) < MaxErrorOfSameAxes) ? unturned : request;
    }

    private static PoseSource Unturned(PoseSource source)
    {
        if (!source.TurnsAxes)
        {
            return source;
        }

        var message =
            $"{source.Path} has the axes of the other file as it stands, so it is not turned from TartanAir's. "
            + $"To read such columns without that question, give "
            + $"{source.Options.Spell("columns", "x y z qx qy qz qw")}.";
        return source with { KeepsAxes = true, Assumption = new Warning("tartanair-axes", message) };
    }

    /// <summary>Returns null where the files cannot be scored. The request itself then gets that error.</summary>
    private static double? RotationError(ScoreRequest request)
    {
        try
        {
            var trial = request with { Protocol = new Protocol { Alignment = AlignmentMode.Sim3 } };
            return FileScore.Of(trial).Summary.Trajectory.Rotation?.Rmse;
        }
        catch (InputException)
        {
            return null;
        }
    }
}
