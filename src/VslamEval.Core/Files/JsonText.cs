using System.Text.Json;
using System.Text.Json.Nodes;

namespace VslamEval;

internal static class JsonText
{
    private static readonly JsonSerializerOptions Indented = new() { WriteIndented = true, NewLine = "\n" };

    public static string Of(JsonNode json) => json.ToJsonString(Indented);

    public static void Save(string path, JsonNode json) => AtomicFile.WriteText(path, Of(json) + "\n");
}
