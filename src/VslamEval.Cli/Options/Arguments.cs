using System.CommandLine;

namespace VslamEval.Cli;

/// <summary>Options are checked by the same code as attributes, so that both take the same forms and give the same errors.</summary>
internal static class Arguments
{
    public static double? Real(ParseResult parsed, Option<string> option, Bounds bounds) =>
        AsElement(parsed, option)?.Real("value", bounds);

    public static int? Integer(ParseResult parsed, Option<string> option, int min, int max) =>
        AsElement(parsed, option)?.Integer("value", min, max);

    public static string? Choice(ParseResult parsed, Option<string> option, params string[] choices) =>
        AsElement(parsed, option)?.Choice("value", choices);

    public static T? Choice<T>(ParseResult parsed, Option<string> option)
        where T : struct, Enum => AsElement(parsed, option)?.OptionalChoice<T>("value");

    public static double[]? Reals(ParseResult parsed, Option<string> option) =>
        AsElement(parsed, option)?.Reals("value");

    public static Timestamp? Time(ParseResult parsed, Option<string> option) =>
        AsElement(parsed, option)?.Time("value");

    public static Oracle? Oracle(ParseResult parsed, Option<string> option) =>
        AsElement(parsed, option) is { } element ? OracleData.Parse(element, "value") : null;

    public static IEnumerable<Field> Settings(ParseResult parsed, Option<string[]> option) =>
        (parsed.GetValue(option) ?? []).Select(text =>
            text.Split('=', 2) is [{ Length: > 0 } key, var value]
                ? new Field(key.Trim(), value.Trim(), new(option.Name))
                : throw new InputException($"{option.Name} \"{text}\" has no value. Write KEY=VALUE.")
        );

    /// <summary>Different items, set apart by commas or spaces.</summary>
    public static T[]? List<T>(ParseResult parsed, Option<string> option, Func<Element, T> read) =>
        parsed
            .GetValue(option)
            ?.Split([',', ' '], StringSplitOptions.RemoveEmptyEntries)
            .DefaultIfEmpty("")
            .Select(text => read(Holding(option, text)))
            .Distinct()
            .ToArray();

    public static int? Jobs(ParseResult parsed, Option<int?> option) =>
        parsed.GetValue(option) is not (< 1 or > 1024) and var jobs
            ? jobs
            : throw new InputException("--jobs is out of range. It must be from 1 to 1024.");

    public static Command With(this Command command, params Option[][] groups)
    {
        groups.SelectMany(group => group).ToList().ForEach(command.Options.Add);
        return command;
    }

    private static Element? AsElement(ParseResult parsed, Option<string> option) =>
        parsed.GetValue(option) is { } text ? Holding(option, text) : null;

    private static Element Holding(Option option, string text) =>
        new("option", new(option.Name), [new("value", text, new(option.Name))], []);
}
