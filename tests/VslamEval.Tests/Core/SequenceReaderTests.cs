using MathNet.Numerics.Distributions;
using MathNet.Numerics.Statistics;

namespace VslamEval.Tests.Core;

public sealed class SequenceReaderTests : IDisposable
{
    private readonly Sandbox _box = new();

    [Fact]
    public void The_eyes_come_apart_in_colour_and_in_grey()
    {
        static int Stored(int frame, int x, int y, int channel) => (7 * frame + 3 * x + 11 * y + 90 * channel) % 256;
        var folder = MadeSequence.Still(_box["s"], 7).WithImages(Stored).Folder;
        using var colour = SequenceReader.Open(folder, PixelFormat.Rgb);
        using var grey = SequenceReader.Open(folder);
        var frames = colour.ReadFrames().ToList();
        Assert.Equal(
            Enumerable.Range(0, 7).Select(i => (i, 100_000_000L * i)),
            frames.Select(frame => (frame.Index, frame.Time.Nanoseconds))
        );
        Assert.Equal(MadeSequence.Stereo, colour.Camera);
        Assert.Equal(
            Enumerable.Range(0, 64 * 48 * 3).Select(i => (byte)Stored(5, i / 3 % 64, i / 192, i % 3)),
            frames[5].Left.Pixels
        );
        Assert.Equal(
            Enumerable.Range(0, 64 * 48 * 3).Select(i => (byte)Stored(5, 64 + i / 3 % 64, i / 192, i % 3)),
            frames[5].Right!.Pixels
        );
        Assert.All(frames[5].Right!.Pixels.Chunk(3).Zip(grey.ReadFrame(5).Right!.Pixels), pair =>
            Assert.Equal(0.299 * pair.First[0] + 0.587 * pair.First[1] + 0.114 * pair.First[2], pair.Second, 0.51)
        );
    }

    [Fact]
    public void Noise_is_Gaussian_and_independent_between_pixels_eyes_frames_and_seeds()
    {
        var folder = MadeSequence
            .Create(_box["s"], MadeSequence.Stereo with { Width = 500, Height = 400 }, [Pose.Identity, Pose.Identity])
            .WithImages((_, _, _, _) => 128)
            .Folder;
        double[] Noise(long seed, int frame, bool right)
        {
            using var reader = new SequenceReader(new(folder) { Noise = 5, Seed = seed });
            return
            [
                .. (right ? reader.ReadFrame(frame).Right! : reader.ReadFrame(frame).Left).Pixels.Select(grey =>
                    grey - 128.0
                ),
            ];
        }

        var noise = Noise(1, 0, false);
        Assert.Equal(0, noise.Mean(), 0.04);
        Assert.Equal(Math.Sqrt(25 + 1.0 / 12), noise.StandardDeviation(), 0.03);
        Assert.All(Enumerable.Range(-15, 31), level =>
            Assert.Equal(Normal.CDF(0, 5, level + 0.5), noise.Count(value => value <= level) / 200_000.0, 0.004)
        );
        Assert.All(
            [
                Noise(1, 0, true),
                Noise(1, 1, false),
                Noise(2, 0, false),
                [.. noise[1..], 0],
                [.. noise[4..], 0, 0, 0, 0],
            ],
            other => Assert.Equal(0, Correlation.Pearson(noise, other), 0.01)
        );
    }

    [Fact]
    public void Noise_is_the_same_in_any_order_of_reading()
    {
        var experiment = new Experiment(
            MadeSequence.Still(_box["s"], 9).WithImages((frame, x, y, _) => frame + x + y).Folder
        )
        {
            Noise = 2,
            Seed = 42,
        };
        using var forwards = new SequenceReader(experiment);
        using var backwards = new SequenceReader(experiment);
        var shuffled = Enumerable
            .Range(0, 9)
            .Reverse()
            .AsParallel()
            .Select(backwards.ReadFrame)
            .ToList()
            .OrderBy(frame => frame.Index);
        Assert.Equal(
            forwards.ReadFrames().Select(frame => (byte[])[.. frame.Left.Pixels, .. frame.Right!.Pixels]),
            shuffled.Select(frame => (byte[])[.. frame.Left.Pixels, .. frame.Right!.Pixels])
        );
    }

    [Fact]
    public void Parameters_are_typed_and_their_errors_name_the_line()
    {
        MadeSequence.Still(_box["s"], 1);
        using var reader = SequenceReader.Open(
            _box.Write(
                "runs/e.xml",
                """
                <experiment sequence="../s">
                  <parameter name="count" value="12"/>
                  <parameter name="gain" value="2.5"/>
                  <parameter name="loop" value="off"/>
                  <parameter name="mdoe" value="fast"/>
                </experiment>
                """
            )
        );
        var parameters = reader.Parameters;
        Assert.Equal(
            (12, 2.5, false, "slow"),
            (
                parameters.GetInt("count", 0),
                parameters.GetDouble("gain", 0),
                parameters.GetBool("loop", true),
                parameters.GetChoice("mode", "slow", "fast")
            )
        );
        Assert.Contains(
            "e.xml:3: gain=\"2.5\" is not a whole number",
            Assert.Throws<InputException>(() => parameters.GetInt("gain", 0)).Message
        );
        Assert.Contains(
            "e.xml:2: count=\"12\" is out of range",
            Assert.Throws<InputException>(() => parameters.GetInt("count", 0, 0, 10)).Message
        );
        Assert.Contains(
            "e.xml:5: the system has no parameter \"mdoe\". Did you mean \"mode\"?",
            Assert.Throws<InputException>(parameters.RejectUnused).Message
        );
    }

    [Fact]
    public void An_earlier_logs_features_come_with_their_frames_and_that_log_is_never_replaced()
    {
        var folder = MadeSequence.Still(_box["s"], 3).WithImages((_, _, _, _) => 0).Folder;
        _box.Write(
            "old/log.xml",
            """<slamLog writer="0.1.0"><frame index="1"><feature id="7" u="10.5" v="20"/></frame></slamLog>"""
        );
        using var reader = new SequenceReader(new(folder) { Features = _box["old"] });
        Assert.Equal(
            [
                [],
                [new Feature(7, new(10.5, 20))],
                [],
            ],
            reader.ReadFrames().Select(frame => frame.Features.ToArray())
        );
        Assert.Throws<InputException>(() => LogWriter.Create(_box["old"], "new", reader));
    }

    [Theory]
    [InlineData(0)]
    [InlineData(30)]
    [InlineData(400)]
    public void A_cut_off_image_is_an_error_and_not_a_black_one(int bytes)
    {
        var random = new Random(1);
        var file = Path.Combine(
            MadeSequence.Still(_box["s"], 1).WithImages((_, _, _, _) => random.Next(256)).Folder,
            Sequence.ImageName(0)
        );
        File.WriteAllBytes(file, File.ReadAllBytes(file)[..bytes]);
        using var reader = SequenceReader.Open(_box["s"]);
        Assert.Contains(
            "000000.png: the image cannot be read",
            Assert.Throws<InputException>(() => reader.ReadFrames().ToList()).Message
        );
    }

    [Fact]
    public void An_image_of_another_size_is_refused()
    {
        (
            MadeSequence.Still(_box["s"], 1).WithImages((_, _, _, _) => 0) with
            {
                Camera = MadeSequence.Stereo with { Height = 40 },
            }
        ).Save();
        using var reader = SequenceReader.Open(_box["s"]);
        Assert.Contains(
            "is 128x48, and the camera needs 128x40",
            Assert.Throws<InputException>(() => reader.ReadFrame(0)).Message
        );
    }

    public void Dispose() => _box.Dispose();
}
