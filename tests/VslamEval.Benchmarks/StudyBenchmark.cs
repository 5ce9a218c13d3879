using System.Text.Json.Nodes;
using MathNet.Numerics.Statistics;

namespace VslamEval.Benchmarks;

/// <summary>Strasdat, Montiel and Davison's comparison at full size: on simulated points, and behind a real front end.</summary>
internal static class StudyBenchmark
{
    private const string Folder = "batches/why-filter-study";

    public static async Task RunAsync(Bench bench)
    {
        var isResumed = Directory.Exists(Folder);
        var full = await StudyAsync(Folder, "--full");
        if (!isResumed)
        {
            bench.AtMost("hours for the full grid", full.Seconds / 3600, 1.25);
        }

        var pairs = Pairs(full)
            .Where(pair =>
                $"{pair.Ba["setting"]} {pair.Ba["camera"]}" == "i stereo" && Bench.Number(pair.Ba, "points") >= 60
            )
            .ToList();
        static double Off(JsonNode cell, double other) => Math.Abs(Bench.Number(cell, "rmse") / other - 1);
        bench.AtMost(
            "stereo (i) from 60 points, BA's furthest from the bound",
            pairs.Max(pair => Off(pair.Ba, Bench.Number(pair.Ba, "bound"))),
            0.1
        );
        bench.AtMost("the filter's", pairs.Max(pair => Off(pair.Filter, Bench.Number(pair.Ba, "bound"))), 0.1);
        bench.AtMost(
            "the filter's furthest from BA",
            pairs.Max(pair => Off(pair.Filter, Bench.Number(pair.Ba, "rmse"))),
            0.1
        );

        foreach (
            var (ba, filter) in Pairs(
                await StudyAsync(
                    bench["plain"],
                    "--plain-filter",
                    "--setting",
                    "i",
                    "--camera",
                    "stereo",
                    "--points",
                    "240",
                    "--trials",
                    "50"
                )
            )
        )
        {
            Bench.Note(
                $"the printed filter, M = {ba["frames"]}, N = 240",
                $"{1e3 * Bench.Number(filter, "rmse"):F2} mm and NEES {Bench.Number(filter, "nees"):F1}, where BA has {1e3 * Bench.Number(ba, "rmse"):F2} mm"
            );
        }

        var large = await StudyAsync(
            bench["large"],
            "--setting",
            "i",
            "--camera",
            "stereo",
            "--frames",
            "1",
            "--points",
            "480,960,1920",
            "--trials",
            "3",
            "--jobs",
            "1"
        );
        var exponents = large.Json["exponents"]!.AsArray().Select(fit => Bench.Number(fit!, "exponent")).ToList();
        bench.AtMost("BA's exponent from 480 to 1920 points", exponents[0], 1.25);
        bench.AtLeast("the filter's", exponents[1], 2.5);
        Bench.Note("seconds for the quick default", $"{(await StudyAsync(bench["quick"])).Seconds:F0}");
    }

    /// <summary>The manual's table: for each sequence, camera and N, medians over the seeds as BA / filter.</summary>
    public static async Task RankingAsync(Bench bench)
    {
        var groups = (await Bench.ToolAsync(["batch", "why-filter", "--sequences", "sequences"])).Json["groups"]!
            .AsArray()
            .Select(group => group!)
            .ToList();
        static string Name(JsonNode group, string key) => $"{group["variables"]![key]}";
        foreach (
            var pair in groups
                .GroupBy(group =>
                    (
                        Name(group, "sequence"),
                        Name(group, "mono") == "true" ? "mono" : "stereo",
                        Name(group, "features").PadLeft(3)
                    )
                )
                .OrderBy(pair => pair.Key)
        )
        {
            string Both(Func<JsonNode, string> figure) =>
                string.Join(" / ", pair.OrderBy(group => Name(group, "system") != "keyframe-ba").Select(figure));
            Bench.Note(
                $"{pair.Key}",
                $"ATE {Both(group => $"{1e3 * Bench.Number(group, "ate.median"):F2}")} mm, least coverage {Both(group => $"{Bench.Number(group, "coverage.min"):F2}")}, "
                    + $"a keyframe {Both(group => $"{1e3 * group["runs"]!.AsArray().SelectMany(run => BackEndSeconds($"{run!["log"]}")).Median():F1}")} ms"
            );
        }
    }

    // The first keyframes also compile the code, so the table takes their median.
    private static List<double> BackEndSeconds(string folder)
    {
        using var log = LogReader.Open(folder);
        return
        [
            .. log.ReadFrames()
                .SelectMany(frame => frame.Values)
                .Where(value => value.Key == "backEndSeconds")
                .Select(value => value.Value),
        ];
    }

    private static Task<ToolRun> StudyAsync(string folder, params string[] options) =>
        Bench.ToolAsync(["study", "why-filter", .. options, "--out", folder]);

    private static IEnumerable<(JsonNode Ba, JsonNode Filter)> Pairs(ToolRun run) =>
        run.Json["cells"]!
            .AsArray()
            .Select(cell => cell!)
            .GroupBy(cell => $"{cell["setting"]} {cell["camera"]} {cell["frames"]} {cell["points"]}")
            .Select(pair => (pair.First(), pair.Last()));
}
