using System.Diagnostics;
using CliWrap;
using VslamEval.Rendering;

namespace VslamEval.Benchmarks;

/// <summary>The 640x480 cube, against one POV-Ray process per pose and against POV-Ray's own CPU time.</summary>
internal static class RenderBenchmark
{
    public static async Task RunAsync(Bench bench)
    {
        var plain = await RenderAsync(bench, "off", 200);
        var perProcess = await OneProcessPerPoseAsync(bench, "off");
        var floor = plain.Run.ChildCpuSeconds / Environment.ProcessorCount;
        Bench.Note(
            "no antialiasing, seconds a view",
            $"{perProcess:F3} with a process each, {plain.Run.Seconds / 400:F3} ours, {floor / 400:F3} POV-Ray's CPU over the cores"
        );
        bench.AtLeast("throughput over one process per pose", perProcess / (plain.Run.Seconds / 400), 8);
        Bench.Note("the most that POV-Ray's CPU time allows", $"{perProcess / (floor / 400):G3}");
        bench.AtMost("wall time over POV-Ray's CPU time a core", plain.Run.Seconds / floor, 1.25);

        var smooth = await RenderAsync(bench, "adaptive", 40);
        Bench.Note(
            "adaptive antialiasing, seconds a view",
            $"{await OneProcessPerPoseAsync(bench, "adaptive"):F3} with a process each, {smooth.Run.Seconds / 80:F3} ours"
        );
        bench.AtMost(
            "the same ratio with it",
            smooth.Run.Seconds / (smooth.Run.ChildCpuSeconds / Environment.ProcessorCount),
            1.25
        );

        var longer = await RenderAsync(bench, "off", 800);
        Bench.Note(
            "200 and 800 frames",
            $"{plain.Run.PeakMegabytes:F0} and {longer.Run.PeakMegabytes:F0} MB of memory, {plain.Scratch / 1e6:F1} and {longer.Scratch / 1e6:F1} MB of scratch"
        );
        bench.AtMost("memory for four times the frames", longer.Run.PeakMegabytes / plain.Run.PeakMegabytes, 1.25);
        bench.AtMost(
            "scratch, in stored frames",
            longer.Scratch / (double)new FileInfo(bench["off-800/images/000000.png"]).Length,
            4 * Environment.ProcessorCount + 1
        );
    }

    private static string SetupFile(Bench bench, string antialiasing) =>
        bench.Write(
            $"{antialiasing}.xml",
            $"""<setup><scene source="cube"/><camera source="bumblebee" frameRate="80"/><trajectory source="handheld-loop"/><options antialiasing="{antialiasing}"/></setup>"""
        );

    private static async Task<(ToolRun Run, long Scratch)> RenderAsync(Bench bench, string antialiasing, int frames)
    {
        var (folder, scratch) = (bench[$"{antialiasing}-{frames}"], 0L);
        var run = await Bench.ToolAsync(
            ["render", SetupFile(bench, antialiasing), "--frames", $"0:{frames}", "--out", folder],
            () =>
                scratch = Math.Max(
                    scratch,
                    new DirectoryInfo(Path.Combine(folder, ".vslameval-work"))
                        .GetFiles("*", SearchOption.AllDirectories)
                        .Sum(file => file.Length)
                )
        );
        return (run, scratch);
    }

    /// <summary>What a plain script does: POV-Ray on all cores, to a PNG, one pose after another.</summary>
    private static async Task<double> OneProcessPerPoseAsync(Bench bench, string antialiasing)
    {
        const int Poses = 16;
        var setup = Setup.Load(SetupFile(bench, antialiasing), Repository.Open());
        var (program, clock) = ((await PovRay.FindAsync(default)).Program, Stopwatch.StartNew());
        for (var i = 0; i < Poses; i++)
        {
            bench.Write(
                "pose.pov",
                await File.ReadAllTextAsync(setup.Scene.File)
                    + PovSource.Camera(setup.Camera, setup.Trajectory.At(setup.FrameTime(2 * i)), new(1))
            );
            await CliWrap
                .Cli.Wrap(program)
                .WithArguments(["+Ipose.pov", "-D", "+W640", "+H480", "+FN", .. setup.Options.ForPovRay()])
                .WithWorkingDirectory(bench[""])
                .ExecuteAsync();
        }

        return clock.Elapsed.TotalSeconds / Poses;
    }
}
