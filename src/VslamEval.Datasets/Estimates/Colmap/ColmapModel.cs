using VslamEval.Files;
using VslamEval.Geometry;

namespace VslamEval.Datasets.Estimates.Colmap;

/// <summary>The size in pixels of a COLMAP camera's images.</summary>
internal readonly record struct ColmapImageSize(long Width, long Height);

/// <summary>A keypoint that belongs to a point of the model.</summary>
/// <param name="PointId">That point.</param>
/// <param name="Pixel">In COLMAP's coordinates, where the first pixel has its centre at (0.5, 0.5).</param>
internal readonly record struct ColmapKeypoint(long PointId, Pixel Pixel);

/// <summary>An image that COLMAP has registered, with those of its keypoints that belong to a point.</summary>
internal sealed record ColmapImage(string Name, long CameraId, Pose CameraFromWorld, List<ColmapKeypoint> Keypoints);

/// <summary>
/// What an import needs of a sparse COLMAP model. A model is a folder with the files <c>cameras</c>, <c>images</c> and
/// <c>points3D</c>, all as <c>.bin</c> or all as <c>.txt</c>.
/// </summary>
internal sealed class ColmapModel
{
    public Dictionary<long, ColmapImageSize> ImageSizeByCamera { get; } = [];

    public List<ColmapImage> Images { get; } = [];

    /// <summary>The points' positions in the model's world frame, by id.</summary>
    public Dictionary<long, Vector3d> Points { get; } = [];

    /// <summary>
    /// Loads the model in this folder, or the only one in its subfolders or in those of <c>sparse</c>.
    /// </summary>
    public static ColmapModel Load(string path)
    {
        var folder = FindModelFolder(path);
        var isBinary = File.Exists(Path.Combine(folder, "images.bin"));
        return isBinary ? ColmapBinaryFiles.Read(folder) : ColmapTextFiles.Read(folder);
    }

    /// <summary>
    /// A pose from the seven numbers of both formats: the quaternion with w first, and the translation.
    /// </summary>
    public static Pose ToPose(ReadOnlySpan<double> numbers, Place place)
    {
        var rotation = GeometryXml.UnitQuaternion(numbers[0], numbers[1], numbers[2], numbers[3], place);
        return new Pose(rotation, new Vector3d(numbers[4], numbers[5], numbers[6]));
    }

    private static string FindModelFolder(string path)
    {
        if (HoldsModel(path))
        {
            return path;
        }

        string[] parents = [path, Path.Combine(path, "sparse")];
        var subfolders = parents.Where(Directory.Exists).SelectMany(parent => Directory.GetDirectories(parent));
        var models = subfolders.Where(HoldsModel).Order(StringComparer.Ordinal).ToList();
        if (models.Count == 0)
        {
            throw new Place(path).Error(
                "there is no COLMAP model here. Name the folder with cameras, images and points3D, as .bin or .txt."
            );
        }

        if (models.Count > 1)
        {
            throw new Place(path).Error(
                $"COLMAP made {models.Count} separate models. Name one of them: {string.Join(", ", models)}."
            );
        }

        return models[0];
    }

    private static bool HoldsModel(string folder) =>
        File.Exists(Path.Combine(folder, "images.bin")) || File.Exists(Path.Combine(folder, "images.txt"));
}
