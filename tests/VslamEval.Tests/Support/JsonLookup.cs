using System.Text.Json.Nodes;

namespace VslamEval.Tests;

/// <summary>Reads results by their JSON keys, as a user's script does, so that the tests hold those keys.</summary>
internal static class JsonLookup
{
    /// <summary>The number at a path such as <c>trajectory.ate.rmse</c>.</summary>
    public static double Number(this JsonNode json, string path)
    {
        var node = json;
        foreach (var key in path.Split('.'))
        {
            node = node[key] ?? throw new KeyNotFoundException(path);
        }

        return (double)node;
    }

    public static string[] WarningCodes(this JsonNode summary) =>
        [.. summary["warnings"]!.AsArray().Select(warning => (string)warning!["code"]!)];
}
