using VslamEval.Files;
using VslamEval.Imaging;
using VslamEval.Sequences;

namespace VslamEval.Tests.Native;

/// <summary>The C, C++ and Python bindings, against the C# library that they wrap.</summary>
[Trait("Category", Peers.Category)]
[Collection(nameof(InstalledClients))]
public class BindingTests(InstalledClients clients)
{
    /// <summary>The id of the replayed feature, which does not fit in 32 bits.</summary>
    private const long ReplayedId = 5_000_000_000;

    private Sandbox Box => clients.Box;

    [Theory]
    [InlineData("c")]
    [InlineData("cpp")]
    [InlineData("python")]
    public async Task Each_language_gets_the_same_bytes_and_writes_the_same_log_as_CSharp_without_dotnet(
        string language
    )
    {
        var experiment = await WriteExperimentWithEverythingAsync();
        var expectedPixels = ReadAllPixels(experiment);
        var expectedMessage = WriteReferenceLog(experiment, Box["log-csharp"]);
        var program = language == "python" ? clients.PythonClient("exercise.py") : [Box[$"build/exercise_{language}"]];

        var output = await Box.Command(program[0], [.. program[1..], experiment, $"log-{language}", $"{language}.bin"])
            .WithEnvironmentVariables(variables => variables.Set("PATH", "").Set("DOTNET_ROOT", Box["nowhere"]))
            .OutputAsync();

        Assert.Equal(expectedMessage + "\n", output);
        Assert.Equal(expectedPixels, await File.ReadAllBytesAsync(Box[$"{language}.bin"]));
        Assert.Equal(Box.Read("log-csharp/log.xml"), Box.Read($"log-{language}/log.xml"));
    }

    [Theory]
    [InlineData("cpp")]
    [InlineData("python")]
    public async Task Stereo_odometry_on_OpenCV_runs_and_evaluates(string language)
    {
        var program = language == "cpp" ? ["build/stereo_odometry"] : clients.PythonClient("stereo_odometry.py");
        var log = $"odometry-{language}";

        var run = await Box.JsonAsync(["run", "sequences/starter", "--noise", "2", "--out", log, "--", .. program]);
        var summary = await Box.JsonAsync("evaluate", log);

        Assert.Equal("ok", (string?)run["status"]);
        Assert.Equal(12, summary.Number("trajectory.pairs"));
        Assert.Equal(0, summary.Number("process.exitCode"));
        Assert.Equal(2, summary.Number("experiment.noise"));
        Assert.InRange(summary.Number("trajectory.ate.rmse"), 1e-5, 0.01);

        // Only the C++ program logs its measurements.
        var measurementError = summary["measurements"]!["error"];
        var hasGoodMeasurements = measurementError is not null && measurementError.Number("median") < 0.5;
        Assert.Equal(language == "cpp", hasGoodMeasurements);
    }

    /// <summary>The bytes that the programs named exercise write: both images and the depth, in each format.</summary>
    private static byte[] ReadAllPixels(string experiment)
    {
        var bytes = new List<byte>();
        foreach (var format in new[] { PixelFormat.Grey, PixelFormat.Rgb })
        {
            using var reader = SequenceReader.Open(experiment, format);
            foreach (var frame in reader.ReadFrames())
            {
                bytes.AddRange(frame.Left.Pixels);
                bytes.AddRange(frame.Right!.Pixels);
                bytes.AddRange(frame.Depth!.SelectMany(BitConverter.GetBytes));
            }
        }

        return [.. bytes];
    }

    /// <summary>Writes the log of the programs named exercise, and returns the error message that they print.</summary>
    private static string WriteReferenceLog(string experiment, string folder)
    {
        using var reader = SequenceReader.Open(experiment);
        using var log = LogWriter.Create(folder, "süß", reader, MapScale.Unknown);
        log.BeginFrame(1);
        log.StartNewMap();

        var covariance = new double[36];
        covariance[7] = 0.5;
        log.LogPose(new Pose(new Rotation(0, 1, 0, 0), new Vector3d(1, 2, 3)), covariance);

        log.LogFeature(ReplayedId, new Pixel(10.5, 20));
        log.LogFeature(1, new Pixel(2, 3));
        log.LogMeasurement(ReplayedId, new Pixel(4, 5), uRight: 6);
        log.LogMeasurement(1, new Pixel(7, 8));
        log.LogLandmark(ReplayedId, new Vector3d(1, 2, 3), [1, 0, 0, 2, 0, 3]);
        log.LogUnbounded(1, new Vector3d(0, 0.6, 0.8));
        log.LogRemoved(1);

        // The clients add up what they read. "parameters" is gain + count + loop. "sequence" is cy + k3 + the frame
        // count + whether features are replayed + the frame's seconds. "optics" is whether there is depth + readout +
        // aperture × focus distance. "oracle" is the number of its kinds + the normal's z + the ideal uRight.
        var frame = reader.ReadFrame(1);
        log.LogValue("parameters", 4.5);
        log.LogValue("sequence", 25 + 0.5 + 3 + 1 + 0.1);
        log.LogValue("optics", 1.5625);
        log.LogValue("oracle", 2 + frame.TrueNormals[ReplayedId].Z + frame.IdealMeasurements[0].URight!.Value);
        log.EndFrame(seconds: 0.25);

        log.LogFinalPose(1, new Pose(Rotation.Identity, new Vector3d(4, 5, 6)), map: 0);
        log.LogFinalLandmark(ReplayedId, new Vector3d(7, 8, 9));
        var removedAlready = Assert.Throws<ArgumentException>(() => log.LogFinalLandmark(1, default));
        return removedAlready.Message;
    }

    /// <summary>
    /// An experiment with a lens, depth, sensor effects, parameters, replayed features and the oracle.
    /// </summary>
    private async Task<string> WriteExperimentWithEverythingAsync()
    {
        var random = new Random(1);
        MadeSequence.Still(Box["made"], frames: 3).WithImages((_, _, _, _) => random.Next(256));
        var plain = Sequence.Load(Box["made"]);
        var camera = plain.Camera with
        {
            Distortion = new RadialTangential(0, 0, 0, 0, 0.5),
            Readout = 0.0625,
            Aperture = 0.25,
            FocusDistance = 2,
        };
        var withDepth = plain with
        {
            Camera = camera,
            Frames = [.. plain.Frames.Select(row => row with { Depth = "depth.pfm" })],
        };
        withDepth.Save();

        var depth = new float[camera.Width * camera.Height];
        for (var i = 0; i < depth.Length; i++)
        {
            depth[i] = random.NextSingle();
        }

        AtomicFile.Write(Box["made/depth.pfm"], stream => DepthFile.Write(stream, camera, depth));

        Box.Write(
            "earlier/log.xml",
            $"""
            <slamLog sequence="../made">
              <frame index="1"><feature id="{ReplayedId}" u="10.5" v="20"/></frame>
            </slamLog>
            """
        );
        await Box.JsonAsync("evaluate", "earlier", "--only", "true-measurements");

        return Box.Write(
            "made.xml",
            """
            <experiment sequence="made" noise="4" seed="9" features="earlier" oracle="normals measurements">
              <sensor vignetting="0.3" shotNoise="0.01" bayer="rggb" autoExposure="0.1" exposureDrift="0.2"/>
              <parameter name="name" value="süß"/>
              <parameter name="gain" value="0.5"/>
              <parameter name="count" value="3"/>
              <parameter name="loop" value="yes"/>
            </experiment>
            """
        );
    }
}
