using System.Text.Json.Nodes;
using VslamEval.Studies;

namespace VslamEval.Benchmarks;

/// <summary>Active SLAM at full size.</summary>
internal static class ExploreBenchmark
{
    public static async Task OfficeAsync(Bench bench)
    {
        const string Folder = "batches/explore-office";
        var summary = (await Bench.ToolAsync(["explore", "office", "--seeds", "10", "--out", Folder])).Json;
        Console.WriteLine(await File.ReadAllTextAsync($"{Folder}/table.md"));
        bench.AtMost("collisions", Bench.Number(summary, "collisions"), 0);
        bench.AtLeast("lowest coverage", Runs(summary).Min(run => Bench.Number(run, "coverage")), 0.95);
        bench.AtMost("mean position error in m", Bench.Number(summary, "positionError"), 0.147);
        bench.AtMost(
            "the longest choice of a goal and a path, over a second",
            Bench.Number(summary, "longestPlanSeconds"),
            1
        );
        Bench.Note("the manual's figures", $"{Folder}/plots");
    }

    /// <summary>Two by five offices, with a door in each wall between them.</summary>
    public static async Task LargeAsync(Bench bench)
    {
        const double Width = 45.8,
            Height = 21.8;
        var office = FloorPlanXml.Load(Path.Combine(Repository.Bundled, "worlds/office.xml"));
        Wall Thin(double x0, double y0, double x1, double y1) =>
            new(new(new(x0 + 0.1, y0 + 0.1), new(x1 + 0.1, y1 + 0.1)), 0.2);
        Wall[] south = [Thin(0, 0, 40, 0), Thin(41.5, 0, Width, 0)],
            west = [Thin(0, 0, 0, 5.5), Thin(0, 7, 0, Height)];
        var walls = Enumerable
            .Range(0, 10)
            .SelectMany(i =>
                office
                    .Walls.Skip(4)
                    .Concat(i >= 2 ? south : [])
                    .Concat(i % 2 == 1 ? west : [])
                    .Select(wall =>
                        new Point2(i % 2 * Width, i / 2 * Height) is var by
                            ? wall with
                            {
                                Line = new(wall.Line.From + by, wall.Line.To + by),
                            }
                            : default
                    )
            )
            .Concat([
                Thin(0, 0, 2 * Width, 0),
                Thin(0, 5 * Height, 2 * Width, 5 * Height),
                Thin(0, 0, 0, 5 * Height),
                Thin(2 * Width, 0, 2 * Width, 5 * Height),
            ]);
        var elements = walls.Select(wall =>
            FormattableString.Invariant(
                $"""<wall points="{wall.Line.From.X} {wall.Line.From.Y} {wall.Line.To.X} {wall.Line.To.Y}" thickness="{wall.Thickness}"/>"""
            )
        );
        var world = bench.Write(
            "large.xml",
            $"""<world landmarkSpacing="1.8"><start x="3" y="6.5"/>{string.Concat(elements)}</world>"""
        );

        var small = (await Bench.ToolAsync(["explore", "office", "--planner", "tfg", "--out", bench["office"]])).Json;
        var (large, seconds, megabytes, _) = await Bench.ToolAsync([
            "explore",
            world,
            "--planner",
            "tfg",
            "--out",
            bench["large"],
        ]);
        Console.WriteLine(await File.ReadAllTextAsync(bench["large/table.md"]));
        Bench.Note(
            "the whole command",
            $"{Bench.Number(large, "world.landmarks")} landmarks, {seconds:F0} s, {megabytes:F0} MB"
        );
        Bench.Note(
            "CPU seconds a goal",
            $"{Bench.Number(large, "planSeconds"):F2} to choose it and {Bench.Number(large, "mapSeconds"):F2} to map"
        );
        bench.AtMost("collisions", Bench.Number(large, "collisions"), 0);
        bench.AtLeast("coverage", Bench.Number(large, "coverage"), 0.95);
        bench.AtMost(
            "the mean choice over that in the office",
            Bench.Number(large, "planSeconds") / Bench.Number(small, "planSeconds"),
            10
        );
    }

    /// <summary>The small world's whole path, rendered and tracked.</summary>
    public static async Task ImagesAsync(Bench bench)
    {
        await Bench.ToolAsync(["explore", "small", "--out", bench["small"]]);
        await Bench.ToolAsync([
            "run",
            await Bench.SequenceAsync(bench["small/setup.xml"]),
            "--system",
            "keyframe-ba",
            "--noise",
            "2",
            "--out",
            bench["log"],
        ]);
        var summary = (await Bench.ToolAsync(["evaluate", bench["log"], "--only", "summary"])).Json;
        Bench.Note(
            "keyframe-ba",
            $"ATE {1000 * Bench.Number(summary, "trajectory.ate.rmse"):F1} mm over {Bench.Number(summary, "trajectory.pathLength"):F1} m and {Bench.Number(summary, "sequence.frames")} frames"
        );
        bench.AtLeast("coverage", Bench.Number(summary, "trajectory.coverage"), 1);
        bench.AtMost("resets", Bench.Number(summary, "trajectory.resets"), 0);
    }

    private static IEnumerable<JsonNode> Runs(JsonNode summary) =>
        summary["planners"]![0]!["runs"]!.AsArray().OfType<JsonNode>();
}
