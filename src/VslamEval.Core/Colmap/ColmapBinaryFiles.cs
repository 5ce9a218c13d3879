using System.Text;
using VslamEval.Files;

namespace VslamEval.Colmap;

/// <summary>
/// Reads a COLMAP model in its binary format, which is little-endian. Each file is a list, and each list starts with
/// its length as a 64-bit integer. The entries are:
/// <code>
/// cameras.bin     id (32 bits), model (32), width (64), height (64), and the model's parameters as doubles
/// points3D.bin    id (64), position (3 doubles), colour (3 bytes), error (double), and the track as a list of
///                 image id (32) and keypoint index (32)
/// images.bin      id (32), pose (7 doubles), camera id (32), the name with a zero byte at its end, and the keypoints
///                 as a list of x, y (doubles) and point id (64), which is -1 where it has no point
/// </code>
/// </summary>
internal static class ColmapBinaryFiles
{
    private const int BufferBytes = 1 << 16;
    private const int PoseNumbers = 7;
    private const int ColourAndErrorBytes = 3 + sizeof(double);
    private const int MaxTrackLength = 500_000;
    private const int KeypointBytes = 2 * sizeof(double) + sizeof(long);

    /// <summary>COLMAP's camera models, by their numbers.</summary>
    private static readonly (string Name, int ParameterCount)[] CameraModels =
    [
        ("SIMPLE_PINHOLE", 3),
        ("PINHOLE", 4),
        ("SIMPLE_RADIAL", 4),
        ("RADIAL", 5),
        ("OPENCV", 8),
        ("OPENCV_FISHEYE", 8),
        ("FULL_OPENCV", 12),
        ("FOV", 5),
        ("SIMPLE_RADIAL_FISHEYE", 4),
        ("RADIAL_FISHEYE", 5),
        ("THIN_PRISM_FISHEYE", 12),
        ("RAD_TAN_THIN_PRISM_FISHEYE", 16),
        ("SIMPLE_DIVISION", 4),
        ("DIVISION", 5),
        ("SIMPLE_FISHEYE", 3),
        ("FISHEYE", 4),
        ("EUCM", 6),
        ("EQUIRECTANGULAR", 2),
    ];

    public static ColmapModel Read(string folder)
    {
        var camerasFile = Path.Combine(folder, "cameras.bin");
        var pointsFile = Path.Combine(folder, "points3D.bin");
        var imagesFile = Path.Combine(folder, "images.bin");

        var model = new ColmapModel();
        ReadEntries(camerasFile, reader => ReadCamera(reader, model, new Place(camerasFile)));
        ReadEntries(pointsFile, reader => ReadPoint(reader, model, new Place(pointsFile)));
        ReadImages(imagesFile, model);
        return model;
    }

    public static void ReadImages(string path, ColmapModel model) =>
        ReadEntries(path, reader => ReadImage(reader, model, new Place(path)));

    private static void ReadEntries(string path, Action<BinaryReader> readEntry)
    {
        using var reader = new BinaryReader(new BufferedStream(TextFile.OpenBytes(path), BufferBytes));
        try
        {
            for (var remaining = ReadCount(reader, leastBytesEach: 1); remaining > 0; remaining--)
            {
                readEntry(reader);
            }
        }
        catch (EndOfStreamException)
        {
            throw new Place(path).Error(
                "the file ends before the records that it promises. "
                    + "It is cut off, or no COLMAP model: have COLMAP write it again."
            );
        }
    }

    /// <summary>Reads the length of a list, and checks that the rest of the file can hold so many entries.</summary>
    private static long ReadCount(BinaryReader reader, int leastBytesEach)
    {
        var count = reader.ReadUInt64();
        var remainingBytes = reader.BaseStream.Length - reader.BaseStream.Position;
        if (count > (ulong)(remainingBytes / leastBytesEach))
        {
            throw new EndOfStreamException();
        }

        return (long)count;
    }

    private static void ReadCamera(BinaryReader reader, ColmapModel model, Place file)
    {
        var id = reader.ReadUInt32();
        var cameraModel = reader.ReadUInt32();
        var width = reader.ReadInt64();
        var height = reader.ReadInt64();
        if (cameraModel >= CameraModels.Length)
        {
            throw file.Error(
                $"camera model {cameraModel} is unknown. Convert the model to text with `colmap model_converter`."
            );
        }

        var (name, parameterCount) = CameraModels[cameraModel];
        var parameters = ReadDoubles(reader, parameterCount);
        model.AddCamera(id, new ColmapCamera(new ColmapImageSize(width, height), name, parameters), file);
    }

    private static void ReadPoint(BinaryReader reader, ColmapModel model, Place file)
    {
        var id = reader.ReadInt64();
        var x = reader.ReadDouble();
        var y = reader.ReadDouble();
        var z = reader.ReadDouble();
        model.AddPoint(id, new Vector3d(x, y, z), file);

        // The rest is skipped. The images' keypoints repeat the track.
        reader.ReadBytes(ColourAndErrorBytes);
        var trackLength = reader.ReadUInt64();
        if (trackLength > MaxTrackLength)
        {
            throw file.Error(
                $"a point has {trackLength} observations, and the limit is {MaxTrackLength}. "
                    + "Have COLMAP write the model again."
            );
        }

        for (var remaining = trackLength; remaining > 0; remaining--)
        {
            reader.ReadUInt64();
        }
    }

    private static void ReadImage(BinaryReader reader, ColmapModel model, Place file)
    {
        // The image's id is skipped, since its name tells which frame it is.
        reader.ReadUInt32();
        var cameraFromWorld = ColmapModel.ToPose(ReadDoubles(reader, PoseNumbers), file);
        var cameraId = reader.ReadUInt32();
        var name = ReadName(reader, file);
        var keypoints = ReadKeypoints(reader, file);
        model.AddImage(new ColmapImage(name, cameraId, cameraFromWorld, keypoints), file);
    }

    private static string ReadName(BinaryReader reader, Place file)
    {
        var bytes = new List<byte>();
        for (var next = reader.ReadByte(); next != 0; next = reader.ReadByte())
        {
            if (bytes.Count == ColmapModel.MaxNameLength)
            {
                throw file.Error(
                    $"an image's name is longer than the limit of {ColmapModel.MaxNameLength} bytes. "
                        + "Have COLMAP write the model again."
                );
            }

            bytes.Add(next);
        }

        return Encoding.UTF8.GetString([.. bytes]);
    }

    private static ColmapKeypoint[] ReadKeypoints(BinaryReader reader, Place file)
    {
        var count = ReadCount(reader, KeypointBytes);
        if (count > ColmapModel.MaxKeypointsPerImage)
        {
            throw file.Error(
                $"an image has {count} keypoints, and the limit is {ColmapModel.MaxKeypointsPerImage}. "
                    + "Have COLMAP extract fewer features."
            );
        }

        var keypoints = new List<ColmapKeypoint>();
        for (var remaining = count; remaining > 0; remaining--)
        {
            var u = reader.ReadDouble();
            var v = reader.ReadDouble();
            var pointId = reader.ReadInt64();
            if (pointId >= 0)
            {
                keypoints.Add(new ColmapKeypoint(pointId, new Pixel(u, v)));
            }
        }

        return [.. keypoints];
    }

    private static double[] ReadDoubles(BinaryReader reader, int count)
    {
        var numbers = new double[count];
        for (var i = 0; i < count; i++)
        {
            numbers[i] = reader.ReadDouble();
        }

        return numbers;
    }
}
