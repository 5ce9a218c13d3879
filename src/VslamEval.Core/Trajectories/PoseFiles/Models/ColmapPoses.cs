using VslamEval.Colmap;
using VslamEval.Files;
using VslamEval.Geometry;

namespace VslamEval.Trajectories.PoseFiles.Models;

/// <summary>Reads the images of a COLMAP model as a trajectory.</summary>
internal static class ColmapPoses
{
    /// <summary>An image's line has an id, a quaternion, a translation, a camera's id and a name.</summary>
    private const int MinImageCells = 10;

    /// <summary>Whether the first line of a file that is no comment is that of an image in <c>images.txt</c>.</summary>
    public static bool IsImageLine(string[] words)
    {
        if (words.Length < MinImageCells)
        {
            return false;
        }

        var quaternion = words[1..5].Select(word => Number.ParsePrinted(word) ?? double.NaN);
        var hasUnitQuaternion = Math.Abs(quaternion.Sum(number => number * number) - 1) < 1e-3;
        var hasIds = words[0].All(char.IsAsciiDigit) && words[8].All(char.IsAsciiDigit);
        return hasUnitQuaternion && hasIds && Path.HasExtension(words[^1]) && Number.ParsePrinted(words[^1]) is null;
    }

    /// <param name="path">The model's folder, its <c>images.txt</c> or its <c>images.bin</c>.</param>
    public static PoseFile Read(string path)
    {
        var images = ColmapModel.LoadImages(path).Select(image => new ImagePose(image.Name, WorldFromCamera(image)));
        return ImagePoses.ToFile(path, TrajectoryFormat.Colmap, [.. images]);
    }

    private static Pose? WorldFromCamera(ColmapImage image) =>
        GeometryXml.Coordinate.Contains(image.CameraFromWorld.Translation.Length)
            ? image.CameraFromWorld.Inverse()
            : null;
}
