using System.Text;
using VslamEval.Colmap;

namespace VslamEval.Tests.Datasets;

/// <summary>Models as COLMAP's current versions write them are read, and oversized ones are refused.</summary>
public sealed class ColmapModelTests : IDisposable
{
    private const string ImageLine = "1 1 0 0 0 1 2 3 2 000000.png\n";

    private readonly Sandbox _box = new();

    [Theory]
    [InlineData(1, "PINHOLE", "fx fy cx cy")]
    [InlineData(12, "SIMPLE_DIVISION", "f cx cy k")]
    [InlineData(13, "DIVISION", "fx fy cx cy k")]
    [InlineData(14, "SIMPLE_FISHEYE", "f cx cy")]
    [InlineData(15, "FISHEYE", "fx fy cx cy")]
    [InlineData(16, "EUCM", "fx fy cx cy alpha beta")]
    [InlineData(17, "EQUIRECTANGULAR", "w h")]
    public void The_camera_after_one_of_any_model_is_read_in_both_formats(int number, string name, string parameters)
    {
        var values = Array.ConvertAll(parameters.Split(' '), _ => 0.5);
        WriteBinaryModel(number, values, image: writer => WriteImage(writer, "000000.png", keypointCount: 1));
        WriteTextModel($"{ImageLine}4 5 7\n");
        _box.Write("text/cameras.txt", $"1 {name} 10 20 {string.Join(' ', values)}\r\n2 {name} 64 48 1 1\r\n");
        _box.Write("text/rigs.txt", "1 2 CAMERA 1 CAMERA 2 1 1 0 0 0 1 0 0\n");
        _box.Write("text/frames.txt", "1 1 1 0 0 0 0 2 3 1 CAMERA 2 1\n");

        foreach (var model in new[] { ColmapModel.Load(_box["binary"]), ColmapModel.Load(_box["text"]) })
        {
            var image = model.Images.Single();
            Assert.Equal(new ColmapImageSize(64, 48), model.Cameras[image.CameraId].Size);
            Assert.Equal(new Vector3d(1, 2, 3), image.CameraFromWorld.Translation);
            Assert.Equal(new ColmapKeypoint(PointId: 7, new Pixel(4, 5)), image.Keypoints.Single());
        }
    }

    [Fact]
    public void A_line_with_a_hundred_thousand_keypoints_is_read()
    {
        WriteTextModel(ImageLine + Repeat("123.45678901234567 234.56789012345678 7 ", 100_000));

        Assert.Equal(100_000, ColmapModel.Load(_box["text"]).Images.Single().Keypoints.Length);
    }

    [Fact]
    public void What_passes_a_limit_is_refused_with_its_place()
    {
        WriteTextModel(ImageLine + new string('1', 5000));
        AssertRefused("text", "images.txt:2: a value is longer than the limit of 4096");

        WriteTextModel(ImageLine + Repeat("1 1 7 ", 500_001));
        AssertRefused("text", "images.txt:2: this line has more than the limit");

        WriteBinaryModel(0, [1, 1, 1], image: writer => WriteImage(writer, new string('x', 5000), keypointCount: 0));
        AssertRefused("binary", "images.bin: an image's name is longer than the limit of 4096");

        WriteBinaryModel(0, [1, 1, 1], image: writer => WriteImage(writer, "0.png", keypointCount: 500_001));
        AssertRefused("binary", "images.bin: an image has 500001 keypoints, and the limit is 500000");

        WriteBinaryModel(18, [1, 1, 1], image: _ => { });
        AssertRefused("binary", "cameras.bin: camera model 18 is unknown");

        WriteBinaryFile("cameras.bin", writer => writer.Write(ulong.MaxValue));
        AssertRefused("binary", "cameras.bin: the file ends");
    }

    [Fact]
    public async Task A_model_that_would_fill_a_small_heap_is_refused()
    {
        const long PointCount = 20_000_000;
        const int BytesPerPoint = 51;
        MadeSequence.Still(_box["s"], frames: 1);
        WriteBinaryModel(0, [1, 1, 1], image: writer => WriteImage(writer, "000000.png", keypointCount: 0));
        WriteBinaryFile("points3D.bin", writer =>
        {
            writer.Write(PointCount);
            writer.BaseStream.SetLength(sizeof(long) + PointCount * BytesPerPoint);
        });

        var result = await _box.Tool("import", "colmap", "binary", "--sequence", "s", "--out", "log")
            .WithEnvironmentVariables(variables => variables.Set("DOTNET_GCHeapHardLimit", "0x20000000"))
            .EndsWithAsync(2);

        Assert.Contains("points3D.bin: the model needs more than the limit of 128 MiB", result.StandardError);
    }

    public void Dispose() => _box.Dispose();

    private static string Repeat(string text, int count) => string.Concat(Enumerable.Repeat(text, count));

    private static void WriteImage(BinaryWriter writer, string name, long keypointCount)
    {
        writer.Write(1);
        WriteDoubles(writer, [1, 0, 0, 0, 1, 2, 3]);
        writer.Write(2);
        writer.Write(Encoding.UTF8.GetBytes(name + '\0'));
        writer.Write(keypointCount);
        for (var i = 0; i < keypointCount; i++)
        {
            WriteDoubles(writer, [4, 5]);
            writer.Write(7L);
        }
    }

    private static void WriteCamera(BinaryWriter writer, int id, int cameraModel, long width, double[] parameters)
    {
        writer.Write(id);
        writer.Write(cameraModel);
        writer.Write(width);
        writer.Write(48L);
        WriteDoubles(writer, parameters);
    }

    private static void WriteDoubles(BinaryWriter writer, double[] values)
    {
        foreach (var value in values)
        {
            writer.Write(value);
        }
    }

    /// <summary>Two cameras of one model, of which the second has taken the only image.</summary>
    private void WriteBinaryModel(int cameraModel, double[] parameters, Action<BinaryWriter> image)
    {
        WriteBinaryFile("cameras.bin", writer =>
        {
            writer.Write(2L);
            WriteCamera(writer, id: 1, cameraModel, width: 10, parameters);
            WriteCamera(writer, id: 2, cameraModel, width: 64, parameters);
        });
        WriteBinaryFile("points3D.bin", writer => writer.Write(0L));
        WriteBinaryFile("images.bin", writer =>
        {
            writer.Write(1L);
            image(writer);
        });
    }

    private void WriteBinaryFile(string name, Action<BinaryWriter> write)
    {
        Directory.CreateDirectory(_box["binary"]);
        using var writer = new BinaryWriter(File.Create(_box[$"binary/{name}"]));
        write(writer);
    }

    private void WriteTextModel(string images)
    {
        _box.Write("text/cameras.txt", "2 PINHOLE 64 48 1 1 1 1\n");
        _box.Write("text/points3D.txt", "");
        _box.Write("text/images.txt", images);
    }

    private void AssertRefused(string folder, string message) =>
        Assert.Contains(message, Assert.Throws<InputException>(() => ColmapModel.Load(_box[folder])).Message);
}
