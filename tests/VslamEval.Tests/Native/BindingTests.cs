namespace VslamEval.Tests.Native;

/// <summary>The library installed to a prefix, and the clients built against it with CMake and pip.</summary>
public sealed class InstalledClients : IAsyncLifetime
{
    public static readonly string Sources = Path.Combine(Sandbox.Checkout, "tests/clients");

    public Sandbox Box { get; } = new();

    public string Python => Box["venv/bin/python"];

    public async Task InitializeAsync()
    {
        await Box.Command(Path.Combine(Sandbox.Checkout, "scripts/install-native"), "prefix").OutputAsync();
        await Box.Command(
                "cmake",
                "-S",
                Path.Combine(Sources, "cpp"),
                "-B",
                "build",
                $"-DCMAKE_PREFIX_PATH={Box["prefix"]}"
            )
            .OutputAsync();
        await Box.Command("cmake", "--build", "build").OutputAsync();
        await Box.Command(Peers.Python, "-m", "venv", "--system-site-packages", "venv").OutputAsync();
        await Box.Command(
                Python,
                "-m",
                "pip",
                "install",
                "--no-index",
                Directory.GetFiles(Box["prefix/share/vslameval"]).Single()
            )
            .OutputAsync();
        await Box.Tool("init", ".").OutputAsync();
        await Box.Tool("render", "setup.xml", "--frames", "0:12").OutputAsync();
    }

    public Task DisposeAsync()
    {
        Box.Dispose();
        return Task.CompletedTask;
    }
}

public class BindingTests(InstalledClients clients) : IClassFixture<InstalledClients>
{
    private Sandbox Box => clients.Box;

    [Theory]
    [InlineData("c")]
    [InlineData("cpp")]
    [InlineData("python")]
    public async Task Each_language_gets_the_same_bytes_and_writes_the_same_log_as_CSharp_without_dotnet(
        string language
    )
    {
        var random = new Random(1);
        MadeSequence
            .Create(Box["made"], MadeSequence.Stereo, [Pose.Identity, Pose.Identity, Pose.Identity])
            .WithImages((_, _, _, _) => random.Next(256));
        var made = Sequence.Load(Box["made"]);
        var camera = made.Camera with
        {
            Distortion = new RadialTangential(0, 0, 0, 0, 0.5),
            Readout = 0.0625,
            Aperture = 0.25,
            FocusDistance = 2,
        };
        (
            made with
            {
                Camera = camera,
                Frames = [.. made.Frames.Select(row => row with { Depth = "depth.pfm" })],
            }
        ).Save();
        AtomicFile.Write(Box["made/depth.pfm"], stream =>
            DepthFile.Write(stream, camera, [.. Enumerable.Range(0, 64 * 48).Select(_ => random.NextSingle())])
        );
        Box.Write(
            "earlier/log.xml",
            """<slamLog sequence="../made"><frame index="1"><feature id="5000000000" u="10.5" v="20"/></frame></slamLog>"""
        );
        await Box.JsonAsync("evaluate", "earlier", "--only", "true-measurements");
        var experiment = Box.Write(
            "made.xml",
            """
            <experiment sequence="made" noise="4" seed="9" features="earlier" oracle="normals measurements">
              <sensor vignetting="0.3" shotNoise="0.01" bayer="rggb" autoExposure="0.1" exposureDrift="0.2"/>
              <parameter name="name" value="süß"/><parameter name="gain" value="0.5"/><parameter name="count" value="3"/><parameter name="loop" value="yes"/>
            </experiment>
            """
        );
        var (pixels, message) = Exercise(experiment, Box["log-csharp"]);
        string[] arguments = [experiment, $"log-{language}", $"{language}.bin"];
        var command =
            language == "python"
                ? Box.Command(
                    clients.Python,
                    [Path.Combine(InstalledClients.Sources, "python/exercise.py"), .. arguments]
                )
                : Box.Command(Box[$"build/exercise_{language}"], arguments);
        Assert.Equal(
            message + "\n",
            await command
                .WithEnvironmentVariables(variables => variables.Set("PATH", "").Set("DOTNET_ROOT", Box["nowhere"]))
                .OutputAsync()
        );
        Assert.Equal(pixels, await File.ReadAllBytesAsync(Box[$"{language}.bin"]));
        Assert.Equal(Box.Read("log-csharp/log.xml"), Box.Read($"log-{language}/log.xml"));
    }

    [Theory]
    [InlineData("cpp")]
    [InlineData("python")]
    public async Task Stereo_odometry_on_OpenCV_runs_and_evaluates(string language)
    {
        string[] program =
            language == "cpp"
                ? ["build/stereo_odometry"]
                : [clients.Python, Path.Combine(InstalledClients.Sources, "python/stereo_odometry.py")];
        Assert.Equal(
            "ok",
            (string?)
                (
                    await Box.JsonAsync([
                        "run",
                        "sequences/starter",
                        "--noise",
                        "2",
                        "--out",
                        $"odometry-{language}",
                        "--",
                        .. program,
                    ])
                )["status"]
        );
        var summary = await Box.JsonAsync("evaluate", $"odometry-{language}");
        Assert.Equal(
            (12, 0, 2),
            (summary.Number("trajectory.pairs"), summary.Number("process.exitCode"), summary.Number("experiment.noise"))
        );
        Assert.InRange(summary.Number("trajectory.ate.rmse"), 1e-5, 0.01);
        Assert.Equal(language == "cpp", summary["measurements"]!["error"] is { } error && error.Number("median") < 0.5);
    }

    /// <summary>What the three programs named exercise do.</summary>
    private static (byte[] Pixels, string Message) Exercise(string experiment, string folder)
    {
        var pixels = new List<byte>();
        foreach (var format in (PixelFormat[])[PixelFormat.Grey, PixelFormat.Rgb])
        {
            using var frames = SequenceReader.Open(experiment, format);
            pixels.AddRange(
                frames
                    .ReadFrames()
                    .SelectMany(frame =>
                        frame
                            .Left.Pixels.Concat(frame.Right!.Pixels)
                            .Concat(frame.Depth!.SelectMany(BitConverter.GetBytes))
                    )
            );
        }

        using var reader = SequenceReader.Open(experiment);
        using var log = LogWriter.Create(folder, "süß", reader, MapScale.Unknown);
        log.BeginFrame(1);
        log.StartNewMap();
        log.LogPose(new(new(0, 1, 0, 0), new(1, 2, 3)), [.. Enumerable.Range(0, 36).Select(i => i == 7 ? 0.5 : 0)]);
        log.LogFeature(5_000_000_000, new(10.5, 20));
        log.LogFeature(1, new(2, 3));
        log.LogMeasurement(5_000_000_000, new(4, 5), 6);
        log.LogMeasurement(1, new(7, 8));
        log.LogLandmark(5_000_000_000, new(1, 2, 3), [1, 0, 0, 2, 0, 3]);
        log.LogUnbounded(1, new(0, 0.6, 0.8));
        log.LogRemoved(1);
        log.LogValue("parameters", 4.5);
        log.LogValue("sequence", 25 + 0.5 + 3 + 1 + 0.1);
        log.LogValue("optics", 1.5625);
        log.LogValue(
            "oracle",
            2
                + reader.ReadFrame(1).TrueNormals[5_000_000_000].Z
                + reader.ReadFrame(1).IdealMeasurements[0].URight!.Value
        );
        log.EndFrame(0.25);
        log.LogFinalPose(1, new(Rotation.Identity, new(4, 5, 6)), 0);
        log.LogFinalLandmark(5_000_000_000, new(7, 8, 9));
        return ([.. pixels], Assert.Throws<ArgumentException>(() => log.LogFinalLandmark(1, default)).Message);
    }
}
