using System.Text.Json.Nodes;

namespace VslamEval;

/// <summary>Something that the reader of a result must know in order to trust or interpret it.</summary>
/// <param name="Code">A fixed name for the kind of warning, such as <c>cut-off</c>, which scripts can test for.</param>
/// <param name="Message">What was found and what follows from it, in sentences for the user.</param>
internal sealed record Warning(string Code, string Message)
{
    public static IEnumerable<Warning> FromJson(JsonNode summary) =>
        summary["warnings"]!
            .AsArray()
            .Select(warning => new Warning((string)warning!["code"]!, (string)warning["message"]!));

    public static JsonArray ToJson(IEnumerable<Warning> warnings) =>
        new([.. warnings.Select(warning => new JsonObject { ["code"] = warning.Code, ["message"] = warning.Message })]);
}
