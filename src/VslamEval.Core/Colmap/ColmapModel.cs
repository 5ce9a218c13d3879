using VslamEval.Files;
using VslamEval.Geometry;

namespace VslamEval.Colmap;

/// <summary>The size in pixels of a COLMAP camera's images.</summary>
internal readonly record struct ColmapImageSize(long Width, long Height);

/// <summary>A keypoint that belongs to a point of the model.</summary>
/// <param name="PointId">That point.</param>
/// <param name="Pixel">In COLMAP's coordinates, where the first pixel has its centre at (0.5, 0.5).</param>
internal readonly record struct ColmapKeypoint(long PointId, Pixel Pixel)
{
    /// <summary>The same position in our coordinates, where the first pixel has its centre at (0, 0).</summary>
    public Pixel OurPixel => new(Pixel.U - ColmapCamera.FirstPixelCentre, Pixel.V - ColmapCamera.FirstPixelCentre);
}

/// <summary>An image that COLMAP has registered, with those of its keypoints that belong to a point.</summary>
internal sealed record ColmapImage(string Name, long CameraId, Pose CameraFromWorld, ColmapKeypoint[] Keypoints);

/// <summary>
/// What an import needs of a sparse COLMAP model. A model is a folder with the files <c>cameras</c>, <c>images</c> and
/// <c>points3D</c>, all as <c>.bin</c> or all as <c>.txt</c>.
/// </summary>
/// <remarks>
/// Newer models also have the files <c>rigs</c> and <c>frames</c>. They are not needed, since COLMAP still writes each
/// image's own pose, with its camera's place on the rig applied.
/// </remarks>
internal sealed class ColmapModel
{
    public const int MaxNameLength = 4096;
    public const int MaxKeypointsPerImage = 500_000;

    // The memory that the parts of a model take, with their share of the collections that hold them.
    private const int BytesPerCamera = 128;
    private const int BytesPerPoint = 64;
    private const int BytesPerImage = 256;
    private const int BytesPerKeypoint = 24;

    private readonly Dictionary<long, ColmapCamera> _cameras = [];
    private readonly List<ColmapImage> _images = [];
    private readonly Dictionary<long, Vector3d> _points = [];
    private long _bytes;

    public IReadOnlyDictionary<long, ColmapCamera> Cameras => _cameras;

    public IReadOnlyList<ColmapImage> Images => _images;

    /// <summary>The points' positions in the model's world frame, by id.</summary>
    public IReadOnlyDictionary<long, Vector3d> Points => _points;

    /// <summary>
    /// Loads the model in this folder, or the only one in its subfolders or in those of <c>sparse</c>.
    /// </summary>
    public static ColmapModel Load(string path)
    {
        var folder = FindModelFolder(path);
        var isBinary = File.Exists(Path.Combine(folder, "images.bin"));
        return isBinary ? ColmapBinaryFiles.Read(folder) : ColmapTextFiles.Read(folder);
    }

    /// <summary>Loads the images alone, from a model's folder or from its file of images.</summary>
    public static IReadOnlyList<ColmapImage> LoadImages(string path)
    {
        if (Directory.Exists(path))
        {
            var folder = FindModelFolder(path);
            var binaryFile = Path.Combine(folder, "images.bin");
            path = File.Exists(binaryFile) ? binaryFile : Path.Combine(folder, "images.txt");
        }

        var model = new ColmapModel();
        if (Path.GetExtension(path) == ".bin")
        {
            ColmapBinaryFiles.ReadImages(path, model);
        }
        else
        {
            ColmapTextFiles.ReadImages(path, model);
        }

        return model.Images;
    }

    /// <summary>Whether <see cref="Load"/> finds at least one model in a folder.</summary>
    public static bool IsIn(string folder) => HoldsModel(folder) || ModelsBelow(folder).Count > 0;

    /// <summary>
    /// A pose from the seven numbers of both formats: the quaternion with w first, and the translation.
    /// </summary>
    public static Pose ToPose(ReadOnlySpan<double> numbers, Place place)
    {
        var rotation = GeometryXml.UnitQuaternion(numbers[0], numbers[1], numbers[2], numbers[3], place);
        return new Pose(rotation, new Vector3d(numbers[4], numbers[5], numbers[6]));
    }

    public void AddCamera(long id, ColmapCamera camera, Place place)
    {
        Reserve(BytesPerCamera + sizeof(char) * camera.Model.Length + sizeof(double) * camera.Parameters.Length, place);
        _cameras[id] = camera;
    }

    public void AddPoint(long id, Vector3d position, Place place)
    {
        Reserve(BytesPerPoint, place);
        _points[id] = position;
    }

    public void AddImage(ColmapImage image, Place place)
    {
        Reserve(BytesPerImage + sizeof(char) * image.Name.Length + BytesPerKeypoint * image.Keypoints.Length, place);
        _images.Add(image);
    }

    private static string FindModelFolder(string path)
    {
        if (HoldsModel(path))
        {
            return path;
        }

        var models = ModelsBelow(path);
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

    private static List<string> ModelsBelow(string folder)
    {
        string[] parents = [folder, Path.Combine(folder, "sparse")];
        var subfolders = parents.Where(Directory.Exists).SelectMany(parent => Directory.GetDirectories(parent));
        return [.. subfolders.Where(HoldsModel).Order(StringComparer.Ordinal)];
    }

    private static bool HoldsModel(string folder) =>
        File.Exists(Path.Combine(folder, "images.bin")) || File.Exists(Path.Combine(folder, "images.txt"));

    private void Reserve(long bytes, Place place)
    {
        _bytes += bytes;
        MemoryLimit.Require(_bytes, place, "the model");
    }
}
