using System.Diagnostics;
using VslamEval.Benchmarks.Harness;
using VslamEval.Files;
using VslamEval.Rendering.PovRay.Language;
using VslamEval.Rendering.PovRay.Running;
using VslamEval.Rendering.Setups;

namespace VslamEval.Benchmarks.Rendering;

/// <summary>The 640x480 cube, against one POV-Ray process per pose and against POV-Ray's own CPU time.</summary>
internal static class RenderBenchmark
{
    private const int ViewsPerFrame = 2;

    public static async Task RunAsync(Bench bench)
    {
        var plain = await RenderAsync(bench, antialiasing: "off", frames: 200);
        await JudgeThroughputAsync(bench, plain);
        await JudgeAntialiasedAsync(bench);
        await JudgeGrowthAsync(bench, plain);
    }

    private static async Task JudgeThroughputAsync(Bench bench, Measured plain)
    {
        var scriptSeconds = await OneProcessPerPoseAsync(bench, "off");
        Bench.Note(
            "no antialiasing, seconds a view",
            $"{scriptSeconds:F3} with a process each, {plain.SecondsPerView:F3} ours, "
                + $"{plain.PovRaySecondsPerView:F3} POV-Ray's CPU over the cores"
        );
        bench.AtLeast("throughput over one process per pose", scriptSeconds / plain.SecondsPerView, 8);
        Bench.Note("the most that POV-Ray's CPU time allows", $"{scriptSeconds / plain.PovRaySecondsPerView:G3}");
        bench.AtMost(
            "wall time over POV-Ray's CPU time a core",
            plain.SecondsPerView / plain.PovRaySecondsPerView,
            1.25
        );
    }

    private static async Task JudgeAntialiasedAsync(Bench bench)
    {
        var smooth = await RenderAsync(bench, antialiasing: "adaptive", frames: 40);
        var scriptSeconds = await OneProcessPerPoseAsync(bench, "adaptive");
        Bench.Note(
            "adaptive antialiasing, seconds a view",
            $"{scriptSeconds:F3} with a process each, {smooth.SecondsPerView:F3} ours"
        );
        bench.AtMost("the same ratio with it", smooth.SecondsPerView / smooth.PovRaySecondsPerView, 1.25);
    }

    private static async Task JudgeGrowthAsync(Bench bench, Measured shorter)
    {
        var longer = await RenderAsync(bench, antialiasing: "off", frames: 800);
        Bench.Note(
            "200 and 800 frames",
            $"{shorter.Run.PeakMegabytes:F0} and {longer.Run.PeakMegabytes:F0} MB of memory, "
                + $"{shorter.ScratchBytes / 1e6:F1} and {longer.ScratchBytes / 1e6:F1} MB of scratch"
        );
        bench.AtMost("memory for four times the frames", longer.Run.PeakMegabytes / shorter.Run.PeakMegabytes, 1.25);

        // Each of the four POV-Ray processes of a core may have a frame under way.
        double frameBytes = new FileInfo(bench["off-800/images/000000.png"]).Length;
        bench.AtMost("scratch, in stored frames", longer.ScratchBytes / frameBytes, 4 * Environment.ProcessorCount + 1);
    }

    private static string WriteSetup(Bench bench, string antialiasing)
    {
        return bench.Write(
            $"{antialiasing}.xml",
            $"""
            <setup>
              <scene source="cube"/>
              <camera source="bumblebee" frameRate="80"/>
              <trajectory source="handheld-loop"/>
              <options antialiasing="{antialiasing}"/>
            </setup>
            """
        );
    }

    private static async Task<Measured> RenderAsync(Bench bench, string antialiasing, int frames)
    {
        var folder = bench[$"{antialiasing}-{frames}"];
        var peakScratchBytes = 0L;
        void MeasureScratch()
        {
            var scratch = new DirectoryInfo(Path.Combine(folder, ".vslameval-work"));
            var bytes = scratch.GetFiles("*", SearchOption.AllDirectories).Sum(file => file.Length);
            peakScratchBytes = Math.Max(peakScratchBytes, bytes);
        }

        string[] arguments = ["render", WriteSetup(bench, antialiasing), "--frames", $"0:{frames}", "--out", folder];
        var run = await Tool.RunAsync(arguments, MeasureScratch);
        return new Measured(run, ViewsPerFrame * frames, peakScratchBytes);
    }

    /// <summary>The seconds a view of a plain script: POV-Ray on all cores, to a PNG, one pose after another.</summary>
    private static async Task<double> OneProcessPerPoseAsync(Bench bench, string antialiasing)
    {
        const int Poses = 16;
        var setup = Setup.Load(WriteSetup(bench, antialiasing), Repository.Open());
        var scene = await File.ReadAllTextAsync(setup.Scene.File);
        var povRay = await PovRayProgram.FindAsync(default);
        var command = CliWrap
            .Cli.Wrap(povRay.Program)
            .WithArguments(["+Ipose.pov", "-D", "+W640", "+H480", "+FN", .. setup.Options.ForPovRay()])
            .WithWorkingDirectory(bench[""]);

        var clock = Stopwatch.StartNew();
        for (var i = 0; i < Poses; i++)
        {
            var worldFromCamera = setup.Trajectory.At(setup.FrameTime(2 * i));
            bench.Write("pose.pov", scene + PovSource.Camera(setup.Camera, worldFromCamera, new(1)));
            await command.ExecuteAsync();
        }

        return clock.Elapsed.TotalSeconds / Poses;
    }

    private sealed record Measured(ToolRun Run, int Views, long ScratchBytes)
    {
        public double SecondsPerView => Run.Seconds / Views;

        /// <summary>What a view would take if POV-Ray kept all cores busy, and nothing else cost any time.</summary>
        public double PovRaySecondsPerView => Run.ChildCpuSeconds / Environment.ProcessorCount / Views;
    }
}
