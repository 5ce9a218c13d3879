using System.Text.Json.Nodes;

namespace VslamEval.Benchmarks.Harness;

/// <summary>Reads the tool's results by their JSON keys, as a user's script does.</summary>
internal static class ResultLookup
{
    /// <summary>The summary of a log that has been evaluated.</summary>
    public static JsonNode SummaryOf(string log) => JsonNode.Parse(File.ReadAllText($"{log}/evaluation/summary.json"))!;

    /// <summary>
    /// The number at a path such as <c>trajectory.ate.rmse</c>. A missing one is NaN, which meets no target.
    /// </summary>
    public static double Number(this JsonNode json, string path)
    {
        var node = (JsonNode?)json;
        foreach (var key in path.Split('.'))
        {
            node = node?[key];
        }

        return (double?)node ?? double.NaN;
    }

    public static List<JsonNode> Items(this JsonNode json, string key) => [.. json[key]!.AsArray().OfType<JsonNode>()];

    /// <summary>The ATE of a summary, as a percentage of the true path's length.</summary>
    public static double AtePercent(this JsonNode summary) =>
        100 * summary.Number("trajectory.ate.rmse") / summary.Number("trajectory.pathLength");

    /// <summary>The median of a value that the system has logged for itself.</summary>
    public static double MedianOfValue(this JsonNode summary, string name)
    {
        var value = summary.Items("values").Single(value => (string?)value["name"] == name);
        return value.Number("median");
    }

    /// <summary>What a variable, such as the system or the sequence, is in one group of a comparison.</summary>
    public static string Variable(this JsonNode group, string name) => $"{group["variables"]![name]}";

    /// <summary>The logs of one group of a comparison, which has one for each seed.</summary>
    public static List<string> Logs(this JsonNode group) => group.Items("runs").ConvertAll(run => (string)run["log"]!);
}
