using System.Globalization;
using System.Text.Json;
using System.Text.Json.Nodes;
using VslamEval.Results.Summaries;

namespace VslamEval.Reporting.Comparisons;

/// <summary>
/// Makes a column of each number that a user's steps have added to the summaries. A column is named by its path, as in
/// <c>--require</c>. Lists and texts get none.
/// </summary>
internal static class StepFigures
{
    public const string KeyPrefix = "steps.";

    /// <summary>In the order in which the steps wrote them.</summary>
    public static List<Metric> ColumnsOf(IEnumerable<ComparedRun> runs)
    {
        var numbersByRun = new Dictionary<EvaluationSummary, Dictionary<string, double>>(
            ReferenceEqualityComparer.Instance
        );
        foreach (var summary in runs.Select(run => run.Summary).OfType<EvaluationSummary>())
        {
            var numbers = new Dictionary<string, double>();
            foreach (var (step, section) in summary.Steps)
            {
                Collect(section, step, numbers);
            }

            numbersByRun[summary] = numbers;
        }

        Metric ColumnAt(string path) =>
            new(KeyPrefix + path, path, MetricUnit.None, summary =>
                numbersByRun[summary].TryGetValue(path, out var value) ? value : null
            )
            {
                Better = Better.Unknown,
            };

        return [.. numbersByRun.Values.SelectMany(numbers => numbers.Keys).Distinct().Select(ColumnAt)];
    }

    public static bool IsOfStep(Metric metric) => metric.Key.StartsWith(KeyPrefix, StringComparison.Ordinal);

    private static void Collect(JsonNode? node, string path, Dictionary<string, double> numbers)
    {
        if (node is JsonObject members)
        {
            foreach (var (key, member) in members)
            {
                Collect(member, $"{path}.{key}", numbers);
            }
        }
        else if (node?.GetValueKind() == JsonValueKind.Number)
        {
            numbers.TryAdd(path, double.Parse(node.ToJsonString(), CultureInfo.InvariantCulture));
        }
    }
}
