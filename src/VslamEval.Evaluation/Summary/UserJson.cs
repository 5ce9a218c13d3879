using System.Text.Json;
using System.Text.Json.Nodes;
using VslamEval.Files;
using VslamEval.Processes;

namespace VslamEval.Evaluation.Summary;

/// <summary>Reads the JSON that a user's step has written for the summary.</summary>
internal static class UserJson
{
    private const string RemedyForBulk = "Let the step write bulky results to a file outside figures/.";

    public static JsonNode? Load(string path)
    {
        Limits.RequireFileSize(path, Limits.JsonFileMebibytes, RemedyForBulk);
        try
        {
            return Limits.WithinMemory(new Place(path), () => Parse(path));
        }
        catch (JsonException e)
        {
            throw new ToolException(
                $"{path}:{e.LineNumber + 1}: this is not JSON. Correct the step that writes it; JSON has null where "
                    + "Python has NaN.",
                e
            );
        }
    }

    private static JsonNode? Parse(string path)
    {
        using var reader = TextFile.Open(path);
        var json = TextFile.Utf8.GetBytes(reader.ReadToEnd());
        CheckLimits(json, path);
        return JsonNode.Parse(json);
    }

    private static void CheckLimits(ReadOnlySpan<byte> json, string path)
    {
        var tokens = new Utf8JsonReader(json);
        while (tokens.Read())
        {
            var opensLevel = tokens.TokenType is JsonTokenType.StartObject or JsonTokenType.StartArray;
            if (opensLevel && tokens.CurrentDepth >= Limits.JsonDepth)
            {
                var place = PlaceAfter(json[..(int)tokens.TokenStartIndex], path);
                throw Limits.Error(place, "the nesting here", Limits.JsonDepth, "levels", "Let the step flatten it.");
            }

            if (TextFile.Utf8.GetCharCount(tokens.ValueSpan) > Limits.ValueLength)
            {
                var place = PlaceAfter(json[..(int)tokens.TokenStartIndex], path);
                throw Limits.Error(place, "a key or a value here", Limits.ValueLength, "characters", RemedyForBulk);
            }
        }
    }

    private static Place PlaceAfter(ReadOnlySpan<byte> json, string path) => new(path, json.Count((byte)'\n') + 1);
}
