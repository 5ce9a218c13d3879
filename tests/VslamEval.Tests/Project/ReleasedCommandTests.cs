using System.Text.Json;
using System.Text.Json.Nodes;
using System.Text.RegularExpressions;

namespace VslamEval.Tests.Project;

/// <summary>A script written against a release finds its commands, options and JSON keys in every later one.</summary>
public sealed partial class ReleasedCommandTests : IDisposable
{
    private readonly Sandbox _box = new();

    [Fact]
    public async Task Every_released_command_keeps_its_options()
    {
        var missing = new List<string>();
        foreach (var command in Released.Commands("options.txt"))
        {
            var help = await _box.Tool([.. command.Arguments, "--help"]).OutputAsync();
            var options = ListedOption().Matches(help).Select(match => match.Groups["name"].Value);
            missing.AddRange(command.MissingFrom(options));
        }

        Assert.Empty(missing);
    }

    [Fact]
    public async Task Every_released_system_parameter_step_and_bundled_item_keeps_its_name()
    {
        var missing = new List<string>();
        foreach (var command in Released.Commands("names.txt"))
        {
            var items = await _box.JsonAsync(command.Arguments);
            missing.AddRange(command.MissingFrom(NamesOf(items)));
        }

        Assert.Empty(missing);
    }

    [Fact]
    public async Task Every_released_JSON_key_is_still_there_with_its_type()
    {
        _box.CopyFixture("v1");
        _box.CopyFixture("releases/0.1.0/inputs");

        // The commands run in the order of the list, since some read what others have written.
        var missing = new List<string>();
        foreach (var command in Released.Commands("json-keys.txt"))
        {
            var result = await _box.JsonAsync(command.Arguments);
            missing.AddRange(command.MissingFrom(KeysOf(result, path: "")));
        }

        Assert.Empty(missing);
    }

    public void Dispose() => _box.Dispose();

    /// <summary>Gives each item's name, and "NAME PARAMETER" for each parameter that it has.</summary>
    private static IEnumerable<string> NamesOf(JsonNode items)
    {
        foreach (var item in items.AsArray())
        {
            var name = (string)item!["name"]!;
            yield return name;
            foreach (var parameter in item["parameters"]?.AsArray() ?? [])
            {
                yield return $"{name} {parameter!["name"]}";
            }
        }
    }

    /// <summary>
    /// Gives the path of every value, such as <c>.groups[].ate.median</c>, both alone and with its type. The list has
    /// a path alone where the release gave null.
    /// </summary>
    private static IEnumerable<string> KeysOf(JsonNode? node, string path)
    {
        IEnumerable<string> below = node switch
        {
            JsonObject members => members.SelectMany(member => KeysOf(member.Value, $"{path}.{member.Key}")),
            JsonArray elements => elements.SelectMany(element => KeysOf(element, $"{path}[]")),
            _ => [],
        };
        return [path, $"{path} {TypeOf(node)}", .. below];
    }

    private static string TypeOf(JsonNode? node) =>
        node?.GetValueKind() switch
        {
            JsonValueKind.Object => "object",
            JsonValueKind.Array => "array",
            JsonValueKind.String => "string",
            JsonValueKind.Number => "number",
            JsonValueKind.True or JsonValueKind.False => "boolean",
            _ => "null",
        };

    // Only the start of a line counts, since a description may mention other options.
    [GeneratedRegex(@"^  (?:-\S+, )*(?<name>--[a-z-]+)", RegexOptions.Multiline)]
    private static partial Regex ListedOption();
}
