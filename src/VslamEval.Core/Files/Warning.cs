using System.Text.Json.Nodes;

namespace VslamEval;

/// <summary>Something that a reader of the figures must know.</summary>
internal sealed record Warning(string Code, string Message)
{
    public static IEnumerable<Warning> FromJson(JsonNode summary) =>
        summary["warnings"]!
            .AsArray()
            .Select(warning => new Warning((string)warning!["code"]!, (string)warning["message"]!));

    public static JsonArray ToJson(IEnumerable<Warning> warnings) =>
        new([.. warnings.Select(warning => new JsonObject { ["code"] = warning.Code, ["message"] = warning.Message })]);
}
