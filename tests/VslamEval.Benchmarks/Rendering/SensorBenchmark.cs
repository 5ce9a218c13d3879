using VslamEval.Benchmarks.Harness;

namespace VslamEval.Benchmarks.Rendering;

/// <summary>How fast the reader hands out 640x480 stereo frames with sensor effects.</summary>
internal static class SensorBenchmark
{
    private static readonly Sensor EveryEffect = new()
    {
        Vignetting = 0.4,
        ExposureDrift = 0.3,
        AutoExposure = 0.3,
        ShotNoise = 0.01,
        ReadNoise = 0.002,
        Bayer = BayerPattern.Rggb,
    };

    public static async Task RunAsync(Bench bench)
    {
        var noiseAlone = new Experiment(await Tool.SequenceAsync("cube-loop")) { Noise = 2 };
        var withEffects = noiseAlone with { Sensor = EveryEffect };

        Bench.Note(
            "frames read over the camera's, with noise alone",
            $"{RateOverCameras(noiseAlone, PixelFormat.Grey):G3}"
        );
        bench.AtLeast("with every effect, in grey", RateOverCameras(withEffects, PixelFormat.Grey), 3);
        bench.AtLeast("in colour", RateOverCameras(withEffects, PixelFormat.Rgb), 3);
    }

    private static double RateOverCameras(Experiment experiment, PixelFormat format)
    {
        using var reader = new SequenceReader(experiment, format);
        var framesRead = 0;
        var seconds = Timing.Fastest(() => framesRead = reader.ReadFrames().Count());
        return framesRead / seconds / reader.Camera.FrameRate;
    }
}
