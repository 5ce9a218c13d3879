using VslamEval.Imaging;
using static VslamEval.Tests.MadeImages;

namespace VslamEval.Tests.Core;

/// <summary>Image files as cameras save them give the right pixels, and damaged ones are refused.</summary>
public sealed class ImageFileTests : IDisposable
{
    private readonly Sandbox _box = new();

    [Theory]
    [InlineData(1)]
    [InlineData(100)]
    [InlineData(255)]
    [InlineData(256)]
    [InlineData(1023)]
    [InlineData(4095)]
    [InlineData(65535)]
    public void Every_sample_of_a_PGM_or_PPM_is_scaled_by_its_maximum(int maximum)
    {
        const int Width = 256;
        const int Height = 258;
        int[] samples = [.. Enumerable.Range(0, Width * Height).Select(index => index % (maximum + 1))];
        var expected = samples.Select(sample => (byte)Math.Floor(255.0 * sample / maximum + 0.5)).ToArray();
        var binary = maximum > 255 ? Wide(samples) : Array.ConvertAll(samples, sample => (byte)sample);
        var plain = Ascii(string.Join(' ', samples));

        foreach (var (kind, pixels) in new[] { ("P5", binary), ("P2", plain) })
        {
            var grey = Read([.. Ascii($"{kind} {Width} {Height} {maximum}\n"), .. pixels], Width, Height);
            Assert.Equal(expected, grey.Pixels);
        }

        foreach (var (kind, pixels) in new[] { ("P6", binary), ("P3", plain) })
        {
            byte[] file = [.. Ascii($"{kind} {Width} {Height / 3} {maximum}\n"), .. pixels];
            Assert.Equal(expected, Read(file, Width, Height / 3, PixelFormat.Rgb).Pixels);
        }
    }

    [Theory]
    [InlineData("P5\n2 2\n255\n\n# \n")]
    [InlineData("P5\n2 2\n255\n\n# \n\n")]
    [InlineData("P5# made by 7\n2#wide\n\t2\n#\n# high\n255#white\n\n# \n")]
    [InlineData("P5\r\n# saved on Windows\r\n2 2\r\n255\r\n\n# \n")]
    [InlineData("P5\r#\r2 2\r255\r\n# \n")]
    [InlineData("P5\n2 2\n255\n# late\n\n# \n")]
    [InlineData("P5 2 2 255 \n# \nP5 2 2 255 next")]
    [InlineData("\u00EF\u00BB\u00BFP2\r\n2 2 255\r\n10 035 # 1 2 3\r\n32#\n10")]
    public void Comments_and_line_ends_leave_pixels_that_look_like_them_alone(string file) =>
        Assert.Equal("\n# \n"u8.ToArray(), Read(Ascii(file), width: 2, height: 2).Pixels);

    [Theory]
    [InlineData("P1 2 2 10\n0 1")]
    [InlineData("P4 2 2\n\u0080\u0040")]
    public void A_bitmap_has_1_for_black(string file) =>
        Assert.Equal([0, 255, 255, 0], Read(Ascii(file), width: 2, height: 2).Pixels);

    [Theory]
    [InlineData(false)]
    [InlineData(true)]
    public void A_PNG_of_16_bits_is_rounded_to_8_whatever_follows_its_end(bool isColour)
    {
        int[] samples = [0, 128, 129, 4369, 32768, 65535];
        var width = isColour ? 2 : 6;
        byte[] file = [.. Png(width, height: 1, bitDepth: 16, isColour, [Wide(samples)]), .. new byte[5000]];

        var image = Read(file, width, height: 1, isColour ? PixelFormat.Rgb : PixelFormat.Grey);

        Assert.Equal([0, 0, 1, 17, 128, 255], image.Pixels);
    }

    [Fact]
    public void A_JPEG_ends_with_its_first_picture()
    {
        var picture = WithOrientation(Jpeg("ab"), orientation: 1);
        byte[][] trailers =
        [
            [0xFF, 0xDA, 0, 2],
            [.. "ftypmp42"u8, 0xFF, 0xD8, 0xFF],
            Jpeg("cd"),
            Jpeg("c")[..^9],
        ];

        Assert.All(trailers, trailer => Assert.Equal("ab", Letters(Read([.. picture, .. trailer], 2 * Block, Block))));
    }

    [Fact]
    public void A_progressive_JPEG_gives_the_greys_that_it_codes()
    {
        var image = Read(ProgressiveJpeg(), 2 * Block, Block);

        Assert.Equal(128 + 100, image.Pixels[0]);
        Assert.Equal(128 + 100 - 72, image.Pixels[^1]);
    }

    [Fact]
    public void The_frame_of_a_webcam_needs_no_Huffman_tables()
    {
        var whole = Jpeg("abc");
        var tables = whole.AsSpan().IndexOf<byte>([0xFF, 0xC4]);
        var scan = whole.AsSpan().IndexOf<byte>([0xFF, 0xDA]);

        Assert.Equal("abc", Letters(Read([.. whole[..tables], .. whole[scan..]], 3 * Block, Block)));
    }

    [Fact]
    public void A_file_that_is_cut_off_anywhere_is_refused()
    {
        const int Width = 2 * Block;
        var rows = Enumerable.Repeat(new byte[Width], Block).ToArray();
        byte[][] files =
        [
            WithOrientation(Jpeg("ab"), orientation: 1),
            ProgressiveJpeg(),
            Png(Width, Block, bitDepth: 8, isColour: false, rows, PngChunk("tEXt", Ascii("Note\0IEND"))),
            [.. Ascii("P5 16 8 4095\n"), .. new byte[2 * Width * Block]],
            Ascii("P2 16 8 9" + string.Concat(Enumerable.Repeat(" 7", Width * Block))),
        ];

        foreach (var file in files)
        {
            Read(file, Width, Block);
            for (var length = 0; length < file.Length; length++)
            {
                AssertRefused(file[..length], Width, Block, "the image cannot be read");
            }
        }

        // Another picture after the cut has an end marker, which is not that of the first.
        AssertRefused([.. Jpeg("ab")[..^4], .. Jpeg("cd")], Width, Block, "it is cut off");
    }

    [Theory]
    [InlineData("P5 1 1 0\n\0", "from 1 to 65535")]
    [InlineData("P5 1 1 65536\n\0\0", "from 1 to 65535")]
    [InlineData("P5 1 1 4095\n\u00FF\u000F", "a sample is 65295, and the header gives 4095")]
    [InlineData("P2 1 1 255 -1", "no part of a whole number")]
    [InlineData("P2 1 1 255 0.5", "no part of a whole number")]
    [InlineData("P2 1 1 255 12345678901", "limit of 9 digits")]
    [InlineData("P5 999999999 999999999 255\n", "limit of 32768")]
    public void A_PGM_with_an_impossible_number_is_refused(string file, string cause) =>
        AssertRefused(Ascii(file), width: 1, height: 1, cause);

    [Fact]
    public void What_passes_a_limit_is_refused()
    {
        var hugeChunk = PngChunk("tEXt", new byte[(16 << 20) + 1]);
        var comments = Enumerable.Repeat(JpegSegment(0xFE, []), 10_000).SelectMany(segment => segment);

        AssertRefused(Ascii($"P2 #{new string('x', 2 << 20)}\n1 1 1 1"), 1, 1, "limit of 1 MiB");
        AssertRefused(
            Png(
                1,
                1,
                bitDepth: 8,
                isColour: false,
                [
                    [0],
                ],
                hugeChunk
            ),
            1,
            1,
            "limit of 16 MiB"
        );
        AssertRefused([0xFF, 0xD8, .. comments, .. Jpeg("a")[2..]], Block, Block, "limit of 10000 segments");
        AssertRefused(ProgressiveJpeg(laterScans: 100), 2 * Block, Block, "100 scans");
        AssertRefused(Png(4000, 4000, bitDepth: 8, isColour: false, [new byte[4000]]), 4000, 4000, "it is cut off");
    }

    public void Dispose() => _box.Dispose();

    /// <summary>
    /// Two grey blocks. The first scan has their means as the steps +100 and -72 from 128, each as the code 0 and seven
    /// bits. A later scan says, with the code 0 for each block, that it has no detail.
    /// </summary>
    private static byte[] ProgressiveJpeg(int laterScans = 1)
    {
        byte[] oneCodeOfOneBit = [1, .. new byte[15]];
        byte[] laterScan = [.. JpegSegment(0xDA, [1, 1, 0, 1, 63, 0]), 0b0011_1111];
        return
        [
            0xFF,
            0xD8,
            .. JpegSegment(0xDB, [0, .. Enumerable.Repeat((byte)8, 64)]),
            .. JpegSegment(0xC2, [8, 0, Block, 0, 2 * Block, 1, 1, 0x11, 0]),
            .. JpegSegment(0xC4, [0x00, .. oneCodeOfOneBit, 7]),
            .. JpegSegment(0xDA, [1, 1, 0, 0, 0, 0]),
            100,
            127 - 72,
            .. JpegSegment(0xC4, [0x10, .. oneCodeOfOneBit, 0]),
            .. Enumerable.Repeat(laterScan, laterScans).SelectMany(scan => scan),
            0xFF,
            0xD9,
        ];
    }

    private FrameImage Read(byte[] file, int width, int height, PixelFormat format = PixelFormat.Grey)
    {
        File.Delete(_box["image"]);
        File.WriteAllBytes(_box["image"], file);
        return ImageFile.Read(_box["image"], width, height, cameraCount: 1, format)[0];
    }

    private void AssertRefused(byte[] file, int width, int height, string cause)
    {
        var error = Assert.Throws<InputException>(() => Read(file, width, height));
        Assert.StartsWith(_box["image"], error.Message);
        Assert.Contains(cause, error.Message);
    }
}
