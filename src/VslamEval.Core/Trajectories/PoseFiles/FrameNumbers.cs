using VslamEval.Files;

namespace VslamEval.Trajectories.PoseFiles;

/// <summary>Tells stamps that count frames from stamps that are times.</summary>
/// <remarks>
/// The stamps alone never prove it, since a pose each second gives whole numbers too. So these are reasons to try that
/// reading against another file, or to mention it.
/// </remarks>
internal static class FrameNumbers
{
    /// <summary>The code of the warning that says how the frames of two lists were taken to be counted.</summary>
    public const string CountingCode = "frame-counting";

    /// <summary>The code of the warning that some frame numbers have no partner in the other list.</summary>
    public const string UnpairedCode = "unpaired-frames";

    /// <summary>A larger stamp is a time. At 30 Hz, this many frames last almost four days.</summary>
    private const decimal MaxPlausibleNumber = 1e7m;

    /// <summary>Whole stamps that are usually further apart than this may as well be milliseconds.</summary>
    private const decimal MaxUsualStep = 4;

    /// <summary>Whether the stamps are whole, small and not negative, and the file does not call them times.</summary>
    public static bool CouldBeStampsOf(PoseFile file)
    {
        var isUnitOpen = file.IsTimed && file.Format != TrajectoryFormat.Xml && file.StatedUnit is null;
        return isUnitOpen && file.Rows.Count > 1 && file.Rows.TrueForAll(row => IsPlausible(row.Stamp));
    }

    /// <summary>Whether the stamps could be frame numbers, and most of them count up in small steps.</summary>
    public static bool LookLikeStampsOf(PoseFile file)
    {
        if (!CouldBeStampsOf(file))
        {
            return false;
        }

        var steps = file.Rows.Zip(file.Rows.Skip(1), (row, next) => Math.Abs(next.Stamp - row.Stamp));
        var smallStepCount = steps.Count(step => step is > 0 and <= MaxUsualStep);
        return 2 * smallStepCount >= file.Rows.Count;
    }

    /// <summary>Takes a file's stamps for frame numbers, as its user says they are.</summary>
    /// <exception cref="InputException">A stamp is no frame number.</exception>
    public static void Declare(PoseFile file)
    {
        // The rows of a file without stamps are frames already.
        if (!file.IsTimed)
        {
            return;
        }

        foreach (var row in file.Rows)
        {
            if (!decimal.IsInteger(row.Stamp) || row.Stamp is < 0 or > int.MaxValue)
            {
                throw new Place(file.Path, row.Line).Error(
                    $"the stamp {row.Stamp} is no frame number, which is whole and from 0 to {int.MaxValue}. "
                        + "If the stamps are times, do not give frames as their unit."
                );
            }
        }

        file.MarkAsNumbered();
    }

    private static bool IsPlausible(decimal stamp) =>
        decimal.IsInteger(stamp) && stamp is >= 0 and <= MaxPlausibleNumber;
}
