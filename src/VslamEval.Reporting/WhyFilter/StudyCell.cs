using System.Text.Json.Nodes;

namespace VslamEval.Reporting;

/// <summary>An entry of a study's <c>cells</c>.</summary>
internal sealed record StudyCell(string Setting, string Camera, string Method, int Frames, int Points, JsonNode Json)
{
    /// <summary>NaN where it is unknown.</summary>
    public double this[string key] => (double?)Json[key] ?? double.NaN;

    public string MethodName => Method == "ba" ? "BA" : Method;

    public static List<StudyCell> ListOf(JsonNode? cells) =>
        [
            .. cells!
                .AsArray()
                .Select(cell => new StudyCell(
                    (string)cell!["setting"]!,
                    (string)cell["camera"]!,
                    (string)cell["method"]!,
                    (int)cell["frames"]!,
                    (int)cell["points"]!,
                    cell
                )),
        ];

    public (double Low, double High) Interval(string key) =>
        Json[key] is JsonArray ends ? ((double)ends[0]!, (double)ends[1]!) : (double.NaN, double.NaN);
}
