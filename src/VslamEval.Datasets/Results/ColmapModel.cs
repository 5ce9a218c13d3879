using System.Text;

namespace VslamEval.Datasets;

/// <summary>An image of a model, with the keypoints that belong to a point. They are in COLMAP's pixels, whose first centre is (0.5, 0.5).</summary>
internal sealed record ColmapImage(
    string Name,
    long Camera,
    Pose CameraFromWorld,
    List<(long Point, Pixel Pixel)> Keypoints
);

/// <summary>A sparse COLMAP model, from its text or binary files.</summary>
internal sealed class ColmapModel
{
    // The parameters of each camera model, by its number.
    private static readonly int[] ParameterCounts = [3, 4, 4, 5, 8, 8, 12, 5, 4, 5, 12, 16];

    public Dictionary<long, (long Width, long Height)> Cameras { get; } = [];

    public List<ColmapImage> Images { get; } = [];

    public Dictionary<long, Vector3d> Points { get; } = [];

    public static ColmapModel Load(string path)
    {
        static bool Holds(string folder) =>
            File.Exists(Path.Combine(folder, "images.bin")) || File.Exists(Path.Combine(folder, "images.txt"));
        string[] folders = Holds(path)
            ? [path]
            :
            [
                .. ((string[])[path, Path.Combine(path, "sparse")])
                    .Where(Directory.Exists)
                    .SelectMany(folder => Directory.GetDirectories(folder))
                    .Where(Holds)
                    .Order(StringComparer.Ordinal),
            ];
        if (folders.Length != 1)
        {
            throw new Place(path).Error(
                folders.Length == 0
                    ? "there is no COLMAP model here. Name the folder with cameras, images and points3D, as .bin or .txt."
                    : $"COLMAP made {folders.Length} separate models. Name one of them: {string.Join(", ", folders)}."
            );
        }

        var model = new ColmapModel();
        (File.Exists(Path.Combine(folders[0], "images.bin")) ? (Action<string>)model.ReadBinary : model.ReadText)(
            folders[0]
        );
        return model;
    }

    private static Pose ToPose(double[] v, Place place) =>
        new(GeometryXml.UnitQuaternion(v[0], v[1], v[2], v[3], place), new(v[4], v[5], v[6]));

    // An image's second line is empty where it has no keypoints, so blank lines count here.
    private static IEnumerable<TextRow> Lines(string path)
    {
        using var reader = TextFile.Open(path);
        for (var number = 1; reader.ReadLine() is { } line; number++)
        {
            if (!line.TrimStart().StartsWith('#'))
            {
                yield return new(
                    new(path, number),
                    line.Split((char[]?)null, StringSplitOptions.RemoveEmptyEntries),
                    false,
                    false
                );
            }
        }
    }

    private static void ReadRecords(string path, Action<BinaryReader> readOne)
    {
        using var reader = new BinaryReader(new BufferedStream(TextFile.OpenBytes(path), 1 << 16));
        try
        {
            for (var count = reader.ReadUInt64(); count > 0; count--)
            {
                readOne(reader);
            }
        }
        catch (EndOfStreamException)
        {
            throw new Place(path).Error(
                "the file ends before the records that it promises. It is cut off, or no COLMAP model: have COLMAP write it again."
            );
        }
    }

    private static double[] Doubles(BinaryReader reader, int count) =>
        [.. Enumerable.Range(0, count).Select(_ => reader.ReadDouble())];

    private void ReadText(string folder)
    {
        foreach (var row in Lines(Path.Combine(folder, "cameras.txt")).Where(row => row.Cells.Length > 0))
        {
            Cameras[(long)row.Finite(0)] = ((long)row.Finite(2, 2)[0], (long)row.Finite(3));
        }

        foreach (
            var numbers in Lines(Path.Combine(folder, "points3D.txt"))
                .Where(row => row.Cells.Length > 0)
                .Select(row => row.Finite(0, 4))
        )
        {
            Points[(long)numbers[0]] = new(numbers[1], numbers[2], numbers[3]);
        }

        ColmapImage? open = null;
        foreach (var row in Lines(Path.Combine(folder, "images.txt")))
        {
            if (open is not null)
            {
                var triples = row.Finite(0, (row.Cells.Length + 2) / 3 * 3).Chunk(3);
                open.Keypoints.AddRange(
                    triples
                        .Where(triple => triple[2] >= 0)
                        .Select(triple => ((long)triple[2], new Pixel(triple[0], triple[1])))
                );
                open = null;
            }
            else if (row.Cells.Length > 0)
            {
                var numbers = row.Finite(1, 8);
                Images.Add(
                    open = new(string.Join(' ', row.Cells[9..]), (long)numbers[7], ToPose(numbers, row.Place), [])
                );
            }
        }
    }

    private void ReadBinary(string folder)
    {
        var (cameras, images) = (Path.Combine(folder, "cameras.bin"), Path.Combine(folder, "images.bin"));
        ReadRecords(cameras, reader =>
        {
            var (id, model) = (reader.ReadUInt32(), reader.ReadUInt32());
            Cameras[id] = (reader.ReadInt64(), reader.ReadInt64());
            Doubles(
                reader,
                model < ParameterCounts.Length
                    ? ParameterCounts[model]
                    : throw new Place(cameras).Error(
                        $"camera model {model} is unknown. Convert the model to text with `colmap model_converter`."
                    )
            );
        });
        ReadRecords(Path.Combine(folder, "points3D.bin"), reader =>
        {
            Points[reader.ReadInt64()] = new(reader.ReadDouble(), reader.ReadDouble(), reader.ReadDouble());

            // Colour, error, and the track, which the images repeat.
            reader.ReadBytes(3 + 8);
            for (var length = reader.ReadUInt64(); length > 0; length--)
            {
                reader.ReadUInt64();
            }
        });
        ReadRecords(images, reader =>
        {
            reader.ReadUInt32();
            var (pose, camera, name) = (ToPose(Doubles(reader, 7), new(images)), reader.ReadUInt32(), new List<byte>());
            while (reader.ReadByte() is not 0 and var letter)
            {
                name.Add(letter);
            }

            Images.Add(new(Encoding.UTF8.GetString([.. name]), camera, pose, []));
            for (var count = reader.ReadUInt64(); count > 0; count--)
            {
                var (pixel, point) = (new Pixel(reader.ReadDouble(), reader.ReadDouble()), reader.ReadInt64());
                Images[^1].Keypoints.AddRange(point >= 0 ? [(point, pixel)] : []);
            }
        });
    }
}
