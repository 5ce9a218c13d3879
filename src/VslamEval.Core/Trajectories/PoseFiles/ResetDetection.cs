using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;

namespace VslamEval.Trajectories.PoseFiles;

/// <summary>Finds where a system started a new map, in a text file that does not say so.</summary>
/// <remarks>
/// Systems start a new map at the identity pose, and some also write the identity while they are lost. No measured pose
/// is exactly the identity by chance, but a computed path may return to it. So an identity counts as a jump unless the
/// motion before it leads there. Of a run of identities after a jump, the last one starts a new map if any pose follows
/// it, and all others count as lost.
/// </remarks>
internal static class ResetDetection
{
    /// <summary>
    /// The distance from the origin, in the file's unit, below which a position is that of the identity.
    /// </summary>
    private const double PositionTolerance = 1e-9;

    /// <summary>The angle in radians below which a rotation is the identity.</summary>
    private const double AngleTolerance = 1e-6;

    private const string Remedy = "--single-map turns that off.";

    /// <summary>Numbers the maps in a file's rows, removes the poses that count as lost, and warns of both.</summary>
    /// <param name="file">The file to change. Our own XML is left alone, since it states its maps.</param>
    /// <param name="quaternionOrder">Puts the quaternions in order, without which no identity is recognised.</param>
    public static void MarkResets(PoseFile file, PoseCorrection quaternionOrder)
    {
        if (file.Format == TrajectoryFormat.Xml || !ReturnsToOrigin(file.Rows))
        {
            return;
        }

        var rows = file.Rows;
        var rowIndices = IndicesOfPosesInTimeOrder(rows);
        var poses = rowIndices.ConvertAll(index => quaternionOrder.Apply(rows[index].Pose!.Value));
        var roles = Classify(poses);

        var resetLines = new List<int>();
        var lostLines = new List<int>();
        for (var i = 0; i < rowIndices.Count; i++)
        {
            var row = rows[rowIndices[i]];
            if (roles[i] == PoseRole.StartsMap)
            {
                resetLines.Add(row.Line);
            }
            else if (roles[i] == PoseRole.Lost)
            {
                lostLines.Add(row.Line);
                row = row with { Pose = null };
            }

            rows[rowIndices[i]] = row with { Map = resetLines.Count };
        }

        Warn(file, resetLines, lostLines);
    }

    /// <summary>
    /// Whether any pose but the earliest lies at the origin. Most files have none, and need no sorting.
    /// </summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static bool ReturnsToOrigin(List<PoseRow> rows)
    {
        decimal? firstStamp = null;
        var startsAtOrigin = false;
        foreach (ref readonly var row in CollectionsMarshal.AsSpan(rows))
        {
            if (row.Pose is not { } pose)
            {
                continue;
            }

            var isAtOrigin = pose.Translation.Length < PositionTolerance;
            if (firstStamp is null)
            {
                firstStamp = row.Stamp;
                startsAtOrigin = isAtOrigin;
            }
            else if (isAtOrigin || (startsAtOrigin && row.Stamp < firstStamp))
            {
                return true;
            }
        }

        return false;
    }

    private static List<int> IndicesOfPosesInTimeOrder(List<PoseRow> rows)
    {
        var indicesOfPoses = Enumerable.Range(0, rows.Count).Where(index => rows[index].Pose is not null);
        return [.. indicesOfPoses.OrderBy(index => rows[index].Stamp)];
    }

    /// <summary>The first pose is always tracked, since the first map starts there.</summary>
    private static PoseRole[] Classify(List<Pose> poses)
    {
        var roles = new PoseRole[poses.Count];
        for (var i = 1; i < poses.Count; i++)
        {
            if (!IsIdentity(poses[i]))
            {
                continue;
            }

            // Within a run of identities, its first pose has decided whether there was a jump.
            var continuesRun = IsIdentity(poses[i - 1]);
            var hasJumped = continuesRun ? roles[i - 1] != PoseRole.Tracked : !MotionLeadsToIdentity(poses, i);
            if (hasJumped)
            {
                var movesOnFromHere = i + 1 < poses.Count && !IsIdentity(poses[i + 1]);
                roles[i] = movesOnFromHere ? PoseRole.StartsMap : PoseRole.Lost;
            }
        }

        return roles;
    }

    public static bool IsIdentity(Pose pose) =>
        pose.Translation.Length < PositionTolerance && pose.Rotation.Angle < AngleTolerance;

    /// <summary>
    /// Whether a constant velocity predicts the identity at an index, to within half of the last step.
    /// </summary>
    private static bool MotionLeadsToIdentity(List<Pose> poses, int index)
    {
        if (index < 2)
        {
            return false;
        }

        var step = poses[index - 2].Inverse() * poses[index - 1];
        var predicted = poses[index - 1] * step;
        return predicted.Translation.Length <= step.Translation.Length / 2 + PositionTolerance
            && predicted.Rotation.Angle <= step.Rotation.Angle / 2 + AngleTolerance;
    }

    private static void Warn(PoseFile file, List<int> resetLines, List<int> lostLines)
    {
        if (resetLines.Count > 0)
        {
            file.Warn(
                "resets",
                resetLines[0],
                $"the pose jumps to the identity, which is taken for the start of a new map. {Remedy}"
            );
        }

        if (lostLines.Count > 0)
        {
            file.Warn(
                PoseFile.InvalidPosesCode,
                lostLines[0],
                $"the pose jumps to the identity and stays there, so {lostLines.Count} poses count as lost. {Remedy}"
            );
        }
    }

    private enum PoseRole
    {
        Tracked,
        StartsMap,
        Lost,
    }
}
