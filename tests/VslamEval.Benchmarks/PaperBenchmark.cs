using System.Text.Json.Nodes;

namespace VslamEval.Benchmarks;

/// <summary>Section 3 of Funke and Pietzsch at full size: the figures behind each claim, as medians over seeds, and the manual's plots.</summary>
internal static class PaperBenchmark
{
    private const string Folder = "batches/funke-pietzsch";
    private const string Sharp = "cube-loop";
    private const string Blurred = "cube-loop-blurred";

    public static async Task RunAsync(Bench bench)
    {
        var groups = (
            await Bench.ToolAsync(["batch", "funke-pietzsch", "--sequences", "sequences", "--out", Folder])
        ).Json["groups"]!.AsArray();
        JsonNode Group(string sequence, string system) =>
            groups.Single(group =>
                $"{group!["variables"]!["sequence"]}/{group["variables"]!["system"]}" == $"{sequence}/{system}"
            )!;
        string[] Logs(string sequence, string system) =>
            [.. Group(sequence, system)["runs"]!.AsArray().Select(run => (string)run!["log"]!)];
        double Figure(string sequence, string system, string path) =>
            Medians.Median(Logs(sequence, system).Select(log => Bench.Number(Bench.Summary(log), path)));

        Console.WriteLine(await File.ReadAllTextAsync($"{Folder}/comparison/table.md"));
        bench.AtLeast(
            "share of runs that track every frame in one map",
            groups.Average(group => Bench.Number(group!, "coverage.min") == 1 && (bool)group!["complete"]! ? 1 : 0),
            1
        );
        foreach (
            var (sequence, system) in ((string[])[Sharp, Blurred]).SelectMany(sequence =>
                ((string[])["pixel", "subpixel", "true normals"]).Select(system => (sequence, system))
            )
        )
        {
            string Deviations(params string[] paths) =>
                string.Join(" and ", paths.Select(path => $"{Figure(sequence, system, $"measurements.{path}"):F3}"));
            Bench.Note(
                $"{sequence}, {system}",
                $"deviations {Deviations("std.u", "std.v")} px in u and v, {Deviations("stdByMotion.along", "stdByMotion.across")} along and across the motion"
            );
        }

        // Figure 3, on the comparison's common axes. Its scatters are numbered as its rows with measurement errors.
        var scattered = groups.Where(group => Bench.Number(group!, "measurement.median") > 1e-6).ToList();
        foreach (
            var (letter, sequence, system) in ((char, string, string)[])
                [('a', Blurred, "pixel"), ('b', Sharp, "pixel"), ('c', Sharp, "subpixel"), ('d', Sharp, "true normals")]
        )
        {
            File.Copy(
                $"{Folder}/comparison/plots/scatter-{scattered.IndexOf(Group(sequence, system)) + 1:D2}.svg",
                $"{Folder}/figure-3{letter}.svg",
                overwrite: true
            );
        }

        // Figure 2 shows drift, so it is aligned by the first pose.
        await Bench.ToolAsync([
            "compare",
            .. Logs(Sharp, "pixel"),
            .. Logs(Blurred, "pixel"),
            "--align",
            "origin",
            "--out",
            bench["drift"],
        ]);
        foreach (
            var (letter, plot) in ((char, string)[])[('a', "map-error"), ('b', "map-size"), ('c', "translation-error")]
        )
        {
            File.Copy(bench[$"drift/plots/{plot}.svg"], $"{Folder}/figure-2{letter}.svg", overwrite: true);
        }

        foreach (var sequence in (string[])[Sharp, Blurred])
        {
            Bench.Note(
                $"{sequence}, pixel, mm in the half second before the loop closes and in the last",
                string.Join("; ", Logs(sequence, "pixel").Select(LoopClosure))
            );
        }

        Bench.Note("the manual's figures", $"{Folder}/figure-*.svg");
    }

    private static string LoopClosure(string log)
    {
        var refound = Bench.Summary(log)["values"]!
            .AsArray()
            .Select(value => (string?)value!["name"])
            .ToList()
            .IndexOf("refound");
        var closing = DataFile
            .Read($"{log}/evaluation/data/values.dat", "value", "number", "frame")
            .FirstOrDefault(row => row[0] == refound && row[1] > 0)
            ?[2];
        var errors = DataFile
            .Read($"{log}/evaluation/data/trajectory.dat", "translation")
            .Select(row => 1000 * row[0])
            .ToList();
        return closing is { } frame
            ? $"{errors.Take((int)frame).TakeLast(15).Average():F1} to {errors.TakeLast(15).Average():F1} (frame {frame})"
            : "never closes";
    }
}
