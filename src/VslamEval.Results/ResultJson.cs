using System.Text.Json;
using System.Text.Json.Nodes;
using System.Text.Json.Serialization;
using VslamEval.Files;

namespace VslamEval.Results;

/// <summary>
/// The one place where results become JSON, and are read back. A result is a record whose properties, in the order
/// of their declaration and in camel case, are the keys. The keys are released, so a property is never renamed.
/// </summary>
internal static class ResultJson
{
    private static readonly JsonSerializerOptions Options = new()
    {
        PropertyNamingPolicy = JsonNamingPolicy.CamelCase,
        WriteIndented = true,
        NewLine = "\n",
        Converters = { new JsonStringEnumConverter(JsonNamingPolicy.CamelCase), new FiniteNumberConverter() },
    };

    private static readonly JsonSerializerOptions CompactOptions = new(Options) { WriteIndented = false };

    public static string ToText<T>(T result) => JsonSerializer.Serialize(result, Options);

    /// <summary>The result on one line, for data that only a program reads, such as the script of a report.</summary>
    public static string ToCompactText<T>(T result) => JsonSerializer.Serialize(result, CompactOptions);

    /// <summary>The result as a tree, for callers that look a value up by a path that the user has typed.</summary>
    public static JsonNode ToTree<T>(T result) => JsonNode.Parse(ToText(result))!;

    public static void Save<T>(string path, T result) => AtomicFile.WriteText(path, ToText(result) + "\n");

    public static T Load<T>(string path)
    {
        using var file = File.OpenRead(path);
        return JsonSerializer.Deserialize<T>(file, Options) ?? throw new JsonException($"{path} holds no result.");
    }

    /// <summary>JSON has no NaN and no infinity. What cannot be computed is written as null, never as 0.</summary>
    private sealed class FiniteNumberConverter : JsonConverter<double>
    {
        public override double Read(ref Utf8JsonReader reader, Type typeToConvert, JsonSerializerOptions options) =>
            reader.TokenType == JsonTokenType.Null ? double.NaN : reader.GetDouble();

        public override void Write(Utf8JsonWriter writer, double value, JsonSerializerOptions options)
        {
            if (double.IsFinite(value))
            {
                writer.WriteNumberValue(value);
            }
            else
            {
                writer.WriteNullValue();
            }
        }
    }
}
