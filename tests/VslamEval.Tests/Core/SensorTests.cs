using VslamEval.Imaging;
using VslamEval.Sensors;
using VslamEval.Sequences;

namespace VslamEval.Tests.Core;

/// <summary>
/// Images of known bytes are read through a sensor, decoded to linear light again, and compared with the textbook law
/// of each effect. Demosaicing is compared with OpenCV's.
/// </summary>
public sealed class SensorTests : IDisposable
{
    private const int Width = 160;
    private const int Height = 120;
    private const double MiddleGrey = 0.18;

    /// <summary>A stereo camera at 10 frames a second, with square pixels and a centred principal point.</summary>
    private static readonly Camera Camera = MadeSequence.Stereo with
    {
        Width = Width,
        Height = Height,
        Cx = 79.5,
        Cy = 59.5,
        Fy = 50,
    };

    private readonly Sandbox _box = new();

    [Fact]
    public void Vignetting_follows_the_cosine_law_and_exposure_counts_in_stops()
    {
        // A corner that keeps a quarter of its light acts as if it lay 45 degrees off the axis, where cos⁴ = 1/4.
        const int Grey = 128;
        var sensor = new Sensor { Vignetting = 0.75, Exposure = 1 };
        using var reader = OpenReader(sensor, frames: 1, storedByte: (_, _, _, _) => Grey);
        var cornerRadius = double.Hypot(Camera.Cx, Camera.Cy);

        var light = LinearLight(reader.ReadFrame(0).Right!);

        for (var pixel = 0; pixel < Width * Height; pixel++)
        {
            var radius = double.Hypot(pixel % Width - Camera.Cx, pixel / Width - Camera.Cy);
            var angle = Math.Atan(radius / cornerRadius);
            var expected = 2 * LinearLight(Grey) * Math.Pow(Math.Cos(angle), 4);
            Assert.Equal(expected, light[3 * pixel], tolerance: 0.003);
        }
    }

    [Theory]
    [InlineData(60)]
    [InlineData(200)]
    public void Noise_has_the_variance_of_photons_and_of_the_readout_and_is_independent(int grey)
    {
        const double ShotNoise = 0.04;
        const double ReadNoise = 0.005;
        var sensor = new Sensor { ShotNoise = ShotNoise, ReadNoise = ReadNoise };
        using var reader = OpenReader(sensor, frames: 2, storedByte: (_, _, _, _) => grey);
        var level = LinearLight(grey);
        var expectedVariance = ShotNoise * ShotNoise * level + ReadNoise * ReadNoise;

        var left = LinearLight(reader.ReadFrame(0).Left);
        var right = LinearLight(reader.ReadFrame(0).Right!);
        var nextFrame = LinearLight(reader.ReadFrame(1).Left);
        var nextChannel = left[1..];
        var nextPixel = left[3..];

        double RelativeCovariance(double[] other) =>
            left.Zip(other, (a, b) => (a - level) * (b - level)).Average() / expectedVariance;
        Assert.Equal(level, left.Average(), tolerance: 5e-4);
        Assert.Equal(1, RelativeCovariance(left), tolerance: 0.025);
        Assert.Equal(0, RelativeCovariance(right), tolerance: 0.02);
        Assert.Equal(0, RelativeCovariance(nextFrame), tolerance: 0.02);
        Assert.Equal(0, RelativeCovariance(nextChannel), tolerance: 0.02);
        Assert.Equal(0, RelativeCovariance(nextPixel), tolerance: 0.02);
    }

    [Fact]
    public void Auto_exposure_answers_a_step_with_its_time_constant_in_any_order_of_reading()
    {
        const int StepFrame = 5;
        const int Dark = 60;
        const int Bright = 120;
        const double TimeConstantInFrames = 3;
        var sensor = new Sensor { AutoExposure = 0.3 };
        SequenceReader OpenSteppedSequence() =>
            OpenReader(sensor, frames: 30, storedByte: (frame, _, _, _) => frame < StepFrame ? Dark : Bright);

        using var inOrder = OpenSteppedSequence();
        var stops = inOrder.ReadFrames().Select(StopsAboveMiddleGrey).ToList();
        using var fresh = OpenSteppedSequence();
        var stopsOfLoneFrame = StopsAboveMiddleGrey(fresh.ReadFrame(9));

        // A first-order lag lets the whole step through, and then takes it back exponentially.
        var stepInStops = Math.Log2(LinearLight(Bright) / LinearLight(Dark));
        foreach (var (frame, actual) in stops.Index())
        {
            var framesSinceStep = frame - StepFrame;
            var expected = framesSinceStep < 0 ? 0 : stepInStops * Math.Exp(-framesSinceStep / TimeConstantInFrames);
            Assert.Equal(expected, actual, tolerance: 0.03);
        }

        Assert.Equal(stops[9], stopsOfLoneFrame);
    }

    [Fact]
    public void Exposure_drifts_smoothly_with_its_standard_deviation_and_its_seed()
    {
        const double StandardDeviation = 0.5;
        var sensor = new Sensor { ExposureDrift = StandardDeviation, ExposurePeriod = 0.8 };
        var sequence = MadeSequence.Still(_box["s"], frames: 4000);

        var stops = DriftInStops(sensor, seed: 1, sequence);
        var oneFrameLater = stops[1..];
        var twoPeriodsLater = stops[16..];
        var ofAnotherSeed = DriftInStops(sensor, seed: 2, sequence);

        double Correlation(double[] other) =>
            stops.Zip(other, (a, b) => a * b).Average() / (StandardDeviation * StandardDeviation);
        Assert.Equal(1, Correlation(stops), tolerance: 0.15);
        Assert.Equal(Correlation(stops), Correlation(oneFrameLater), tolerance: 0.04);
        Assert.Equal(0, Correlation(twoPeriodsLater), tolerance: 0.15);
        Assert.Equal(0, Correlation(ofAnotherSeed), tolerance: 0.15);
    }

    // OpenCV names a pattern after the second and third pixel of its second row.
    [Theory]
    [InlineData(BayerPattern.Rggb, "BG")]
    [InlineData(BayerPattern.Grbg, "GB")]
    [InlineData(BayerPattern.Gbrg, "GR")]
    [InlineData(BayerPattern.Bggr, "RG")]
    [Trait("Category", Peers.Category)]
    public async Task The_mosaic_is_undone_as_OpenCV_undoes_it(BayerPattern pattern, string openCvName)
    {
        var random = new Random(1);
        var sensor = new Sensor { Bayer = pattern };
        using var reader = OpenReader(sensor, frames: 1, storedByte: (_, _, _, _) => random.Next(256));
        await File.WriteAllBytesAsync(_box["ours"], reader.ReadFrame(0).Left.Pixels);

        // The script samples the stored left image through the mosaic, has OpenCV demosaic it, and prints the largest
        // difference from our bytes. It leaves out the border, where the two extend the image differently.
        var script = $"""
            import cv2, numpy as np
            code = cv2.imread("s/images/000000.png")[:, :160, ::-1] / 255
            light = np.where(code <= 0.04045, code / 12.92, ((code + 0.055) / 1.055) ** 2.4)
            channels = np.tile(np.reshape(["rgb".index(c) for c in "{pattern}".lower()], (2, 2)), (60, 80))
            raw = np.round(65535 * np.take_along_axis(light, channels[..., None], 2)).astype(np.uint16)
            full = cv2.cvtColor(raw, cv2.COLOR_Bayer{openCvName}2RGB) / 65535
            theirs = 255 * np.where(full <= 0.0031308, 12.92 * full, 1.055 * full ** (1 / 2.4) - 0.055)
            print(abs(theirs - np.fromfile("ours", np.uint8).reshape(120, 160, 3))[1:-1, 1:-1].max())
            """;
        var largestDifference = await _box.Command(Peers.Python, "-c", script).OutputAsync();

        Assert.InRange(double.Parse(largestDifference, provider: null), 0, 0.6);
    }

    [Fact]
    public async Task An_export_bakes_the_effects_in_a_batch_sweeps_them_and_wrong_ones_are_refused()
    {
        var sensor = new Sensor { ShotNoise = 0.1, Bayer = BayerPattern.Rggb };
        using var reader = OpenReader(sensor, frames: 2, storedByte: (_, x, y, _) => x + y);

        await AssertExportHasImageAsync(
            reader.ReadFrame(0).Left,
            ["--sensor", "shotNoise=0.1", "--sensor", "bayer=rggb"]
        );
        await AssertBatchSweepsVignettingAsync();
        await AssertWrongEffectsAreRefusedAsync();
    }

    public void Dispose() => _box.Dispose();

    private static double LinearLight(int storedByte) => Srgb.Decode(storedByte / 255.0);

    private static double[] LinearLight(FrameImage image) => Array.ConvertAll(image.Pixels, code => LinearLight(code));

    private static double StopsAboveMiddleGrey(Frame frame) =>
        Math.Log2(LinearLight(frame.Left).Average() / MiddleGrey);

    /// <summary>The exposure of each frame. Without automatic exposure, the control looks at no image.</summary>
    private static double[] DriftInStops(Sensor sensor, long seed, Sequence sequence)
    {
        double GainOf(FrameRow frame) =>
            new ExposureControl(sensor, seed, sequence, meanLight: _ => 0).Gain(frame.Index, left: null!);

        return [.. sequence.Frames.Select(frame => Math.Log2(GainOf(frame)))];
    }

    /// <summary>
    /// Writes the sequence "s", whose bytes come from the frame, column, row and channel, and opens it.
    /// </summary>
    private SequenceReader OpenReader(Sensor sensor, int frames, Func<int, int, int, int, int> storedByte)
    {
        var poses = Enumerable.Repeat(Pose.Identity, frames);
        var sequence = MadeSequence.Create(_box["s"], Camera, poses).WithImages(storedByte);
        return new SequenceReader(new Experiment(sequence.Folder) { Sensor = sensor }, PixelFormat.Rgb);
    }

    private async Task AssertExportHasImageAsync(FrameImage expectedFirstImage, string[] sensorOptions)
    {
        await _box.Tool(["export", "s", "--format", "tum", "--out", "tum", .. sensorOptions]).OutputAsync();

        var firstFile = Directory.GetFiles(_box["tum/rgb"]).Order().First();
        var exported = ImageFile.Read(firstFile, Width, Height, 1, PixelFormat.Rgb)[0];
        Assert.Equal(expectedFirstImage.Pixels, exported.Pixels);
    }

    private async Task AssertBatchSweepsVignettingAsync()
    {
        const string Batch = """
            <batch>
              <sequence source="s"/>
              <sensor bayer="rggb"/>
              <vary name="sensor.vignetting" values="0 0.5"/>
              <system name="keyframe-ba"/>
            </batch>
            """;
        _box.Write("b.xml", Batch);

        var comparison = await _box.JsonAsync("batch", "b.xml");

        // Runs with different sensors saw different images, so they are not ranked against each other.
        var groups = comparison["groups"]!.AsArray();
        Assert.Equal([1, 1], groups.Select(group => (int)group!["rank"]!));

        var vignettedLogFolder = (string)groups[1]!["runs"]![0]!["log"]!;
        var vignettedLog = await File.ReadAllTextAsync(Path.Combine(vignettedLogFolder, "log.xml"));
        Assert.Contains("<sensor vignetting=\"0.5\" bayer=\"rggb\"/>", vignettedLog);
    }

    private async Task AssertWrongEffectsAreRefusedAsync()
    {
        var misspelt = await _box.Tool("run", "s", "--out", "log", "--sensor", "vigneting=0.5").EndsWithAsync(2);
        Assert.Contains("Did you mean \"vignetting\"?", misspelt.StandardError);

        var outOfRange = new Experiment(_box["s"]) { Sensor = new Sensor { Vignetting = 2 } };
        var error = Assert.Throws<InputException>(() => new SequenceReader(outOfRange));
        Assert.Contains("vignetting=\"2\" is out of range", error.Message);
    }
}
