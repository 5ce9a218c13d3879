using VslamEval.Calibrations;
using VslamEval.Datasets.Recorded;
using VslamEval.Datasets.Recorded.Layouts;
using VslamEval.Files;
using static VslamEval.Tests.MadeImages;

namespace VslamEval.Tests.Datasets;

/// <summary>An import matches a camera's files with its calibration, and says what it has assumed.</summary>
public sealed class CameraImageTests : IDisposable
{
    private const string Upright = "abc/def";

    /// <summary>How that picture is stored under the orientations 1 to 8, as the EXIF standard defines them.</summary>
    private static readonly string[] Stored =
    [
        "abc/def",
        "cba/fed",
        "fed/cba",
        "def/abc",
        "ad/be/cf",
        "cf/be/ad",
        "fc/eb/da",
        "da/eb/fc",
    ];

    private static readonly Camera Mono = MadeSequence.Stereo with
    {
        Width = 3 * Block,
        Height = 2 * Block,
        Baseline = 0,
    };

    private readonly Sandbox _box = new();

    [Theory]
    [InlineData(true)]
    [InlineData(false)]
    public void All_eight_orientations_are_turned_upright_with_a_warning(bool isBigEndian)
    {
        WriteFrames([.. Stored.Select((letters, i) => WithOrientation(Jpeg(letters), (byte)(i + 1), isBigEndian))]);

        var imported = Import(Mono);

        Assert.Equal(Enumerable.Repeat(Upright, 8), LeftImages(imported).Select(Letters));
        Assert.Contains("7 of 8 images", WarningOf(imported, "exif-orientation"));
        Assert.Contains("calibration is taken for that of the upright", WarningOf(imported, "exif-orientation"));
    }

    [Fact]
    public void A_PNG_is_turned_too()
    {
        var exif = PngChunk("eXIf", Exif(orientation: 6, isBigEndian: false));
        WriteFrames(
            Png(
                width: 1,
                height: 2,
                bitDepth: 8,
                isColour: false,
                [
                    [10],
                    [20],
                ],
                exif
            )
        );

        var imported = Import(Mono with { Width = 2, Height = 1 });

        Assert.Equal([20, 10], LeftImages(imported).Single().Pixels);
    }

    [Fact]
    public void A_calibration_of_the_stored_pixels_keeps_every_image_as_stored()
    {
        // A phone changes the tag as it is turned, while its sensor stays the same.
        WriteFrames(WithOrientation(Jpeg(Upright), orientation: 3), WithOrientation(Jpeg(Upright), orientation: 6));

        var imported = Import(Mono);

        Assert.Equal([Upright, Upright], LeftImages(imported).Select(Letters));
        Assert.Contains("calibration is taken for that of the stored", WarningOf(imported, "exif-orientation"));
    }

    [Fact]
    public void A_wrong_size_is_given_in_both_orientations()
    {
        WriteFrames(WithOrientation(Jpeg("ab"), orientation: 8));
        var neither = Assert.Throws<InputException>(() => Import(Mono));
        Assert.Contains("8x16 when turned by its EXIF orientation 8, and 16x8 as stored", neither.Message);

        WriteFrames(WithOrientation(Jpeg(Upright), orientation: 6), WithOrientation(Jpeg(Stored[5]), orientation: 6));
        var mixed = Assert.Throws<InputException>(() => Import(Mono));
        Assert.Contains("Save all images in one orientation", mixed.Message);
    }

    [Fact]
    public void Mono_keeps_the_left_half_of_a_pair_and_all_of_a_left_image()
    {
        var upsideDownPair = WithOrientation(Jpeg("hhhfed/gggcba"), orientation: 3);
        WriteFrames(Jpeg("abcggg/defhhh"), Jpeg(Upright), upsideDownPair);

        var imported = Import(Mono with { Baseline = 0.1 }, isMonocular: true);

        Assert.False(imported.Sequence.Camera.IsStereo);
        Assert.Equal([Upright, Upright, Upright], LeftImages(imported).Select(Letters));

        // A monocular camera has no pairs, so there the width is a mistake.
        var error = Assert.Throws<InputException>(() => Import(Mono, isMonocular: true));
        Assert.Contains("is 48x16, and the camera needs 24x16", error.Message);
    }

    [Fact]
    public void A_ramp_of_12_or_16_bits_becomes_the_same_ramp_and_unscaled_samples_get_a_warning()
    {
        static byte[] Ramp(int brightest, int maximum) =>
            [.. Ascii($"P5 16 1 {maximum}\n"), .. Wide(Enumerable.Range(0, 16).Select(x => x * brightest / 15))];

        var camera = Mono with { Width = 16, Height = 1 };
        WriteFrames(Ramp(brightest: 65535, maximum: 65535), Ramp(brightest: 4095, maximum: 4095));
        var scaled = Import(camera);

        var expected = Enumerable.Range(0, 16).Select(x => (byte)(17 * x));
        Assert.All(LeftImages(scaled), image => Assert.Equal(expected, image.Pixels));
        Assert.Equal("no-trajectory-truth", scaled.Warnings.Single().Code);

        WriteFrames(Ramp(brightest: 4095, maximum: 65535));
        Assert.Contains("16-bit", WarningOf(Import(camera), "dark-images"));
    }

    [Fact]
    public async Task An_image_that_would_fill_a_small_heap_is_refused()
    {
        const int Side = 16384;
        WriteFrames(Png(Side, Side, bitDepth: 1, isColour: false, [.. Enumerable.Repeat(new byte[Side / 8], Side)]));
        _box.Write("camera.xml", $"""<camera type="mono" width="{Side}" height="{Side}" fieldOfView="60"/>""");

        var result = await _box.Tool("import", "images", "frames", "--camera", "camera.xml", "--out", "s")
            .WithEnvironmentVariables(variables => variables.Set("DOTNET_GCHeapHardLimit", "0x20000000"))
            .EndsWithAsync(2);

        Assert.Contains("0.png: a decoded frame needs more than the limit of 128 MiB", result.StandardError);
        Assert.False(Directory.Exists(_box["s"]));
    }

    public void Dispose() => _box.Dispose();

    private static IEnumerable<FrameImage> LeftImages(ImportedSequence imported) =>
        imported.Sequence.Frames.Select(frame => imported.Sequence.ReadImages(frame.Index, PixelFormat.Grey)[0]);

    private static string WarningOf(ImportedSequence imported, string code) =>
        imported.Warnings.Single(warning => warning.Code == code).Message;

    /// <summary>Replaces the frames. Their ending does not matter, since a file's content tells its format.</summary>
    private void WriteFrames(params byte[][] files)
    {
        foreach (var earlier in Directory.CreateDirectory(_box["frames"]).GetFiles())
        {
            earlier.Delete();
        }

        foreach (var (index, file) in files.Index())
        {
            File.WriteAllBytes(_box[$"frames/{index}.png"], file);
        }
    }

    private ImportedSequence Import(Camera camera, bool isMonocular = false)
    {
        var recording = ImageFolder.Read(
            _box["frames"],
            new ImportOptions { Camera = CameraFile.Of(camera, new Place("camera")), IsMonocular = isMonocular }
        );
        var import = new RecordingImport(recording, _box["frames"], truth: null);
        return import.Save(_box["s"], progress: (_, _) => { }, CancellationToken.None);
    }
}
