using System.Text.Json.Nodes;

namespace VslamEval.Benchmarks;

/// <summary>The experiment of Civera, Davison and Montiel at full size.</summary>
internal static class ImmBenchmark
{
    private const string Folder = "batches/imm";
    private const string Setup = "room-motion-types";

    public static async Task RunAsync(Bench bench)
    {
        var groups = (await Bench.ToolAsync(["batch", "imm", "--sequences", "sequences", "--out", Folder])).Json[
            "groups"
        ]!.AsArray();
        string[] Logs(string system) =>
            [
                .. groups.Single(group => (string?)group!["variables"]!["system"] == system)!["runs"]!
                    .AsArray()
                    .Select(run => (string)run!["log"]!),
            ];
        var (imm, mono) = (
            Array.ConvertAll(Logs("imm-ekf"), Bench.Summary),
            Array.ConvertAll(Logs("mono-ekf"), Bench.Summary)
        );
        static Func<JsonNode, double> At(string path) => summary => Bench.Number(summary, path);
        static double Ate(JsonNode summary) =>
            100 * Bench.Number(summary, "trajectory.ate.rmse") / Bench.Number(summary, "trajectory.pathLength");
        static double Area(JsonNode summary) => Value(summary, "searchArea");
        foreach (
            var (what, figure) in (IEnumerable<(string, Func<JsonNode, double>)>)
                [
                    ("coverage", At("trajectory.coverage")),
                    ("maps", At("trajectory.maps")),
                    ("ATE in percent of the path", Ate),
                    ("rotation in degrees", At("trajectory.rotation.rmse")),
                    ("map error in m", At("map.error.median")),
                    ("agreement", At("motion.agreement")),
                    ("unbounded before translation", At("motion.unboundedBeforeTranslation")),
                    ("search area", Area),
                    ("largest measurement error in px", At("measurements.error.max")),
                ]
        )
        {
            string Range(JsonNode[] runs) =>
                $"{runs.Select(figure).Median():G3} ({runs.Min(figure):G3} to {runs.Max(figure):G3})";
            Bench.Note(what, $"imm-ekf {Range(imm)}, mono-ekf {Range(mono)}");
        }

        bench.AtLeast(
            "lowest coverage in one map",
            imm.Min(run => Bench.Number(run, "trajectory.coverage") / Bench.Number(run, "trajectory.maps")),
            1
        );
        bench.AtMost("worst ATE in percent of the path", imm.Max(Ate), 1);
        bench.AtLeast("lowest share of frames with the true kind of motion", imm.Min(At("motion.agreement")), 0.9);
        bench.AtLeast(
            "lowest share of landmarks without a depth before translation",
            imm.Min(At("motion.unboundedBeforeTranslation")),
            0.95
        );
        bench.AtMost("largest median search area over mono-ekf's least", imm.Max(Area) / mono.Min(Area), 0.5);

        foreach (
            var (letter, system, frame) in ((char, string, int)[])
                [('a', "imm-ekf", 600), ('b', "mono-ekf", 600), ('c', "imm-ekf", 927), ('d', "mono-ekf", 927)]
        )
        {
            await File.WriteAllTextAsync($"{Folder}/figure-3{letter}.svg", ImmFigures.TopView(Logs(system)[0], frame));
        }

        File.Copy($"{Logs("imm-ekf")[0]}/evaluation/plots/motion.svg", $"{Folder}/figure-4.svg", overwrite: true);
        await File.WriteAllTextAsync(
            $"{Folder}/figure-5.svg",
            ImmFigures.Ellipses(await Bench.SequenceAsync(Setup), bench["log"], [100, 400, 656, 927])
        );
        Bench.Note("the manual's figures", $"{Folder}/figure-*.svg");
    }

    public static async Task SpeedAsync(Bench bench)
    {
        var sequence = await Bench.SequenceAsync(Setup);
        foreach (var system in (string[])["mono-ekf", "imm-ekf"])
        {
            var run = await Bench.ToolAsync([
                "run",
                sequence,
                "--system",
                system,
                "--noise",
                "2",
                "--set",
                "features=50",
                "--out",
                bench["log"],
            ]);
            var summary = (await Bench.ToolAsync(["evaluate", bench["log"], "--only", "summary"])).Json;
            Bench.Note(
                system,
                $"{1e3 * Bench.Number(summary, "timing.seconds.mean"):F1} ms and {Value(summary, "matches"):F0} matches a frame, {Bench.Number(summary, "map.landmarks") + Bench.Number(summary, "map.unbounded")} landmarks"
            );
            bench.AtLeast(
                "the whole command's frame rate over the camera's",
                Bench.Number(run.Json, "frames") / run.Seconds / 30,
                1
            );
        }
    }

    private static double Value(JsonNode summary, string name) =>
        Bench.Number(summary["values"]!.AsArray().Single(value => (string?)value!["name"] == name)!, "median");
}
