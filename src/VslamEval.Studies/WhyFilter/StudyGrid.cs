using VslamEval.Files;

namespace VslamEval.Studies.WhyFilter;

/// <summary>
/// The cells that a study is asked for. Where the values of M or N are not given, they are the paper's.
/// </summary>
/// <param name="Settings">The motions and scenes.</param>
/// <param name="StereoChoices">The kinds of camera: true for stereo, and false for monocular.</param>
/// <param name="Frames">The values of M, or null for those of each setting.</param>
/// <param name="Points">The values of N, or null for the paper's.</param>
/// <param name="IsFull">Whether the paper's values of N include the largest, which take most of the time.</param>
internal sealed record StudyGrid(
    IReadOnlyList<Setting> Settings,
    IReadOnlyList<bool> StereoChoices,
    int[]? Frames,
    int[]? Points,
    bool IsFull
)
{
    public const int MinPoints = 8;
    public const int MaxPoints = 2000;
    public const int MaxFrames = 128;

    private static readonly int[] QuickPoints = [15, 30, 60, 120];
    private static readonly int[] FullPoints = [.. QuickPoints, 240];

    // The paper has N = 480 only at each setting's least M.
    private static readonly int[] FullPointsAtLeastFrames = [.. FullPoints, 480];

    /// <summary>
    /// The cells by setting, camera, rising M and rising N. An M that is too low for a setting is left out.
    /// </summary>
    public List<Cell> Cells()
    {
        var cells = new List<Cell>();
        foreach (var setting in Settings)
        {
            foreach (var isStereo in StereoChoices)
            {
                foreach (var frames in FramesOf(setting))
                {
                    var points = PointsOf(setting, frames).Order().Distinct();
                    cells.AddRange(points.Select(count => new Cell(setting.Name, isStereo, frames, count)));
                }
            }
        }

        if (cells.Count == 0)
        {
            throw new InputException($"--frames leaves no cell, since {UnmetMinimums()}. Give more frames.");
        }

        return cells;
    }

    /// <summary>Tells of any cells that were asked for and are left out.</summary>
    public List<Warning> Warnings()
    {
        var unmet = UnmetMinimums();
        if (unmet.Length == 0)
        {
            return [];
        }

        return [new Warning("too-few-frames", $"Cells whose frames would share too few points are left out: {unmet}.")];
    }

    private IEnumerable<int> FramesOf(Setting setting) =>
        (Frames ?? setting.Frames).Where(frames => frames >= setting.MinFrames).Order().Distinct();

    private int[] PointsOf(Setting setting, int frames)
    {
        if (Points is not null)
        {
            return Points;
        }

        if (!IsFull)
        {
            return QuickPoints;
        }

        return frames == setting.MinFrames ? FullPointsAtLeastFrames : FullPoints;
    }

    /// <summary>Names the settings for which a given M is too low. It is empty if there are none.</summary>
    private string UnmetMinimums()
    {
        var phrases = Settings
            .Where(setting => Frames is not null && Frames.Min() < setting.MinFrames)
            .Select(setting => $"setting {setting.Name} needs at least {setting.MinFrames}");
        return string.Join(", ", phrases);
    }
}
