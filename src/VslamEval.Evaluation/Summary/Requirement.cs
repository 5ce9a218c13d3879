using System.Globalization;
using System.Text.Json;
using System.Text.Json.Nodes;
using System.Text.RegularExpressions;
using VslamEval.Files;

namespace VslamEval.Evaluation.Summary;

/// <summary>A bound on a number in the summary, such as <c>trajectory.ate.rmse&lt;0.02</c>.</summary>
/// <param name="Text">The requirement as the user wrote it.</param>
/// <param name="Path">The keys that lead to the number, joined by dots. They may be those of a user's own step.</param>
/// <param name="Comparison">The operator between the number and the bound.</param>
/// <param name="Bound">What the number is compared with.</param>
internal sealed partial record Requirement(string Text, string Path, string Comparison, double Bound)
{
    public static Requirement Parse(string text)
    {
        var match = Syntax().Match(text);
        if (!match.Success || !Number.TryParse(match.Groups["bound"].Value, out double bound))
        {
            throw new InputException(
                $"--require \"{text}\" is no requirement. Write the path of a metric, one of < <= > >= ==, "
                    + "and a number, in quotes: \"trajectory.ate.rmse<0.02\"."
            );
        }

        return new Requirement(text.Trim(), match.Groups["path"].Value, match.Groups["comparison"].Value, bound);
    }

    /// <summary>Why the summary does not meet this requirement, or null if it does.</summary>
    /// <exception cref="InputException">The path does not lead to a number.</exception>
    public string? FailureIn(JsonNode summary)
    {
        if (FindNumber(summary) is not { } value)
        {
            return $"{Text}, and it could not be computed.";
        }

        return IsMetBy(value) ? null : $"{Text}, and it is {Number.Format(value)}.";
    }

    [GeneratedRegex(@"\A\s*(?<path>[\w.-]+)\s*(?<comparison><=|>=|==|<|>)(?<bound>.+)\z")]
    private static partial Regex Syntax();

    private static IEnumerable<string> KeysOf(JsonNode node) =>
        node is JsonObject members ? members.Select(member => member.Key) : [];

    private bool IsMetBy(double value) =>
        Comparison switch
        {
            "<" => value < Bound,
            "<=" => value <= Bound,
            ">" => value > Bound,
            ">=" => value >= Bound,
            _ => value == Bound,
        };

    /// <summary>Follows the path. A null anywhere along it means that the number could not be computed.</summary>
    private double? FindNumber(JsonNode summary)
    {
        var node = summary;
        foreach (var key in Path.Split('.'))
        {
            if (node is not JsonObject parent || !parent.TryGetPropertyValue(key, out var child))
            {
                throw new InputException(
                    $"--require \"{Text}\": the summary has no \"{key}\" there. {Spelling.Suggest(key, KeysOf(node))}"
                );
            }

            if (child is null)
            {
                return null;
            }

            node = child;
        }

        if (node.GetValueKind() != JsonValueKind.Number)
        {
            var hint = node is JsonObject ? $" Add one of: {string.Join(", ", KeysOf(node))}." : "";
            throw new InputException($"--require \"{Text}\": {Path} is no number.{hint}");
        }

        return double.Parse(node.ToJsonString(), CultureInfo.InvariantCulture);
    }
}
