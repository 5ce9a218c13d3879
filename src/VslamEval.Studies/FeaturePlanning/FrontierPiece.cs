using VslamEval.Studies.Mapping;
using VslamEval.Studies.Plane;

namespace VslamEval.Studies.FeaturePlanning;

/// <summary>
/// A short piece of the border between the space that has been seen and the space that has not. It is kept in the frame
/// of the goal that found it, so that it moves when a loop closes.
/// </summary>
/// <param name="goal">The index of that goal.</param>
/// <param name="positionInGoal"><see cref="Position"/> in the goal's frame.</param>
/// <param name="outwardInGoal"><see cref="Outward"/> in the goal's frame.</param>
internal sealed class FrontierPiece(int goal, Point2 positionInGoal, Point2 outwardInGoal)
{
    /// <summary>A point just beyond the middle of the piece, in the unknown space.</summary>
    public Point2 Position { get; private set; }

    /// <summary>The normal towards the unknown space, with the length of the piece.</summary>
    public Point2 Outward { get; private set; }

    /// <summary>How many goals should have seen past this piece, and did not.</summary>
    public int Attempts { get; set; }

    /// <summary>Moves the piece to where the graph's present estimate of its goal puts it.</summary>
    public void FollowGoal(FactorGraph graph)
    {
        var worldFromGoal = graph.Goals[goal].FirstLook;
        Position = worldFromGoal * positionInGoal;
        Outward = outwardInGoal.RotatedBy(worldFromGoal.Forward);
    }
}
