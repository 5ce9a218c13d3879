using VslamEval.Cameras;
using VslamEval.Datasets.Recorded.Pairing;
using VslamEval.Datasets.Recorded.Sources;
using VslamEval.Files;
using VslamEval.Files.Tables;
using VslamEval.Imaging;

namespace VslamEval.Datasets.Recorded.Layouts;

/// <summary>
/// Reads a sequence in the layout of the KITTI odometry benchmark. Its stereo pairs are rectified, and the body, whose
/// poses the truth gives, is the rectified camera 0.
/// <code>
/// image_0/, image_1/    the grey pair, also as image_l and image_r; or else the colour pair in image_2 and image_3
/// calib.txt             each camera's 3x4 projection matrix by rows, after "P0:" to "P3:" or without a label
/// times.txt             each frame's time; without it the frames are a tenth of a second apart
/// poses.txt             the truth; the benchmark itself keeps it in ../../poses, under the sequence's name
/// </code>
/// </summary>
internal static class KittiFolder
{
    private const double DefaultFrameRate = 10;

    /// <summary>The names under which a pair may come, in the order of preference.</summary>
    private static readonly StereoPair[] Pairs =
    [
        new StereoPair("image_0", "image_1", LeftCameraNumber: 0),
        new StereoPair("image_l", "image_r", LeftCameraNumber: 0),
        new StereoPair("image_2", "image_3", LeftCameraNumber: 2),
    ];

    public static Recording Read(string folder, ImportOptions options)
    {
        var pair = Array.Find(Pairs, pair => Directory.Exists(Path.Combine(folder, pair.LeftFolder)));
        if (pair is null)
        {
            throw new Place(folder).Error(
                "there is no image_0, image_2 or image_l here. Name the folder of one sequence, which holds calib.txt."
            );
        }

        var warnings = new List<Warning>();
        var timesFile = options.TimesFile ?? FindTimes(folder, warnings);
        var leftFolder = Path.Combine(folder, pair.LeftFolder);
        var imageFolders = options.CameraFolders(leftFolder, Path.Combine(folder, pair.RightFolder));
        var left = ReadImages(leftFolder, warnings);
        var right = imageFolders is [_, var rightFolder] ? ReadImages(rightFolder, warnings) : null;
        var frames = FrameSet.Assemble(left, right, DefaultFrameRate, options with { TimesFile = timesFile }, warnings);

        var cameras = ReadCameras(Path.Combine(folder, "calib.txt"), pair, frames.Frames[0]);
        return new Recording(cameras, frames, FindTruth(folder), warnings, options);
    }

    private static List<SourceImage> ReadImages(string imageFolder, List<Warning> warnings)
    {
        var content = new FolderContent(imageFolder);
        content.WarnOfUnused(warnings);
        return content.Frames.Images;
    }

    private static string? FindTimes(string folder, List<Warning> warnings)
    {
        var path = Path.Combine(folder, "times.txt");
        if (File.Exists(path))
        {
            return path;
        }

        warnings.Add(new Warning("no-times", "There is no times.txt, so the frames are taken at KITTI's 10 a second."));
        return null;
    }

    private static string? FindTruth(string folder)
    {
        var realFolder = Paths.FollowLinks(folder);
        string[] candidates =
        [
            Path.Combine(folder, "poses.txt"),
            Path.Combine(realFolder, "../../poses", Path.GetFileName(realFolder) + ".txt"),
        ];
        var path = Array.Find(candidates, File.Exists);
        return path is null ? null : Paths.Normalize(path);
    }

    /// <summary>
    /// A camera for each image of the frame. The file has no image size, so the first image gives it.
    /// </summary>
    private static RecordedCamera[] ReadCameras(string calibrationFile, StereoPair pair, RecordedFrame frame)
    {
        Limits.RequireFileSize(calibrationFile, Limits.CalibrationFileMebibytes, "Keep only the cameras' matrices.");
        var rows = new TextTable(calibrationFile).Rows(labelled: true).ToList();
        var (width, height) = ImageFile.Size(frame.Images[0]);

        var left = ReadCamera(FindMatrix(rows, pair, cameraIndex: 0, calibrationFile), width, height);
        if (frame.Images.Length == 1)
        {
            return [left];
        }

        // The pair is rectified already. But the colour cameras' matrices keep a few millimetres of their calibration
        // across the baseline, which must not be taken for a misalignment.
        var right = ReadCamera(FindMatrix(rows, pair, cameraIndex: 1, calibrationFile), width, height);
        var rightCentre = left.BodyFromCamera.Translation with { X = right.BodyFromCamera.Translation.X };
        return [left, right with { BodyFromCamera = new Pose(Rotation.Identity, rightCentre) }];
    }

    /// <summary>The row with the camera's label. In a file without labels, the first two rows are the pair's.</summary>
    private static TextRow FindMatrix(List<TextRow> rows, StereoPair pair, int cameraIndex, string calibrationFile)
    {
        var label = $"P{pair.LeftCameraNumber + cameraIndex}";
        var labelledAt = rows.FindIndex(row => row.Cells[0].TrimEnd(':') == label);
        if (labelledAt >= 0)
        {
            return rows[labelledAt];
        }

        var unlabelledRows = rows.FindAll(row => !HasLabel(row));
        if (cameraIndex < unlabelledRows.Count)
        {
            return unlabelledRows[cameraIndex];
        }

        throw new Place(calibrationFile).Error(
            $"there is no {label} here. Give each camera's 3x4 projection matrix on a line."
        );
    }

    private static bool HasLabel(TextRow row) => row.TryReal(0) is null;

    // A rectified camera projects a point of the body's frame by
    //
    //                     | fx  0   cx  fx tx + cx tz |
    //     P = K [I | t] = | 0   fy  cy  fy ty + cy tz |
    //                     | 0   0   1   tz            |
    //
    // The last column gives t, and the camera's centre lies at −t.
    private static RecordedCamera ReadCamera(TextRow row, int width, int height)
    {
        var firstColumn = HasLabel(row) ? 1 : 0;
        var projection = row.Finite(firstColumn, count: 12).Chunk(4).ToArray();
        var camera = new Camera
        {
            Width = width,
            Height = height,
            Fx = projection[0][0],
            Fy = projection[1][1],
            Cx = projection[0][2],
            Cy = projection[1][2],
        };
        if (camera.Fx == 0 || camera.Fy == 0 || projection[2][2] != 1)
        {
            throw row.Place.Error(
                "this is no rectified camera's projection matrix. It starts fx 0 cx, and its last row 0 0 1."
            );
        }

        FocalLength.RequirePositive("fx", camera.Fx, row.Place);
        FocalLength.RequirePositive("fy", camera.Fy, row.Place);

        var tz = projection[2][3];
        var tx = (projection[0][3] - camera.Cx * tz) / camera.Fx;
        var ty = (projection[1][3] - camera.Cy * tz) / camera.Fy;
        return new RecordedCamera(camera, new Pose(Rotation.Identity, -new Vector3d(tx, ty, tz)));
    }

    /// <summary>The image folders of a pair, and the number of its left camera in <c>calib.txt</c>.</summary>
    private sealed record StereoPair(string LeftFolder, string RightFolder, int LeftCameraNumber);
}
