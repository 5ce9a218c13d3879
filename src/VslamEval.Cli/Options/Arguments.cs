using System.CommandLine;

namespace VslamEval.Cli;

/// <summary>Options are checked by the same code as attributes, so that both take the same forms and give the same errors.</summary>
internal static class Arguments
{
    public static double? Real(ParseResult parsed, Option<string> option, Bounds bounds) => AsElement(parsed, option)?.Real("value", bounds);

    public static string? Choice(ParseResult parsed, Option<string> option, params string[] choices) => AsElement(parsed, option)?.Choice("value", choices);

    public static T? Choice<T>(ParseResult parsed, Option<string> option)
        where T : struct, Enum =>
        Choice(parsed, option, [.. Enum.GetNames<T>().Select(name => name.ToLowerInvariant())]) is { } name ? Enum.Parse<T>(name, ignoreCase: true) : null;

    private static Element? AsElement(ParseResult parsed, Option<string> option) =>
        parsed.GetValue(option) is { } text ? new("option", new(option.Name), [new("value", text, new(option.Name))], []) : null;
}
