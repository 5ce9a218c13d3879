using VslamEval.Benchmarks.Harness;

namespace VslamEval.Benchmarks.Papers;

/// <summary>The active SLAM of Mu et al. at full size.</summary>
internal static class ExploreBenchmark
{
    public static async Task OfficeAsync(Bench bench)
    {
        const string Folder = "batches/explore-office";
        var summary = await Tool.JsonAsync("explore", "office", "--seeds", "10", "--out", Folder);
        Console.WriteLine(await File.ReadAllTextAsync($"{Folder}/table.md"));

        var firstPlannersRuns = summary.Items("planners")[0].Items("runs");
        bench.AtMost("collisions", summary.Number("collisions"), 0);
        bench.AtLeast("lowest coverage", firstPlannersRuns.Min(run => run.Number("coverage")), 0.95);
        bench.AtMost("mean position error in m", summary.Number("positionError"), 0.147);
        bench.AtMost("the longest choice of a goal and a path, over a second", summary.Number("longestPlanSeconds"), 1);
        Bench.Note("the manual's figures", $"{Folder}/plots");
    }

    /// <summary>How planning grows with the world: ten offices against one.</summary>
    public static async Task LargeAsync(Bench bench)
    {
        var world = bench.Write("large.xml", TenOffices.WorldXml());
        var small = await Tool.JsonAsync("explore", "office", "--planner", "tfg", "--out", bench["office"]);
        var run = await Tool.RunAsync(["explore", world, "--planner", "tfg", "--out", bench["large"]]);
        var large = run.Json;
        Console.WriteLine(await File.ReadAllTextAsync(bench["large/table.md"]));

        var planSeconds = large.Number("planSeconds");
        Bench.Note(
            "the whole command",
            $"{large.Number("world.landmarks")} landmarks, {run.Seconds:F0} s, {run.PeakMegabytes:F0} MB"
        );
        Bench.Note("CPU seconds a goal", $"{planSeconds:F2} to choose it and {large.Number("mapSeconds"):F2} to map");
        bench.AtMost("collisions", large.Number("collisions"), 0);
        bench.AtLeast("coverage", large.Number("coverage"), 0.95);
        bench.AtMost("the mean choice over that in the office", planSeconds / small.Number("planSeconds"), 10);
    }

    /// <summary>The small world's whole path, rendered and tracked.</summary>
    public static async Task ImagesAsync(Bench bench)
    {
        await Tool.RunAsync(["explore", "small", "--out", bench["small"]]);
        var sequence = await Tool.SequenceAsync(bench["small/setup.xml"]);
        await Tool.RunAsync(["run", sequence, "--system", "keyframe-ba", "--noise", "2", "--out", bench["log"]]);
        var summary = await Tool.EvaluateAsync(bench["log"]);

        var ateMillimetres = 1000 * summary.Number("trajectory.ate.rmse");
        var pathLength = summary.Number("trajectory.pathLength");
        var frames = summary.Number("sequence.frames");
        Bench.Note("keyframe-ba", $"ATE {ateMillimetres:F1} mm over {pathLength:F1} m and {frames} frames");
        bench.AtLeast("coverage", summary.Number("trajectory.coverage"), 1);
        bench.AtMost("resets", summary.Number("trajectory.resets"), 0);
    }
}
