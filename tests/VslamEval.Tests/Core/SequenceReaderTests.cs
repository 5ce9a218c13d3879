using MathNet.Numerics.Distributions;
using MathNet.Numerics.Statistics;
using VslamEval.Sequences;

namespace VslamEval.Tests.Core;

/// <summary>Sequences are written with known bytes, so that what the reader gives can be told without it.</summary>
public sealed class SequenceReaderTests : IDisposable
{
    private const int MiddleByte = 128;

    private readonly Sandbox _box = new();

    [Fact]
    public void The_left_and_right_images_come_apart_in_colour_and_in_grey()
    {
        const int FrameCount = 7;
        const long FramePeriodNanoseconds = 100_000_000;
        var sequence = MadeSequence.Still(_box["s"], FrameCount).WithImages(PatternByte);
        using var colourReader = SequenceReader.Open(sequence.Folder, PixelFormat.Rgb);
        using var greyReader = SequenceReader.Open(sequence.Folder);

        var frames = colourReader.ReadFrames().ToList();
        var greyRight = greyReader.ReadFrame(5).Right!;

        var indices = Enumerable.Range(0, FrameCount).ToList();
        Assert.Equal(indices, frames.Select(frame => frame.Index));
        Assert.Equal(indices.Select(i => FramePeriodNanoseconds * i), frames.Select(frame => frame.Time.Nanoseconds));
        Assert.Equal(MadeSequence.Stereo, colourReader.Camera);

        // The stored image has the right camera's columns after the left camera's.
        Assert.Equal(PatternImage(frame: 5, firstColumn: 0), frames[5].Left.Pixels);
        Assert.Equal(PatternImage(frame: 5, firstColumn: MadeSequence.Stereo.Width), frames[5].Right!.Pixels);

        // Grey is the luma of Rec. 601, rounded to a byte.
        foreach (var (rgb, grey) in frames[5].Right!.Pixels.Chunk(3).Zip(greyRight.Pixels))
        {
            var luma = 0.299 * rgb[0] + 0.587 * rgb[1] + 0.114 * rgb[2];
            Assert.Equal(luma, grey, tolerance: 0.51);
        }
    }

    // MathNet's normal distribution and statistics are the oracle.
    [Fact]
    public void Noise_is_Gaussian_and_independent_between_pixels_cameras_frames_and_seeds()
    {
        const double StandardDeviation = 5;
        const double RoundingVariance = 1.0 / 12;
        var camera = MadeSequence.Stereo with { Width = 500, Height = 400 };
        var poses = new[] { Pose.Identity, Pose.Identity };
        var sequence = MadeSequence.Create(_box["s"], camera, poses).WithImages((_, _, _, _) => MiddleByte);
        var experiment = new Experiment(sequence.Folder) { Noise = StandardDeviation, Seed = 1 };

        var noise = NoiseIn(ReadAfresh(experiment, frame: 0).Left);
        var ofRightCamera = NoiseIn(ReadAfresh(experiment, frame: 0).Right!);
        var ofNextFrame = NoiseIn(ReadAfresh(experiment, frame: 1).Left);
        var ofAnotherSeed = NoiseIn(ReadAfresh(experiment with { Seed = 2 }, frame: 0).Left);
        double[] onePixelOn = [.. noise[1..], 0];
        double[] fourPixelsOn = [.. noise[4..], 0, 0, 0, 0];

        var expectedVariance = StandardDeviation * StandardDeviation + RoundingVariance;
        Assert.Equal(0, noise.Mean(), tolerance: 0.04);
        Assert.Equal(Math.Sqrt(expectedVariance), noise.StandardDeviation(), tolerance: 0.03);
        for (var level = -15; level <= 15; level++)
        {
            var shareUpToLevel = noise.Count(value => value <= level) / (double)(camera.Width * camera.Height);
            Assert.Equal(Normal.CDF(0, StandardDeviation, level + 0.5), shareUpToLevel, tolerance: 0.004);
        }

        double[][] others = [ofRightCamera, ofNextFrame, ofAnotherSeed, onePixelOn, fourPixelsOn];
        Assert.All(others, other => Assert.Equal(0, Correlation.Pearson(noise, other), tolerance: 0.01));
    }

    [Fact]
    public void Noise_is_the_same_in_any_order_of_reading()
    {
        const int FrameCount = 9;
        var sequence = MadeSequence.Still(_box["s"], FrameCount).WithImages((frame, x, y, _) => frame + x + y);
        var experiment = new Experiment(sequence.Folder) { Noise = 2, Seed = 42 };
        using var forwardReader = new SequenceReader(experiment);
        using var backwardReader = new SequenceReader(experiment);

        var lastToFirst = Enumerable.Range(0, FrameCount).Reverse();
        var readInParallel = lastToFirst.AsParallel().Select(backwardReader.ReadFrame).ToList();
        var readInOrder = forwardReader.ReadFrames().ToList();

        static byte[] BothImages(Frame frame) => [.. frame.Left.Pixels, .. frame.Right!.Pixels];
        Assert.Equal(readInOrder.Select(BothImages), readInParallel.OrderBy(frame => frame.Index).Select(BothImages));
    }

    [Fact]
    public void Parameters_are_typed_and_their_errors_name_the_line()
    {
        const string ExperimentXml = """
            <experiment sequence="../s">
              <parameter name="count" value="12"/>
              <parameter name="gain" value="2.5"/>
              <parameter name="loop" value="off"/>
              <parameter name="mdoe" value="fast"/>
            </experiment>
            """;
        MadeSequence.Still(_box["s"], frames: 1);
        using var reader = SequenceReader.Open(_box.Write("runs/e.xml", ExperimentXml));
        var parameters = reader.Parameters;

        // The file misspells "mode", so that has its default.
        Assert.Equal(12, parameters.GetInt("count", defaultValue: 0));
        Assert.Equal(2.5, parameters.GetDouble("gain", defaultValue: 0));
        Assert.False(parameters.GetBool("loop", defaultValue: true));
        Assert.Equal("slow", parameters.GetChoice("mode", "slow", "fast"));

        var wrongType = Assert.Throws<InputException>(() => parameters.GetInt("gain", defaultValue: 0));
        Assert.Contains("e.xml:3: gain=\"2.5\" is not a whole number", wrongType.Message);

        var tooLarge = Assert.Throws<InputException>(() =>
            parameters.GetInt("count", defaultValue: 0, min: 0, max: 10)
        );
        Assert.Contains("e.xml:2: count=\"12\" is out of range", tooLarge.Message);

        var misspelt = Assert.Throws<InputException>(parameters.RejectUnused);
        Assert.Contains("e.xml:5: the system has no parameter \"mdoe\". Did you mean \"mode\"?", misspelt.Message);
    }

    [Fact]
    public void An_earlier_logs_features_come_with_their_frames_and_that_log_is_never_replaced()
    {
        var sequence = MadeSequence.Still(_box["s"], frames: 3).WithImages((_, _, _, _) => 0);
        _box.Write(
            "old/log.xml",
            """<slamLog writer="0.1.0"><frame index="1"><feature id="7" u="10.5" v="20"/></frame></slamLog>"""
        );
        using var reader = new SequenceReader(new Experiment(sequence.Folder) { Features = _box["old"] });

        var frames = reader.ReadFrames().ToList();

        Assert.Equal(3, frames.Count);
        Assert.Empty(frames[0].Features);
        Assert.Equal([new Feature(Id: 7, new Pixel(10.5, 20))], frames[1].Features);
        Assert.Empty(frames[2].Features);
        Assert.Throws<InputException>(() => LogWriter.Create(_box["old"], system: "new", reader));
    }

    [Theory]
    [InlineData(0)]
    [InlineData(30)]
    [InlineData(400)]
    public void A_cut_off_image_is_an_error_and_not_a_black_one(int bytes)
    {
        var random = new Random(1);
        var sequence = MadeSequence.Still(_box["s"], frames: 1).WithImages((_, _, _, _) => random.Next(256));
        var imageFile = Path.Combine(sequence.Folder, Sequence.ImageName(0));
        File.WriteAllBytes(imageFile, File.ReadAllBytes(imageFile)[..bytes]);
        using var reader = SequenceReader.Open(sequence.Folder);

        var error = Assert.Throws<InputException>(() => reader.ReadFrames().ToList());

        Assert.Contains("000000.png: the image cannot be read", error.Message);
    }

    [Fact]
    public void An_image_of_another_size_is_refused()
    {
        var sequence = MadeSequence.Still(_box["s"], frames: 1).WithImages((_, _, _, _) => 0);
        var withWrongCamera = sequence with { Camera = MadeSequence.Stereo with { Height = 40 } };
        withWrongCamera.Save();
        using var reader = SequenceReader.Open(sequence.Folder);

        var error = Assert.Throws<InputException>(() => reader.ReadFrame(0));

        Assert.Contains("is 128x48, and the camera needs 128x40", error.Message);
    }

    public void Dispose() => _box.Dispose();

    /// <summary>A byte that changes with each of its coordinates, so that any mix-up of them shows.</summary>
    private static int PatternByte(int frame, int x, int y, int channel) =>
        (7 * frame + 3 * x + 11 * y + 90 * channel) % 256;

    /// <summary>One camera's RGB bytes, cut out of the stored pattern.</summary>
    private static byte[] PatternImage(int frame, int firstColumn)
    {
        var camera = MadeSequence.Stereo;
        var bytes = new List<byte>();
        for (var y = 0; y < camera.Height; y++)
        {
            for (var x = 0; x < camera.Width; x++)
            {
                for (var channel = 0; channel < 3; channel++)
                {
                    bytes.Add((byte)PatternByte(frame, firstColumn + x, y, channel));
                }
            }
        }

        return [.. bytes];
    }

    private static Frame ReadAfresh(Experiment experiment, int frame)
    {
        using var reader = new SequenceReader(experiment);
        return reader.ReadFrame(frame);
    }

    private static double[] NoiseIn(FrameImage image) =>
        Array.ConvertAll(image.Pixels, grey => (double)grey - MiddleByte);
}
