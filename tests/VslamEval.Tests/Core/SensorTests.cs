namespace VslamEval.Tests.Core;

public sealed class SensorTests : IDisposable
{
    private static readonly Camera Camera = MadeSequence.Stereo with
    {
        Width = 160,
        Height = 120,
        Cx = 79.5,
        Cy = 59.5,
        Fy = 50,
    };

    private readonly Sandbox _box = new();

    [Fact]
    public void Vignetting_follows_the_cosine_law_and_exposure_counts_in_stops()
    {
        // A corner at 45 degrees from the axis has cos⁴ = 1/4.
        var light = Light(
            Reader(new() { Vignetting = 0.75, Exposure = 1 }, 1, (_, _, _, _) => 128).ReadFrame(0).Right!
        );
        double Expected(int i) =>
            2
            * Srgb.Decode(128 / 255.0)
            * Math.Pow(Math.Cos(Math.Atan(double.Hypot(i % 160 - 79.5, i / 160 - 59.5) / double.Hypot(79.5, 59.5))), 4);
        Assert.All(Enumerable.Range(0, 160 * 120), i => Assert.Equal(Expected(i), light[3 * i], 0.003));
    }

    [Theory]
    [InlineData(60)]
    [InlineData(200)]
    public void Noise_has_the_variance_of_photons_and_of_the_readout_and_is_independent(int grey)
    {
        var reader = Reader(new() { ShotNoise = 0.04, ReadNoise = 0.005 }, 2, (_, _, _, _) => grey);
        var (level, left) = (Srgb.Decode(grey / 255.0), Light(reader.ReadFrame(0).Left));
        double Covariance(IEnumerable<double> other) =>
            left.Zip(other, (a, b) => (a - level) * (b - level)).Average() / (0.04 * 0.04 * level + 0.005 * 0.005);
        Assert.Equal(level, left.Average(), 5e-4);
        Assert.Equal(1, Covariance(left), 0.025);
        Assert.All([Light(reader.ReadFrame(0).Right!), Light(reader.ReadFrame(1).Left), left[1..], left[3..]], other =>
            Assert.Equal(0, Covariance(other), 0.02)
        );
    }

    [Fact]
    public void Auto_exposure_answers_a_step_with_its_time_constant_in_any_order_of_reading()
    {
        SequenceReader Stepped() => Reader(new() { AutoExposure = 0.3 }, 30, (frame, _, _, _) => frame < 5 ? 60 : 120);
        var stops = Stepped().ReadFrames().Select(frame => Math.Log2(Light(frame.Left).Average() / 0.18)).ToList();
        var step = Math.Log2(Srgb.Decode(120 / 255.0) / Srgb.Decode(60 / 255.0));
        Assert.All(stops.Index(), frame =>
            Assert.Equal(frame.Index < 5 ? 0 : step * Math.Exp(-(frame.Index - 5) / 3.0), frame.Item, 0.03)
        );
        Assert.Equal(stops[9], Math.Log2(Light(Stepped().ReadFrame(9).Left).Average() / 0.18));
    }

    [Fact]
    public void Exposure_drifts_smoothly_with_its_deviation_and_its_seed()
    {
        var sequence = MadeSequence.Still(_box["s"], 4000);
        double[] Stops(long seed) =>
            [
                .. Enumerable
                    .Range(0, 4000)
                    .Select(frame =>
                        Math.Log2(
                            new ExposureControl(
                                new() { ExposureDrift = 0.5, ExposurePeriod = 0.8 },
                                seed,
                                sequence,
                                _ => 0
                            ).Gain(frame, null!)
                        )
                    ),
            ];
        var stops = Stops(1);
        double Correlation(IEnumerable<double> other) => stops.Zip(other, (a, b) => a * b).Average() / 0.25;
        Assert.Equal(1, Correlation(stops), 0.15);
        Assert.Equal(Correlation(stops), Correlation(stops[1..]), 0.04);
        Assert.All([stops[16..], Stops(2)], other => Assert.Equal(0, Correlation(other), 0.15));
    }

    [Theory]
    [InlineData(BayerPattern.Rggb, "BG")]
    [InlineData(BayerPattern.Grbg, "GB")]
    [InlineData(BayerPattern.Gbrg, "GR")]
    [InlineData(BayerPattern.Bggr, "RG")]
    public async Task The_mosaic_is_undone_as_OpenCV_undoes_it(BayerPattern pattern, string openCvName)
    {
        var random = new Random(1);
        await File.WriteAllBytesAsync(
            _box["ours"],
            Reader(new() { Bayer = pattern }, 1, (_, _, _, _) => random.Next(256)).ReadFrame(0).Left.Pixels
        );
        var largest = await _box.Command(
                Peers.Python,
                "-c",
                $$"""
                import cv2, numpy as np
                code = cv2.imread("s/images/000000.png")[:, :160, ::-1] / 255
                light = np.where(code <= 0.04045, code / 12.92, ((code + 0.055) / 1.055) ** 2.4)
                channels = np.tile(np.reshape(["rgb".index(c) for c in "{{pattern}}".lower()], (2, 2)), (60, 80))
                raw = np.round(65535 * np.take_along_axis(light, channels[..., None], 2)).astype(np.uint16)
                full = cv2.cvtColor(raw, cv2.COLOR_Bayer{{openCvName}}2RGB) / 65535
                theirs = 255 * np.where(full <= 0.0031308, 12.92 * full, 1.055 * full ** (1 / 2.4) - 0.055)
                print(abs(theirs - np.fromfile("ours", np.uint8).reshape(120, 160, 3))[1:-1, 1:-1].max())
                """
            )
            .OutputAsync();
        Assert.InRange(double.Parse(largest, null), 0, 0.6);
    }

    [Fact]
    public async Task An_export_bakes_the_effects_in_a_batch_sweeps_them_and_wrong_ones_are_refused()
    {
        var reader = Reader(new() { ShotNoise = 0.1, Bayer = BayerPattern.Rggb }, 2, (_, x, y, _) => x + y);
        await _box.Tool(
                "export",
                "s",
                "--format",
                "tum",
                "--out",
                "tum",
                "--sensor",
                "shotNoise=0.1",
                "--sensor",
                "bayer=rggb"
            )
            .OutputAsync();
        Assert.Equal(
            reader.ReadFrame(0).Left.Pixels,
            ImageFile.Read(Directory.GetFiles(_box["tum/rgb"]).Order().First(), 160, 120, 1, PixelFormat.Rgb)[0].Pixels
        );

        _box.Write(
            "b.xml",
            """<batch><sequence source="s"/><sensor bayer="rggb"/><vary name="sensor.vignetting" values="0 0.5"/><system name="keyframe-ba"/></batch>"""
        );
        var groups = (await _box.JsonAsync("batch", "b.xml"))["groups"]!.AsArray();
        Assert.Equal([1, 1], groups.Select(group => (int)group!["rank"]!));
        Assert.Contains(
            "<sensor vignetting=\"0.5\" bayer=\"rggb\"/>",
            await File.ReadAllTextAsync(Path.Combine((string)groups[1]!["runs"]![0]!["log"]!, "log.xml"))
        );

        Assert.Contains(
            "Did you mean \"vignetting\"?",
            (await _box.Tool("run", "s", "--out", "log", "--sensor", "vigneting=0.5").EndsWithAsync(2)).StandardError
        );
        Assert.Contains(
            "vignetting=\"2\" is out of range",
            Assert
                .Throws<InputException>(() => new SequenceReader(new(_box["s"]) { Sensor = new() { Vignetting = 2 } }))
                .Message
        );
    }

    public void Dispose() => _box.Dispose();

    private static double[] Light(FrameImage image) =>
        Array.ConvertAll(image.Pixels, code => Srgb.Decode(code / 255.0));

    private SequenceReader Reader(Sensor sensor, int frames, Func<int, int, int, int, int> value) =>
        new(
            new(
                MadeSequence
                    .Create(_box["s"], Camera, Enumerable.Repeat(Pose.Identity, frames))
                    .WithImages(value)
                    .Folder
            )
            {
                Sensor = sensor,
            },
            PixelFormat.Rgb
        );
}
