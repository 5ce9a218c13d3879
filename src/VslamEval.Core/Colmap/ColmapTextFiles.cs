using VslamEval.Files;
using VslamEval.Files.Tables;

namespace VslamEval.Colmap;

/// <summary>
/// Reads a COLMAP model in its text format. Cells are set apart by white space, and a line that starts with # is a
/// comment.
/// <code>
/// cameras.txt     a line for each camera:    ID MODEL WIDTH HEIGHT PARAMETERS...
/// points3D.txt    a line for each point:     ID X Y Z R G B ERROR TRACK...
/// images.txt      two lines for each image:  ID QW QX QY QZ TX TY TZ CAMERA_ID NAME
///                                            X Y POINT_ID, for each keypoint; the id is -1 where it has no point
/// </code>
/// </summary>
internal static class ColmapTextFiles
{
    private const int FirstParameterColumn = 4;
    private const int NameColumn = 9;
    private const int CellsPerKeypoint = 3;

    public static ColmapModel Read(string folder)
    {
        var model = new ColmapModel();
        ReadCameras(Path.Combine(folder, "cameras.txt"), model);
        ReadPoints(Path.Combine(folder, "points3D.txt"), model);
        ReadImages(Path.Combine(folder, "images.txt"), model);
        return model;
    }

    private static void ReadCameras(string path, ColmapModel model)
    {
        foreach (var row in ColmapLines.Read(path).Where(row => !IsBlank(row)))
        {
            var id = (long)row.Finite(0);
            var size = row.Finite(first: 2, count: 2);
            var parameters = row.Finite(FirstParameterColumn, count: row.Cells.Length - FirstParameterColumn);
            var camera = new ColmapCamera(new ColmapImageSize((long)size[0], (long)size[1]), row.Cells[1], parameters);
            model.AddCamera(id, camera, row.Place);
        }
    }

    private static void ReadPoints(string path, ColmapModel model)
    {
        foreach (var row in ColmapLines.Read(path).Where(row => !IsBlank(row)))
        {
            var numbers = row.Finite(first: 0, count: 4);
            var id = (long)numbers[0];
            model.AddPoint(id, new Vector3d(numbers[1], numbers[2], numbers[3]), row.Place);
        }
    }

    public static void ReadImages(string path, ColmapModel model)
    {
        // An image's second line is blank if it has no keypoints, so a blank line is skipped only between images.
        using var rows = ColmapLines.Read(path).GetEnumerator();
        while (rows.MoveNext())
        {
            var row = rows.Current;
            if (!IsBlank(row))
            {
                var image = ReadImage(row);
                var keypoints = rows.MoveNext() ? ReadKeypoints(rows.Current) : [];
                model.AddImage(image with { Keypoints = keypoints }, row.Place);
            }
        }
    }

    private static ColmapImage ReadImage(TextRow row)
    {
        var poseAndCamera = row.Finite(first: 1, count: 8);
        var cameraFromWorld = ColmapModel.ToPose(poseAndCamera, row.Place);
        var cameraId = (long)poseAndCamera[^1];

        // A name may hold spaces.
        var name = string.Join(' ', row.Cells[NameColumn..]);
        if (name.Length > ColmapModel.MaxNameLength)
        {
            throw row.Place.Error(
                $"the image's name is longer than the limit of {ColmapModel.MaxNameLength} characters. "
                    + "Check that each image has two lines."
            );
        }

        return new ColmapImage(name, cameraId, cameraFromWorld, Keypoints: []);
    }

    private static ColmapKeypoint[] ReadKeypoints(TextRow row)
    {
        // The count is rounded up, so that an incomplete last keypoint is reported as missing cells.
        var keypointCount = (row.Cells.Length + CellsPerKeypoint - 1) / CellsPerKeypoint;
        var numbers = row.Finite(first: 0, count: keypointCount * CellsPerKeypoint);
        var keypoints = new List<ColmapKeypoint>();
        for (var i = 0; i < numbers.Length; i += CellsPerKeypoint)
        {
            var pixel = new Pixel(numbers[i], numbers[i + 1]);
            var pointId = numbers[i + 2];
            if (pointId >= 0)
            {
                keypoints.Add(new ColmapKeypoint((long)pointId, pixel));
            }
        }

        return [.. keypoints];
    }

    private static bool IsBlank(TextRow row) => row.Cells.Length == 0;
}
