using System.Text.Json.Nodes;
using MathNet.Numerics.Statistics;
using VslamEval.Benchmarks.Harness;

namespace VslamEval.Benchmarks.Papers;

/// <summary>
/// The comparison of Strasdat, Montiel and Davison behind a real front end. It prints the manual's table: for each
/// sequence, camera and number of features, the medians over the seeds as "BA / filter".
/// </summary>
internal static class RankingBenchmark
{
    public static async Task RunAsync(Bench bench)
    {
        var groups = await Tool.BatchAsync("why-filter");
        foreach (var row in groups.GroupBy(RowName).OrderBy(row => row.Key))
        {
            var ba = row.Single(group => group.Variable("system") == "keyframe-ba");
            var filter = row.Single(group => group.Variable("system") == "information-filter");

            var ate = $"{1e3 * ba.Number("ate.median"):F2} / {1e3 * filter.Number("ate.median"):F2}";
            var coverage = $"{ba.Number("coverage.min"):F2} / {filter.Number("coverage.min"):F2}";
            var cost = $"{1e3 * MedianBackEndSeconds(ba):F1} / {1e3 * MedianBackEndSeconds(filter):F1}";
            Bench.Note(row.Key, $"ATE {ate} mm, least coverage {coverage}, a keyframe {cost} ms");
        }
    }

    /// <summary>The features are padded, so that the rows sort by their number.</summary>
    private static string RowName(JsonNode group)
    {
        var camera = group.Variable("mono") == "true" ? "mono" : "stereo";
        return $"({group.Variable("sequence")}, {camera}, {group.Variable("features"), 3})";
    }

    /// <summary>The first keyframes also compile the code, which a median ignores.</summary>
    private static double MedianBackEndSeconds(JsonNode group)
    {
        var seconds = new List<double>();
        foreach (var folder in group.Logs())
        {
            using var log = LogReader.Open(folder);
            var values = log.ReadFrames().SelectMany(frame => frame.Values);
            seconds.AddRange(values.Where(value => value.Key == "backEndSeconds").Select(value => value.Value));
        }

        return Statistics.Median(seconds);
    }
}
