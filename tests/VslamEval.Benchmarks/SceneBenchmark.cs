using System.Diagnostics;

namespace VslamEval.Benchmarks;

/// <summary>What a slow parse, depth, a lens and sensor effects cost, each beside the same work without it.</summary>
internal static class SceneBenchmark
{
    private const string Path = """<trajectory source="handheld-loop"/>""";

    public static async Task ParseAsync(Bench bench)
    {
        // An empty loop, sized by a trial, stands for a scene that takes ten seconds to parse and no longer to render.
        var cube = await File.ReadAllTextAsync(Repository.Open().Find(ItemKind.Scene, "cube"));
        async Task<double> ParseAsync(long turns)
        {
            bench.Write("slow.pov", $"{cube}\n#for (Turn, 1, {turns}) #declare Idle = sqrt(Turn); #end\n");
            var clock = Stopwatch.StartNew();
            await CliWrap
                .Cli.Wrap((await Rendering.PovRay.FindAsync(default)).Program)
                .WithArguments(["+Islow.pov", "-D", "-F", "-V", "+W1", "+H1"])
                .WithWorkingDirectory(bench[""])
                .ExecuteAsync();
            return clock.Elapsed.TotalSeconds;
        }

        var idle = await ParseAsync(1);
        var parse = await ParseAsync((long)(10 * 2e6 / (await ParseAsync(2_000_000) - idle))) - idle;
        var slow = await RenderAsync(bench, "slow", """<scene source="slow.pov"/><camera source="bumblebee"/>""", 100);
        var plain = await RenderAsync(
            bench,
            "plain",
            """<scene source="cube"/><camera source="bumblebee"/><options parse="shared"/>""",
            100
        );
        Bench.Note("100 stereo frames", $"{slow:F0} s with a parse of {parse:F1} s, and {plain:F0} s without it");
        bench.AtMost("share of the time that the parse adds", 1 - plain / slow, 0.2);
    }

    public static async Task DepthAsync(Bench bench)
    {
        const int Frames = 32;
        const string Room = """<scene source="room"/><camera source="mono"/>""";
        var colour = await RenderAsync(bench, "room", Room, Frames);
        var depth = await RenderAsync(bench, "room", Room + """<options depth="true"/>""", Frames);
        var lens = await RenderAsync(
            bench,
            "lens",
            """<scene source="room"/><camera source="mono" readout="0.03"><distortion model="radialTangential" k1="-0.1"/></camera>""",
            Frames
        );
        Bench.Note(
            "seconds a view of the room",
            $"{colour / Frames:F3} in colour, {depth / Frames:F3} for its depth, {lens / Frames:F3} in colour with a lens and a rolling shutter"
        );
        bench.AtMost("depth over colour", depth / colour, 1);
    }

    public static async Task SensorAsync(Bench bench)
    {
        var experiment = new Experiment(await Bench.SequenceAsync("cube-loop")) { Noise = 2 };
        var all = new Sensor
        {
            Vignetting = 0.4,
            ExposureDrift = 0.3,
            AutoExposure = 0.3,
            ShotNoise = 0.01,
            ReadNoise = 0.002,
            Bayer = BayerPattern.Rggb,
        };
        double Rate(Sensor sensor, PixelFormat format)
        {
            using var reader = new SequenceReader(experiment with { Sensor = sensor }, format);
            return reader.FrameCount
                / KernelBenchmark.Fastest(() => _ = reader.ReadFrames().Count())
                / reader.Camera.FrameRate;
        }

        Bench.Note("frames read over the camera's, with noise alone", $"{Rate(new(), PixelFormat.Grey):G3}");
        bench.AtLeast("with every effect, in grey", Rate(all, PixelFormat.Grey), 3);
        bench.AtLeast("in colour", Rate(all, PixelFormat.Rgb), 3);
    }

    private static async Task<double> RenderAsync(Bench bench, string name, string parts, int frames) =>
        (
            await Bench.ToolAsync([
                "render",
                bench.Write($"{name}.xml", $"<setup>{parts}{Path}</setup>"),
                "--frames",
                $"0:{frames}",
                "--out",
                bench[name],
            ])
        ).Seconds;
}
