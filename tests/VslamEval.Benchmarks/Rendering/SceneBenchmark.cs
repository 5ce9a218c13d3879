using System.Diagnostics;
using VslamEval.Benchmarks.Harness;
using VslamEval.Files;
using VslamEval.Rendering.PovRay.Running;

namespace VslamEval.Benchmarks.Rendering;

/// <summary>What a slow parse, depth and a lens cost, each beside the same render without it.</summary>
internal static class SceneBenchmark
{
    private const string SlowScene = "slow.pov";

    public static async Task ParseAsync(Bench bench)
    {
        const int Frames = 100;
        const string Camera = """<camera source="bumblebee"/>""";
        var parseSeconds = await WriteSlowSceneAsync(bench, wantedSeconds: 10);

        var slow = await RenderAsync(bench, "slow", $"""<scene source="{SlowScene}"/>{Camera}""", Frames);
        var plain = await RenderAsync(
            bench,
            "plain",
            $"""<scene source="cube"/>{Camera}<options parse="shared"/>""",
            Frames
        );

        Bench.Note(
            $"{Frames} stereo frames",
            $"{slow:F0} s with a parse of {parseSeconds:F1} s, and {plain:F0} s without it"
        );
        bench.AtMost("share of the time that the parse adds", 1 - plain / slow, 0.2);
    }

    public static async Task DepthAsync(Bench bench)
    {
        const int Frames = 32;
        const string Room = """<scene source="room"/><camera source="mono"/>""";
        const string RoomThroughLens = """
            <scene source="room"/>
            <camera source="mono" readout="0.03"><distortion model="radialTangential" k1="-0.1"/></camera>
            """;
        var colour = await RenderAsync(bench, "room", Room, Frames);

        // Into the same folder, this renders the depth alone.
        var depth = await RenderAsync(bench, "room", Room + """<options depth="true"/>""", Frames);
        var lens = await RenderAsync(bench, "lens", RoomThroughLens, Frames);

        Bench.Note(
            "seconds a view of the room",
            $"{colour / Frames:F3} in colour, {depth / Frames:F3} for its depth, "
                + $"{lens / Frames:F3} in colour with a lens and a rolling shutter"
        );
        bench.AtMost("depth over colour", depth / colour, 1);
    }

    /// <summary>
    /// Writes the cube with an idle loop, which stands for a scene that is slow to parse and no slower to render.
    /// A trial sizes the loop for this machine. Returns the seconds that the loop really takes.
    /// </summary>
    private static async Task<double> WriteSlowSceneAsync(Bench bench, double wantedSeconds)
    {
        const long TrialTurns = 2_000_000;
        var withoutLoop = await WriteAndParseAsync(bench, turns: 1);
        var trialSeconds = await WriteAndParseAsync(bench, TrialTurns) - withoutLoop;
        var turns = (long)(TrialTurns * wantedSeconds / trialSeconds);
        return await WriteAndParseAsync(bench, turns) - withoutLoop;
    }

    private static async Task<double> WriteAndParseAsync(Bench bench, long turns)
    {
        var cube = await File.ReadAllTextAsync(Repository.Open().Find(ItemKind.Scene, "cube"));
        bench.Write(SlowScene, $"{cube}\n#for (Turn, 1, {turns}) #declare Idle = sqrt(Turn); #end\n");
        var povRay = await PovRayProgram.FindAsync(default);

        var clock = Stopwatch.StartNew();
        await CliWrap
            .Cli.Wrap(povRay.Program)
            .WithArguments([$"+I{SlowScene}", "-D", "-F", "-V", "+W1", "+H1"])
            .WithWorkingDirectory(bench[""])
            .ExecuteAsync();
        return clock.Elapsed.TotalSeconds;
    }

    /// <summary>
    /// The seconds that the first frames of the hand-held loop take, with the given parts of a setup.
    /// </summary>
    private static async Task<double> RenderAsync(Bench bench, string name, string parts, int frames)
    {
        var setup = bench.Write($"{name}.xml", $"""<setup>{parts}<trajectory source="handheld-loop"/></setup>""");
        var run = await Tool.RunAsync(["render", setup, "--frames", $"0:{frames}", "--out", bench[name]]);
        return run.Seconds;
    }
}
