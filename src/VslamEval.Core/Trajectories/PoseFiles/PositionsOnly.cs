using VslamEval.Trajectories.PoseFiles.Columns;

namespace VslamEval.Trajectories.PoseFiles;

/// <summary>
/// Recognises a trajectory without orientations, such as that of a total station or of a GNSS receiver.
/// </summary>
/// <remarks>
/// Its file has no columns for them, or fills those with zeros, NaN or the identity. The identity alone can also be the
/// truth, of a camera on a rail or in a simulation. The other file of a comparison then does not turn either.
/// </remarks>
internal static class PositionsOnly
{
    public const string Code = "positions-only";

    /// <summary>With fewer poses, the identity in each is no sign of anything.</summary>
    private const int MinPosesWithIdentity = 3;

    /// <summary>An estimate of a camera that never turns stays within this angle of its first orientation.</summary>
    private static readonly double MaxDrift = double.DegreesToRadians(5);

    /// <summary>Marks a table that has no orientations, and returns whether it is one.</summary>
    /// <param name="file">The rows, with the identity where an orientation is missing.</param>
    /// <param name="layout">The table's columns.</param>
    /// <param name="unorientedCount">The number of rows that have a position and no orientation.</param>
    /// <param name="options">How the warning spells an option.</param>
    public static bool Recognise(PoseFile file, ColumnLayout layout, int unorientedCount, OptionNames options)
    {
        if (layout.Orientation == OrientationKind.None)
        {
            Mark(file, $"the file has positions only, so no rotation is scored.{OtherReading(layout, options)}");
            return true;
        }

        var poses = KnownPoses(file);
        if (!poses.Any(pose => pose.Translation != poses.First().Translation))
        {
            return false;
        }

        if (unorientedCount > 0 && unorientedCount == poses.Count())
        {
            Mark(
                file,
                "every orientation is zero or missing, so the file has positions only, and no rotation is scored."
            );
            return true;
        }

        if (!layout.IsStated && unorientedCount == 0 && HasIdentityThroughout(poses))
        {
            file.HasIdentityThroughout = true;
            Mark(
                file,
                "every orientation is the identity, so the file is taken to have positions only, and no rotation is "
                    + $"scored. If the camera really never turns, give {options.Spell("columns", layout.ToString())}."
            );
            return true;
        }

        return false;
    }

    /// <summary>
    /// Takes the identities of a file for real orientations if another file of that camera hardly turns.
    /// </summary>
    public static void Reconsider(PoseFile file, PoseFile other)
    {
        if (!file.HasIdentityThroughout || !(other.HasOrientations || other.HasIdentityThroughout))
        {
            return;
        }

        var rotations = KnownPoses(other).Select(pose => pose.Rotation);
        var first = rotations.FirstOrDefault(Rotation.Identity);
        if (rotations.All(rotation => (first.Inverse() * rotation).Angle < MaxDrift))
        {
            BelieveIdentities(file);
        }
    }

    /// <summary>Takes the identities of a file for real orientations. Any other file stays as it is.</summary>
    public static void BelieveIdentities(PoseFile file)
    {
        if (file.HasIdentityThroughout)
        {
            file.HasOrientations = true;
            file.Warnings.RemoveAll(warning => warning.Code == Code);
        }
    }

    /// <summary>A sentence on where an orientation could still be, or nothing.</summary>
    private static string OtherReading(ColumnLayout layout, OptionNames options)
    {
        if (layout.IsStated)
        {
            return "";
        }

        if (layout.Columns.Length == 4 && layout.Has(ColumnRole.Z))
        {
            return $" If the last column is a heading, give {options.Spell("columns", "time x y yaw")}.";
        }

        var hasUnreadColumns = layout.UsedColumnCount < layout.Columns.Length;
        return hasUnreadColumns
            ? $" It is read as \"{layout}\". If other columns hold an orientation, name them in "
                + $"{options.Spell("columns", "...")}."
            : "";
    }

    private static IEnumerable<Pose> KnownPoses(PoseFile file) => file.Rows.Select(row => row.Pose).OfType<Pose>();

    /// <summary>An identity that was written with w first, and read with w last, is a half turn about x.</summary>
    private static bool HasIdentityThroughout(IEnumerable<Pose> poses)
    {
        var first = poses.First().Rotation;
        var isIdentity = Math.Abs(first.W) == 1 || first.X == 1;
        return isIdentity && poses.All(pose => pose.Rotation == first) && poses.Count() >= MinPosesWithIdentity;
    }

    private static void Mark(PoseFile file, string message)
    {
        file.HasOrientations = false;
        file.Warn(Code, line: 0, message);
    }
}
