using System.Text.Json;
using System.Text.Json.Nodes;
using System.Text.RegularExpressions;

namespace VslamEval.Evaluation;

/// <summary>A bound on a figure of the summary, such as <c>trajectory.ate.rmse&lt;0.02</c>.</summary>
internal sealed partial record Requirement(string Text, string Path, string Comparison, double Bound)
{
    public static Requirement Parse(string text) =>
        Syntax().Match(text) is { Success: true, Groups: var parts }
        && Number.TryParse(parts[3].Value, out double bound)
            ? new(text.Trim(), parts[1].Value, parts[2].Value, bound)
            : throw new InputException(
                $"--require \"{text}\" is no requirement. Write a figure, one of < <= > >= ==, and a number, in quotes: \"trajectory.ate.rmse<0.02\"."
            );

    /// <summary>
    /// Why each requirement that fails does so. A run that lost most of the sequence or was cut into maps has small errors, and must not
    /// pass for them; so it fails, unless that has a requirement of its own.
    /// </summary>
    public static List<string> Failures(IReadOnlyList<Requirement> requirements, JsonNode summary)
    {
        var failures = requirements.Select(requirement => requirement.Failure(summary)).OfType<string>().ToList();
        foreach (
            var (code, _) in requirements.Count > 0 ? Warning.FromJson(summary).DistinctBy(warning => warning.Code) : []
        )
        {
            var figure = code switch
            {
                "low-coverage" or "log-cut-off" or "crashed" or "timed-out" => "coverage",
                "resets" => "resets",
                "unmatched" => "pairs",
                _ => null,
            };
            if (
                figure is not null
                && !requirements.Any(requirement => requirement.Path.EndsWith($".{figure}", StringComparison.Ordinal))
            )
            {
                failures.Add($"the run is incomplete ({code}). To accept that, require a trajectory.{figure} too.");
            }

            if (
                code == "unbounded-landmarks"
                && requirements.Any(requirement => requirement.Path.StartsWith("map.", StringComparison.Ordinal))
                && !requirements.Any(requirement => requirement.Path == "map.unbounded")
            )
            {
                failures.Add($"much of the map is not scored ({code}). To accept that, require a map.unbounded too.");
            }
        }

        return failures;
    }

    private string? Failure(JsonNode summary)
    {
        JsonNode? node = summary;
        foreach (var key in Path.Split('.').TakeWhile(_ => node is not null))
        {
            node =
                node is JsonObject parent && parent.TryGetPropertyValue(key, out var child)
                    ? child
                    : throw new InputException(
                        $"--require \"{Text}\": the summary has no \"{key}\" there. {Spelling.Suggest(key, (node as JsonObject)?.Select(pair => pair.Key) ?? [])}"
                    );
        }

        if (node is not null && node.GetValueKind() != JsonValueKind.Number)
        {
            throw new InputException(
                $"--require \"{Text}\": {Path} is no number.{(node is JsonObject figures ? $" Add one of: {string.Join(", ", figures.Select(pair => pair.Key))}." : "")}"
            );
        }

        var value = node is null
            ? double.NaN
            : double.Parse(node.ToJsonString(), System.Globalization.CultureInfo.InvariantCulture);
        var holds = Comparison switch
        {
            "<" => value < Bound,
            "<=" => value <= Bound,
            ">" => value > Bound,
            ">=" => value >= Bound,
            _ => value == Bound,
        };
        return holds
            ? null
            : $"{Text}, and it {(node is null ? "could not be computed" : $"is {Number.Format(value)}")}.";
    }

    [GeneratedRegex(@"\A\s*([\w.-]+)\s*(<=|>=|==|<|>)(.+)\z")]
    private static partial Regex Syntax();
}
