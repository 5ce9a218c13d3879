using System.Globalization;
using System.Text.RegularExpressions;
using VslamEval.Files;
using VslamEval.Files.Tables;
using VslamEval.Trajectories.PoseFiles;

namespace VslamEval.Datasets.Recorded.Truth;

/// <summary>
/// Reads a truth that has a file for each frame, such as <c>frame-000012.pose.txt</c> or <c>12.txt</c>. Each holds a
/// 3x4 or 4x4 world-from-camera matrix by rows. One that is not finite marks a frame where tracking was lost.
/// </summary>
internal static partial class PoseFolder
{
    private const int NumbersOfRow = 4;
    private const int NumbersOfThreeRows = 12;
    private const int NumbersOfFourRows = 16;

    private const double RoundingOfZero = 1e-6;

    public static bool HoldsPoses(string folder) =>
        Directory.Exists(folder) && Directory.EnumerateFiles(folder).Any(IsPoseFile);

    public static PoseFile Read(string folder)
    {
        var file = new PoseFile(folder, TrajectoryFormat.Kitti, isTimed: false);
        file.MarkAsNumbered();

        var lostPaths = new List<string>();
        foreach (var path in Directory.EnumerateFiles(folder).Where(IsPoseFile).OrderBy(NumberOf))
        {
            var pose = ReadPose(path);
            file.Rows.Add(new PoseRow(NumberOf(path), pose, Map: 0, Line: 0));
            if (pose is null)
            {
                lostPaths.Add(path);
            }
        }

        if (lostPaths.Count > 0)
        {
            file.Warnings.Add(PoseFile.InvalidPosesWarning(new Place(lostPaths[0]), lostPaths.Count));
        }

        return file;
    }

    private static bool IsPoseFile(string path) => PoseName().IsMatch(Path.GetFileName(path));

    private static int NumberOf(string path) =>
        int.Parse(PoseName().Match(Path.GetFileName(path)).Groups["number"].Value, CultureInfo.InvariantCulture);

    private static Pose? ReadPose(string path)
    {
        Limits.RequireFileSize(path, Limits.CalibrationFileMebibytes, "Keep one matrix in it.");
        var rows = new TextTable(path).Rows().ToList();
        var oddRow = rows.FindIndex(row => row.Cells.Length % NumbersOfRow != 0);
        if (oddRow >= 0)
        {
            throw rows[oddRow]
                .Place.Error(
                    $"a row of the matrix needs {NumbersOfRow} numbers. Correct the line. "
                        + "If the files hold no matrices, join them into one table, and give --truth-columns."
                );
        }

        double[] numbers = [.. rows.SelectMany(row => Enumerable.Range(0, row.Cells.Length).Select(row.Real))];
        if (numbers.Length is not (NumbersOfThreeRows or NumbersOfFourRows))
        {
            throw new Place(path).Error(
                $"there are {numbers.Length} numbers here. Give the frame's 4x4 matrix by rows."
            );
        }

        if (!numbers.All(double.IsFinite))
        {
            return null;
        }

        if (numbers.Skip(NumbersOfThreeRows).Take(3).Any(number => Math.Abs(number) > RoundingOfZero))
        {
            throw new Place(path).Error(
                "the matrix does not end in 0 0 0 1. If it is written by columns, transpose it."
            );
        }

        try
        {
            return Pose.FromMatrix(numbers);
        }
        catch (ArgumentException)
        {
            throw new Place(path).Error("the matrix holds no rotation. Correct the file, or remove it.");
        }
    }

    [GeneratedRegex(@"^([^0-9.][^0-9]*)?0*(?<number>[0-9]{1,9})([._-]pose)?\.txt$", RegexOptions.IgnoreCase)]
    private static partial Regex PoseName();
}
